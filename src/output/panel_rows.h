/* Giving a panel the rows of a store. */
#ifndef PS_PANEL_ROWS_H
#define PS_PANEL_ROWS_H

#include "output/panel.h"

/* Calls ps_gather with rows that have only the keys that this panel reads. Whole rows would take
 * ten times the memory. */
ps_status ps_gather_from_store(ps_panel *panel, const ps_sweep_picture *picture, ps_arena *arena,
                               ps_context *context);

#endif
