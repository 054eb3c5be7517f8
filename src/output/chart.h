/* Pictures of a sweep. */
#ifndef PS_CHART_H
#define PS_CHART_H

#include "output/row_store.h"
#include "output/rows.h"

typedef struct {
    const char *title;
    const ps_row_store *store;
    const ps_row_style *style; /* for the page's table */
    const bool *intact;        /* by row of a sweep of failures: it is a baseline; otherwise NULL */
    const char *x, *y;         /* keys; NULL to choose */
    bool real_time;            /* the ticks come from capacities or delays */

    /* Set only while a panel is gathered: the rows, with just the keys that it reads. Some may be
     * NULL. */
    json_t *const *rows;
    size_t count;
} ps_sweep_picture;

/* Whether rows like the model can be drawn by these keys, which may be NULL. */
ps_status ps_check_chart_keys(const char *x, const char *y, json_t *model, ps_context *context);

/* On a page, a chart of loads also has their throughput. */
ps_status ps_write_sweep_chart(FILE *stream, const ps_sweep_picture *picture, bool on_page,
                               ps_context *context);
ps_status ps_write_sweep_page(FILE *stream, const ps_sweep_picture *picture, ps_context *context);

#endif
