/* The schedule of a large batch on unit links, as that of a small one, stretched.
 *
 * In the middle of the small schedule, a periodic timetable that fills the busiest links is
 * *pinned* for a few periods, long enough for all of its trips to overlap. The search arranges the
 * other packets around it. Any number of further periods then fit in at that point, so the large
 * batch ends as near to its congestion as the small one. */
#ifndef PS_STRETCH_H
#define PS_STRETCH_H

#include "model/timetable.h"
#include "search/search.h"

typedef struct {
    ps_search_options search; /* of the large batch, whose traffic fixes no path */
    const ps_traffic *routes; /* of one period */
    ps_time period;           /* their congestion */

    /* The batch has `multiple` times some traffic, and the period `period_multiple` times that. */
    int64_t multiple, period_multiple;

    ps_time lower_bound; /* of the batch */
} ps_stretching;

/* Fills an empty timetable, unless the batch is too small to stretch, and sets `*work`. */
ps_status ps_stretch_batch(const ps_stretching *options, ps_timetable *timetable, int64_t *work,
                           ps_context *context);

#endif
