/* A panel whose x has names: a group of bars for each, lying beside its name. */
#ifndef PS_BAR_CHART_H
#define PS_BAR_CHART_H

#include "output/panel.h"
#include "output/plot.h"

typedef struct {
    const ps_panel *panel;
    struct ps_bar *bars; /* from the top */
    size_t count;
    double *intact; /* by series: the value without a failure, or NAN */
    ps_extent extent;
    double left, legend_left;
    char left_out[PS_LABEL_SIZE]; /* a remark on the names that there is no room for */
} ps_bar_chart;

ps_status ps_lay_out_bars(ps_bar_chart *chart, const ps_panel *panel, ps_arena *arena,
                          ps_context *context);
void ps_draw_bars(FILE *stream, const ps_bar_chart *chart, double top);

#endif
