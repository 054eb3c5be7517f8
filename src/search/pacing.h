/* When the packets of each route should set out, if they may not wait on the way: a flow over time
 * without storage, on given routes. Far packets go early, and near ones fill the time that is left.
 * The rates are as even as the links' capacities allow, so that they suit long runs of laps. */
#ifndef PS_PACING_H
#define PS_PACING_H

#include "model/shop.h"

typedef struct {
    uint32_t steps;        /* of equal length, up to the horizon */
    uint32_t *route_steps; /* by route: the first so many, in which it can set out and be in time */
    float *rates;          /* by route and step: the packets that set out in it */
    int64_t *packets;      /* by route */
} ps_pacing;

typedef struct {
    const ps_traffic *routes;
    const ps_shop *shop; /* of the routes */
    bool may_reroute;    /* a packet may take any route of its pair */
    ps_time horizon;     /* at least the dilation */
    double utilization;  /* that no link should exceed in any step */
    double deadline;     /* on the clock of ps_seconds */
} ps_pacing_options;

/* It adds its search work to `*work`. */
ps_status ps_pace(const ps_pacing_options *options, ps_pacing *pacing, int64_t *work,
                  ps_arena *arena, ps_context *context);

#endif
