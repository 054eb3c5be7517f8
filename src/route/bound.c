/* The lower bound on the makespan T, in exact arithmetic.
 *
 * Let y be the certificate's lengths, and measure a path by the sum of y times service. Each
 * packet's path is at least as long as its demand's distance, so any routing has
 *
 *     sum over links of y * load >= W,   where W is the sum of all packets' distances.
 *
 * No load exceeds T, which gives the LP's bound T >= W / sum(y).
 *
 * Time windows tighten that bound. Only the packets with a positive distance add to W. None of them
 * reaches a link before its `head`, the time from the nearest of their sources. None holds the link
 * after T - `tail`, where the tail is the link's delay plus the time on to the nearest of their
 * destinations. So sum(y * max(0, T - head - tail)) >= W.
 *
 * With releases, the same holds for the packets that are released at or after any time, and their
 * windows open that much later. */
#include "route/lp_solution.h"

#include <math.h>

/* Relative gaps between the LP's bounds: up to OPTIMAL_GAP the LP is reported as optimal, and up to
 * NOISE_GAP the difference is rounding error and the bounds are reported as equal. */
static const double OPTIMAL_GAP = 1e-6, NOISE_GAP = 1e-11;

typedef struct {
    const ps_lp *lp;
    const ps_traffic *traffic; /* the LP's demands, some of which may have no packets */
    ps_time start;             /* before which none of those packets is released */
    ps_tree heads; /* times from the nearest source of a demand with a positive distance */
    ps_tree tails; /* times to the nearest destination of such a demand */
} windows;

/* The ticks in which a packet with a positive distance can hold link `e`, in a schedule of this
 * makespan. The window is empty if `last` is below `first`. */
static ps_stretch window_of(const windows *w, uint32_t e, ps_time makespan)
{
    const ps_link *link = &w->lp->flow.network->links[e];
    double head = w->heads.distance[link->from], tail = w->tails.distance[link->to];
    if (head + tail == INFINITY)
        return (ps_stretch){.link = e, .first = 0, .last = -1};
    return (ps_stretch){.link = e,
                        .first = ps_add(w->start, (ps_time)head),
                        .last = makespan - link->delay - (ps_time)tail - 1,
                        .length = w->lp->lengths[e]};
}

/* The sum over links of y times the width of the link's window. */
static ps_wide window_capacity(const windows *w, ps_time makespan)
{
    ps_wide sum = 0;
    for (uint32_t e = 0; e < w->lp->flow.network->link_count; e++) {
        ps_stretch window = window_of(w, e, makespan);
        sum += (ps_wide)window.length * ps_max(0, window.last + 1 - window.first);
    }
    return sum;
}

/* Raises `*bound` to the least makespan whose windows have a capacity of `total_distance`, which is
 * W. It brackets that makespan by doubling steps, and then bisects. */
static ps_status raise_by_windows(windows *w, ps_wide total_distance, ps_time *bound,
                                  ps_context *context)
{
    const ps_flow *flow = &w->lp->flow;
    PS_TRY(ps_tree_init(&w->heads, flow->network, 0, context));
    PS_TRY(ps_tree_init(&w->tails, flow->network, 0, context));
    w->tails.adjacency = &flow->network->in;
    for (size_t i = 0; i < flow->count; i++) {
        if (flow->commodities[i].distance > 0 && w->traffic->demands.items[i].packets > 0) {
            ps_tree_add_root(&w->heads, flow->traffic->demands.items[i].source);
            ps_tree_add_root(&w->tails, flow->traffic->demands.items[i].destination);
        }
    }
    if (!ps_tree_grow(&w->heads, flow->time) || !ps_tree_grow(&w->tails, flow->time))
        return ps_out_of_memory(context);

    ps_time high = *bound;
    for (ps_time step = 1; high < PS_OVERFLOW && window_capacity(w, high) < total_distance;
         step = ps_add(step, step)) {
        *bound = high + 1;
        high = ps_add(high, step);
    }
    while (*bound < high) {
        ps_time middle = *bound + (high - *bound) / 2;
        if (window_capacity(w, middle) < total_distance)
            *bound = middle + 1;
        else
            high = middle;
    }
    return PS_OK;
}

/* The time at which the farthest packet arrives, if it meets no other. */
static ps_time farthest_arrival(const windows *w)
{
    ps_time farthest = 0;
    for (size_t i = 0; i < w->lp->flow.count; i++)
        if (w->traffic->demands.items[i].packets > 0)
            farthest = ps_max(farthest, ps_add(w->start, w->lp->quickest[i]));
    return farthest;
}

