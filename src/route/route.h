/* Choosing paths, and bounding the makespan from below whatever the paths. */
#ifndef PS_ROUTE_H
#define PS_ROUTE_H

#include "base/words.h"
#include "model/result.h"

typedef struct ps_routing ps_routing; /* a row of ps_routings; the first is the default */
extern const ps_menu ps_routings;

bool ps_routing_needs_lp(const ps_routing *routing);
bool ps_routing_is_random(const ps_routing *routing);

#define PS_DEFAULT_GAP (-1.0) /* optimality, unless that takes more than a set amount of work */

typedef struct {
    double gap;        /* relative */
    double time_limit; /* in seconds; may be INFINITY */
    uint32_t max_hops; /* 0 for no limit */
    bool skip; /* stop at the quickest paths, where neither the routing nor a bound needs more */
} ps_lp_options;

/* The min-congestion multicommodity flow LP, solved. It serves every multiple of its traffic. */
typedef struct ps_lp ps_lp;

/* The network and the traffic must outlive the result. Free it whether or not this succeeds. */
ps_status ps_lp_solve(const ps_network *network, const ps_traffic *traffic,
                      const ps_lp_options *options, ps_lp **lp, ps_context *context);
void ps_lp_free(ps_lp *lp);

/* Below, `traffic` is a multiple of the LP's, and the results point into the LP. */

ps_status ps_lp_bound(const ps_lp *lp, const ps_traffic *traffic, ps_bounds *bounds,
                      ps_context *context);

ps_status ps_route(const ps_routing *routing, const ps_lp *lp, const ps_traffic *traffic,
                   uint64_t seed, ps_traffic *routes, ps_arena *arena, ps_context *context);

#endif
