/* The cheapest trips that end by a horizon, where a link's fare depends on the tick.
 *
 * Going forward, a curve is the least cost of having arrived by each tick. Going backward, time
 * runs from the horizon: a curve's value at x is the least cost of a trip that sets out at the
 * horizon less x, or later. So one curve serves all of a demand's releases. */
#ifndef PS_VERIFY_TRIPS_H
#define PS_VERIFY_TRIPS_H

#include "verify/curve.h"
#include "verify/verify.h"

typedef struct ps_trip_pricer ps_trip_pricer;

/* It takes over the `fares`, which are by link; see ps_curve_cross. NULL when memory runs out. */
ps_trip_pricer *ps_new_trip_pricer(const ps_instance *instance, ps_curve *fares, ps_time horizon,
                                   bool backward, ps_arena *arena);

/* The demand's curve, which is good until the next call. It is empty if no trip ends in time. One
 * search serves a run of demands with the same source or, going backward, the same destination. */
ps_status ps_price_trips(ps_trip_pricer *pricer, const ps_demand *demand, const ps_curve **curve,
                         ps_context *context);

#endif
