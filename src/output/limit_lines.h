/* The bounds in a chart of lines: the load that no routing can exceed, or the makespan that no
 * schedule can beat. */
#ifndef PS_LIMIT_LINES_H
#define PS_LIMIT_LINES_H

#include "output/panel.h"
#include "output/plot.h"

void ps_draw_limits(const ps_panel *panel, const ps_plot *plot);

#endif
