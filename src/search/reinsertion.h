/* Finding a schedule that ends sooner, where the ticks are too fine to expand. */
#ifndef PS_REINSERTION_H
#define PS_REINSERTION_H

#include "model/trips.h"
#include "search/workspace.h"

typedef struct ps_reinsertion ps_reinsertion;

/* It starts from a schedule. Free it whether or not this succeeds. */
ps_status ps_reinsertion_new(ps_workspace *space, const ps_trips *start,
                             ps_reinsertion **reinsertion);
void ps_reinsertion_free(ps_reinsertion *reinsertion);

/* Goes on from where it stands, until its schedule meets the bound or the space's work reaches the
 * limit. That schedule then replaces `best`, if it is better. */
ps_status ps_reinsert(ps_reinsertion *reinsertion, ps_time bound, int64_t work_limit,
                      ps_trips *best);

#endif
