/* Which packets one period of a timetable carries. If the period recurs R times, a demand of n
 * packets has n / R trips in it, rounded up. */
#ifndef PS_PERIOD_H
#define PS_PERIOD_H

#include "model/timetable.h"

/* Chooses R for the traffic, which the routes carry. It is 1 if the batch is best planned whole. */
ps_status ps_choose_repeats(const ps_network *network, const ps_traffic *traffic,
                            const ps_traffic *routes, int64_t *repeats, ps_context *context);

/* The same demands, with the packets of one period. */
ps_status ps_traffic_of_period(const ps_traffic *traffic, int64_t repeats, ps_traffic *period,
                               ps_arena *arena, ps_context *context);

/* Shares each demand's packets evenly among its trips. The trips carry `period`. */
ps_status ps_share_among_trips(const ps_network *network, const ps_traffic *traffic,
                               const ps_traffic *period, ps_timetable *timetable,
                               ps_context *context);

#endif
