/* Pictures of a sweep. */
#ifndef PS_CHART_H
#define PS_CHART_H

#include "output/panel.h"

/* Whether rows like the model can be drawn by these keys, which may be NULL. */
ps_status ps_check_chart_keys(const char *x, const char *y, json_t *model, ps_context *context);

/* On a page, a chart of loads also has their throughput. */
ps_status ps_write_sweep_chart(FILE *stream, const ps_sweep_picture *picture, bool on_page,
                               ps_context *context);
ps_status ps_write_sweep_page(FILE *stream, const ps_sweep_picture *picture, ps_context *context);

#endif
