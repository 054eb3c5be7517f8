/* Choosing paths, and bounding the makespan from below whatever the paths.
 *
 * A link's load is the service of all the packets that cross it, and the congestion is the largest
 * load. A path's time is the sum of its links' service and delay, and the dilation is the longest
 * time of a path. Work is counted in the unit that base/effort.h calls LP work. */
#ifndef PS_ROUTE_H
#define PS_ROUTE_H

#include "base/words.h"
#include "model/releases.h"
#include "model/result.h"
#include "model/shortest.h"

/* A way to choose paths: a row of ps_routings, whose first row is the default. */
typedef struct ps_routing ps_routing;
extern const ps_menu ps_routings;

bool ps_routing_needs_lp(const ps_routing *routing);
bool ps_routing_is_random(const ps_routing *routing);
bool ps_routing_takes_weights(const ps_routing *routing);

/* Whether the routing has a path for every connected pair: on any network, or on this one. */
bool ps_routing_is_general(const ps_routing *routing);
bool ps_routing_suits(const ps_routing *routing, const ps_network *network);

/* As a gap: solve to optimality, but stop at the default limits on work. */
#define PS_DEFAULT_GAP (-1.0)

typedef struct {
    double gap;        /* the relative gap at which to stop, or PS_DEFAULT_GAP */
    double time_limit; /* in seconds; may be INFINITY */
    double effort;     /* multiplies the default limits on work */
    int64_t most_work; /* a limit that holds for any `gap`; PS_OVERFLOW for none */
    ps_path_limit limit;
    bool skip;          /* do not optimize, but leave each demand on its quickest path */
    bool always_reduce; /* even a small LP; its value is the same */

    /* The link attribute with IGP weights; or NULL. The LP only keeps it for ps_route. */
    const char *weight;
} ps_lp_options;

/* The min-congestion multicommodity flow LP, solved. The solution holds for every multiple of the
 * traffic that it was solved for. */
typedef struct ps_lp ps_lp;

/* The network and the traffic must outlive `*lp`. Free `*lp` whether or not this succeeds. */
ps_status ps_lp_solve(const ps_network *network, const ps_traffic *traffic,
                      const ps_lp_options *options, ps_lp **lp, ps_context *context);
void ps_lp_free(ps_lp *lp);

/* Solves an LP for `traffic` with the network and options of `lp`, over the paths that take at most
 * `time`, or any time for 0. Every demand must have such a path; ps_lp_farthest is enough time for
 * that. `*limited` is NULL if the search for those paths gives up. */
ps_status ps_lp_solve_within(const ps_lp *lp, const ps_traffic *traffic, ps_time time,
                             int64_t most_work, double deadline, ps_lp **limited,
                             ps_context *context);

/* The work that solving took; a unit is a few nanoseconds. */
int64_t ps_lp_work(const ps_lp *lp);

/* The time of the farthest pair's quickest path. */
ps_time ps_lp_farthest(const ps_lp *lp);

/* In the functions below, `traffic` must have the demands of the LP's traffic. Results are best for
 * a multiple of it. They may point into the LP, and a proof is allocated in `arena`. */

/* A lower bound on the congestion of any paths that the LP allows. */
ps_time ps_lp_least_congestion(const ps_lp *lp, const ps_traffic *traffic);

/* Sets `bounds` to the LP's value and a lower bound on the makespan. The LP must have no limit on
 * the paths' time. */
ps_status ps_lp_bound(const ps_lp *lp, const ps_traffic *traffic, ps_bounds *bounds,
                      ps_arena *arena, ps_context *context);

/* Replaces the lower bound and its proof in `bounds` if `lp` proves a higher one. Any limit of
 * that LP on time must be at least `horizon`, and the new bound is at most `horizon` + 1. */
ps_status ps_lp_raise_bound(const ps_lp *lp, const ps_traffic *traffic, ps_time horizon,
                            ps_bounds *bounds, ps_arena *arena, ps_context *context);

/* Tries to raise the lower bound and its proof by the links at each source and destination. */
ps_status ps_lp_bound_end_links(const ps_lp *lp, const ps_traffic *traffic, ps_bounds *bounds,
                                ps_arena *arena, ps_context *context);

/* Tries to raise the lower bound and its proof by time-limited LPs for the farthest pairs alone. It
 * subtracts their work from `*work`, and seeks no bound above `makespan`. */
ps_status ps_lp_bound_farthest(const ps_lp *lp, const ps_traffic *traffic, ps_time makespan,
                               int64_t *work, ps_bounds *bounds, ps_arena *arena,
                               ps_context *context);

/* Raises the lower bound and its proof to take releases into account. With `*work` above 0, it also
 * solves LPs for the late packets alone, subtracts their work, and stops at `makespan`. */
ps_status ps_lp_bound_releases(const ps_lp *lp, const ps_releases *releases, ps_time makespan,
                               int64_t *work, ps_bounds *bounds, ps_arena *arena,
                               ps_context *context);

/* The largest multiple of these rates, in packets a tick by demand, that any paths could carry; or
 * more than that, unless the LP is optimal for such rates. It is INFINITY if the LP proves none. */
double ps_lp_saturation(const ps_lp *lp, const double *rates);

typedef struct {
    ps_traffic traffic;     /* every demand has a path */
    ps_time cd_lower_bound; /* on any paths' congestion plus dilation; or 0 if none is known */
} ps_routes;

/* Chooses a path for every packet. A demand that has a fixed path keeps it. */
ps_status ps_route(const ps_routing *routing, const ps_lp *lp, const ps_traffic *traffic,
                   uint64_t seed, ps_routes *routes, ps_arena *arena, ps_context *context);

/* Gives all packets of each demand one path: the one that the routing `lp` gives to a single packet
 * of each. No two demands may have the same ends. */
ps_status ps_route_unsplit(const ps_lp *lp, const ps_traffic *traffic, ps_routes *routes,
                           ps_arena *arena, ps_context *context);

#endif
