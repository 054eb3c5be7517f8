/* Edges that a file lists both ways. Where edges are undirected, that doubles their capacity. */
#ifndef PS_DIRECTIONS_H
#define PS_DIRECTIONS_H

#include "model/draft.h"

/* For a format that does not say whether its edges are directed, once they have all been added as
 * directed. They stay so if each is also listed the other way, and otherwise become two-way. */
ps_status ps_infer_directions(ps_draft *draft, const char *file);

/* Warns if every edge is two-way, and is also listed the other way. */
ps_status ps_warn_if_doubled(ps_draft *draft, const char *file);

#endif
