/* A table's cell as an attribute of a link. */
#ifndef PS_CELL_ATTRIBUTE_H
#define PS_CELL_ATTRIBUTE_H

#include "base/table.h"
#include "model/draft.h"

/* Gives the draft's last edge the cell's value under `name`; or, if the cell is a dictionary as
 * networkx writes it, each of its items. */
ps_status ps_take_cell_attribute(ps_draft *draft, const ps_table *row, int position,
                                 const char *name);

#endif