/* Writes the proof that no schedule ends by `bound` - 1: each link has its length y throughout its
 * window. If the farthest pair cannot arrive by then at all, the proof needs no lengths. */
static ps_status write_proof(const windows *w, ps_time bound, ps_proof *proof, ps_arena *arena,
                             ps_context *context)
{
    *proof = (ps_proof){.bound = bound};
    if (bound <= farthest_arrival(w))
        return PS_OK;
    for (uint32_t e = 0; e < w->lp->flow.network->link_count; e++) {
        ps_stretch window = window_of(w, e, bound - 1);
        if (window.length > 0 && window.first <= window.last &&
            !PS_PUSH(arena, proof->stretches, window))
            return ps_out_of_memory(context);
    }
    return PS_OK;
}

static ps_wide sum_of_distances(const ps_lp *lp, const ps_traffic *traffic)
{
    ps_wide total_distance = 0;
    for (size_t i = 0; i < lp->flow.count; i++)
        total_distance +=
            (ps_wide)traffic->demands.items[i].packets * (int64_t)lp->flow.commodities[i].distance;
    return total_distance;
}

/* Returns 1 in place of 0, so that the result can be a divisor. */
static ps_wide sum_of_lengths(const ps_lp *lp)
{
    ps_wide sum = 0;
    for (uint32_t e = 0; e < lp->flow.network->link_count; e++)
        sum += lp->lengths[e];
    return sum == 0 ? 1 : sum;
}

ps_time ps_lp_least_congestion(const ps_lp *lp, const ps_traffic *traffic)
{
    return ps_divide_up(sum_of_distances(lp, traffic), sum_of_lengths(lp));
}

static ps_status raise_bound(windows w, ps_time horizon, ps_bounds *bounds, ps_arena *arena,
                             ps_context *context)
{
    ps_time congestion = ps_lp_least_congestion(w.lp, w.traffic);
    ps_time bound = ps_max(congestion > 0 ? ps_add(w.start, congestion) : 0, farthest_arrival(&w));
    ps_status status = raise_by_windows(&w, sum_of_distances(w.lp, w.traffic), &bound, context);
    bound = ps_min(bound, ps_add(horizon, 1));
    if (status == PS_OK && bound > bounds->lower_bound) {
        bounds->lower_bound = bound;
        bounds->found_by = w.start > 0                    ? "releases"
                           : bound > farthest_arrival(&w) ? "lp"
                                                          : "distance";
        status = write_proof(&w, bound, &bounds->proof, arena, context);
    }
    ps_tree_free(&w.heads);
    ps_tree_free(&w.tails);
    return status;
}

/* A schedule that ends by the horizon uses only paths that the LP allows, so the LP's bound holds
 * for it. Every other schedule takes at least `horizon` + 1. */
ps_status ps_lp_raise_bound(const ps_lp *lp, const ps_traffic *traffic, ps_time horizon,
                            ps_bounds *bounds, ps_arena *arena, ps_context *context)
{
    return raise_bound((windows){lp, traffic, .start = 0}, horizon, bounds, arena, context);
}

ps_status ps_lp_raise_bound_from(const ps_lp *lp, const ps_traffic *traffic, ps_time start,
                                 ps_bounds *bounds, ps_arena *arena, ps_context *context)
{
    return raise_bound((windows){lp, traffic, .start = start}, PS_OVERFLOW, bounds, arena, context);
}

double ps_lp_saturation(const ps_lp *lp, const double *rates)
{
    double distance = 0;
    for (size_t i = 0; i < lp->flow.count; i++)
        distance += rates[i] * lp->flow.commodities[i].distance;
    return (double)sum_of_lengths(lp) / distance;
}

ps_status ps_lp_bound(const ps_lp *lp, const ps_traffic *traffic, ps_bounds *bounds,
                      ps_arena *arena, ps_context *context)
{
    const ps_flow *flow = &lp->flow;
    double lower =
        (double)((long double)sum_of_distances(lp, traffic) / (long double)sum_of_lengths(lp));
    double upper = ps_flow_congestion(flow) * (double)ps_traffic_packets(traffic);
    bool optimal = upper - lower <= OPTIMAL_GAP * upper;
    const char *stopped_by = lp->stopped_by ? lp->stopped_by : "gap";
    *bounds = (ps_bounds){
        .has_lp = !ps_traffic_is_routed(traffic),
        .lp_lower = lower,
        .lp_upper = upper - lower > NOISE_GAP * upper ? upper : lower,
        .lp_optimal = optimal,
        .stopped_by = optimal ? NULL : stopped_by,
        .lengths = lp->lengths,
    };
    return ps_lp_raise_bound(lp, traffic, PS_OVERFLOW, bounds, arena, context);
}
