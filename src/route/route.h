/* Choosing paths, and bounding the makespan from below whatever the paths. */
#ifndef PS_ROUTE_H
#define PS_ROUTE_H

#include "base/words.h"
#include "model/result.h"
#include "model/shortest.h"

typedef struct ps_routing ps_routing; /* a row of ps_routings; the first is the default */
extern const ps_menu ps_routings;

bool ps_routing_needs_lp(const ps_routing *routing);
bool ps_routing_is_random(const ps_routing *routing);

#define PS_DEFAULT_GAP (-1.0) /* optimality, unless that takes more than a set amount of work */

typedef struct {
    double gap;        /* relative */
    double time_limit; /* in seconds; may be INFINITY */
    double effort;     /* multiplies the default limits on work */
    int64_t most_work; /* whatever the gap; PS_OVERFLOW for no limit */
    ps_path_limit limit;
    bool skip; /* stop at the quickest paths, where neither the routing nor a bound needs more */
} ps_lp_options;

/* The min-congestion multicommodity flow LP, solved. It serves every multiple of its traffic. */
typedef struct ps_lp ps_lp;

/* The network and the traffic must outlive the result. Free it whether or not this succeeds. */
ps_status ps_lp_solve(const ps_network *network, const ps_traffic *traffic,
                      const ps_lp_options *options, ps_lp **lp, ps_context *context);
void ps_lp_free(ps_lp *lp);

/* An LP like this one, over the paths of at most this time, which is no less than ps_lp_farthest.
 * It is NULL if those are too hard to search. */
ps_status ps_lp_solve_within(const ps_lp *lp, const ps_traffic *traffic, ps_time time,
                             int64_t most_work, ps_lp **limited, ps_context *context);

/* The work that solving took; a unit is a few nanoseconds. */
int64_t ps_lp_work(const ps_lp *lp);

/* The time of the farthest pair's quickest path, and that of the longest path in the flow. */
ps_time ps_lp_farthest(const ps_lp *lp);
ps_time ps_lp_longest(const ps_lp *lp);

/* Below, `traffic` is a multiple of the LP's, and the results point into the LP. */

/* No allowed paths have a lower congestion. */
ps_time ps_lp_least_congestion(const ps_lp *lp, const ps_traffic *traffic);

/* The LP has no limit on time. Here and below, a proof grows in `arena`. */
ps_status ps_lp_bound(const ps_lp *lp, const ps_traffic *traffic, ps_bounds *bounds,
                      ps_arena *arena, ps_context *context);

/* Raises the lower bound and its proof, if an LP whose paths are limited to `horizon` can. */
ps_status ps_lp_raise_bound(const ps_lp *lp, const ps_traffic *traffic, ps_time horizon,
                            ps_bounds *bounds, ps_arena *arena, ps_context *context);

/* The same, by such LPs for the farthest pairs alone. They take from `*work`, and seek no bound
 * above the makespan. */
ps_status ps_lp_bound_farthest(const ps_lp *lp, const ps_traffic *traffic, ps_time makespan,
                               int64_t *work, ps_bounds *bounds, ps_arena *arena,
                               ps_context *context);

typedef struct {
    ps_traffic traffic;
    ps_time cd_lower_bound; /* on any paths' congestion plus dilation; or 0 if none is known */
} ps_routes;

ps_status ps_route(const ps_routing *routing, const ps_lp *lp, const ps_traffic *traffic,
                   uint64_t seed, ps_routes *routes, ps_arena *arena, ps_context *context);

#endif
