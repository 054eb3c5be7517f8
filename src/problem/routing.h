/* Packets to deliver on a network: the state of one run, from its inputs to its result. */
#ifndef PS_ROUTING_H
#define PS_ROUTING_H

#include "model/deal.h"
#include "problem/problem.h"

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

    ps_traffic routes;
    ps_result result;
    ps_timetable timetable;        /* if the schedule follows one */
    ps_time unimproved_makespan;   /* of the routing and the algorithm by themselves; or 0 */
    const char *search_stopped_by; /* why a search left a gap; or NULL */

    bool owns_lp;                 /* a sweep's branch may use its trunk's */
    bool some_chosen, some_fixed; /* a routing chose some paths; the traffic gives some */
    bool improved;                /* the routes and the outcome are better ones than the method's */
    bool is_planned;              /* the schedule was made to fit the buffers */
    ps_arena arena;
} ps_routing_problem;

/* What is wanted of a schedule, beyond its outcome. */
typedef struct {
    const ps_sink *sink;
    ps_time sink_first, sink_end; /* see ps_schedule_options */
    bool details, snapshots;
} ps_schedule_request;

/* The steps of solving, in order. Scheduling may change the paths, where it improves on them. */
ps_status ps_solve_flow_lp(ps_routing_problem *problem, const ps_settings *settings,
                           ps_context *context);
ps_status ps_choose_paths(ps_routing_problem *problem, const ps_settings *settings,
                          ps_context *context);
ps_status ps_schedule_paths(ps_routing_problem *problem, const ps_settings *settings,
                            ps_schedule_request request, ps_context *context);

/* Makes the result's shop from the problem's routes. */
static inline ps_status ps_shop_of_problem(ps_routing_problem *problem, ps_context *context)
{
    return ps_shop_with_releases(&problem->network, &problem->routes, problem->releases,
                                 &problem->result.shop, &problem->arena, context);
}

static inline ps_routed ps_routed_of(const ps_routing_problem *problem)
{
    return (ps_routed){&problem->network, &problem->routes, &problem->result};
}

#endif
