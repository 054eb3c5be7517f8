/* The state of one run of the routing problem. */
#ifndef PS_ROUTING_STATE_H
#define PS_ROUTING_STATE_H

#include "model/path_assignment.h"
#include "problem/problem.h"
#include "solve/solve.h"

typedef struct {
    ps_network network;
    const char *failures; /* as text; or NULL */
    ps_traffic base;      /* before it is multiplied */
    ps_traffic with_lost; /* `base`, before what has no path was dropped */
    ps_traffic traffic;
    const ps_releases *releases;      /* of `traffic`; NULL if all packets are there at time 0 */
    int64_t lost_pairs, lost_packets; /* of `base`, dropped for want of a path */
    double duration;                  /* of traffic in rates, in seconds; or 0 */
    ps_traffic offered; /* under a load, what the LP is solved for: `base`, scaled to the rates */
    double saturation_load; /* or 0 without a load */
    ps_lp *lp;
    double seconds_spent; /* of the time limit, on the LP and the paths */

    ps_traffic routes;
    ps_result result;
    ps_solving solving; /* it owns the schedule that `routes` and `result` show */

    bool owns_lp;                 /* a sweep's branch may use its trunk's */
    bool some_chosen, some_fixed; /* a routing chose some paths; the traffic gives some */
    bool is_planned;              /* the schedule was made to fit the buffers */
    ps_arena arena;
} ps_routing_problem;

/* What is wanted of a schedule, beyond its outcome. */
typedef struct {
    const ps_sink *sink;
    ps_time sink_first, sink_end; /* see ps_schedule_options */
    bool details, snapshots;
} ps_schedule_request;

/* Whether the routes and the outcome are better ones than those of the user's method. */
static inline bool ps_is_improved(const ps_routing_problem *p)
{
    return !p->is_planned && p->result.outcome.makespan < p->solving.unimproved.makespan;
}

static inline ps_instance ps_instance_of(const ps_routing_problem *p, const ps_settings *settings)
{
    const ps_routing_settings *routing = &settings->routing;
    return (ps_instance){&p->network, &p->traffic, (uint32_t)routing->max_hops,
                         routing->buffer != PS_UNLIMITED ? &routing->buffer : NULL, p->releases};
}

static inline ps_routed ps_routed_of(const ps_routing_problem *problem)
{
    return (ps_routed){&problem->network, &problem->routes, &problem->result};
}

#endif
