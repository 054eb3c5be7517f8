/* Pictures of a sweep. */
#ifndef PS_CHART_H
#define PS_CHART_H

#include "output/rows.h"

typedef struct {
    const char *title;
    json_t *const *rows; /* some may be NULL */
    size_t count;
    const ps_row_style *style; /* for the page's table */
} ps_sweep_picture;

ps_status ps_write_sweep_chart(FILE *stream, const ps_sweep_picture *picture, ps_context *context);
ps_status ps_write_sweep_page(FILE *stream, const ps_sweep_picture *picture, ps_context *context);

#endif
