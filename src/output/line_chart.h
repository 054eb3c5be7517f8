/* A panel whose x has numbers: lines, or scattered points. */
#ifndef PS_LINE_CHART_H
#define PS_LINE_CHART_H

#include "output/panel.h"
#include "output/plot.h"

ps_extent ps_measure_lines(const ps_panel *panel);
void ps_draw_lines(FILE *stream, const ps_panel *panel, double top);

#endif
