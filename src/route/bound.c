/* The lower bound on the makespan T, in exact arithmetic.
 *
 * Under the certificate's lengths y, each packet pays at least its distance, so the links' work
 * satisfies sum(y * work) >= W, the sum of those distances. No work exceeds T, which gives the LP's
 * bound W / sum(y). But count only the packets that pay: none of them is at a link before its
 * `head`, the time from the nearest of their sources, nor leaves it later than T - `tail`, the time
 * to the nearest of their destinations. So sum(y * max(0, T - head - tail)) >= W. */
#include "route/lp.h"

#include <math.h>

static const double OPTIMAL = 1e-6; /* the relative gap at which the LP's bounds meet */

typedef struct {
    const ps_lp *lp;
    ps_tree heads, tails;
} windows;

/* The ticks in which a packet that pays can hold the link, in a schedule of this makespan. */
static ps_stretch window_of(const windows *w, uint32_t e, ps_time makespan)
{
    const ps_link *link = &w->lp->flow.network->links[e];
    double head = w->heads.distance[link->from], tail = w->tails.distance[link->to];
    if (head + tail == INFINITY)
        return (ps_stretch){e, 0, -1, 0};
    return (ps_stretch){e, (ps_time)head, makespan - link->delay - (ps_time)tail - 1,
                        w->lp->lengths[e]};
}

static ps_wide capacity(const windows *w, ps_time makespan)
{
    ps_wide sum = 0;
    for (uint32_t e = 0; e < w->lp->flow.network->link_count; e++) {
        ps_stretch window = window_of(w, e, makespan);
        sum += (ps_wide)window.length * ps_max(0, window.last + 1 - window.first);
    }
    return sum;
}

/* The least makespan from `*bound` up whose windows hold the work. */
static ps_status raise_by_windows(windows *w, ps_wide work, ps_time *bound, ps_context *context)
{
    const ps_flow *flow = &w->lp->flow;
    PS_TRY(ps_tree_init(&w->heads, flow->network, 0, context));
    PS_TRY(ps_tree_init(&w->tails, flow->network, 0, context));
    w->tails.adjacency = &flow->network->in;
    for (size_t i = 0; i < flow->count; i++) {
        if (flow->commodities[i].distance > 0) {
            ps_tree_add_root(&w->heads, flow->traffic->demands.items[i].source);
            ps_tree_add_root(&w->tails, flow->traffic->demands.items[i].destination);
        }
    }
    if (!ps_tree_grow(&w->heads, flow->time) || !ps_tree_grow(&w->tails, flow->time))
        return ps_out_of_memory(context);

    ps_time high = *bound;
    for (ps_time step = 1; high < PS_OVERFLOW && capacity(w, high) < work;
         step = ps_add(step, step)) {
        *bound = high + 1;
        high = ps_add(high, step);
    }
    while (*bound < high) {
        ps_time middle = *bound + (high - *bound) / 2;
        if (capacity(w, middle) < work)
            *bound = middle + 1;
        else
            high = middle;
    }
    return PS_OK;
}

/* Each link has its length within its window. If a pair has no trip in time, none needs one. */
static ps_status prove(const windows *w, ps_time bound, ps_proof *proof, ps_arena *arena,
                       ps_context *context)
{
    *proof = (ps_proof){.bound = bound};
    if (bound <= ps_lp_farthest(w->lp))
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
    ps_wide work = 0;
    for (size_t i = 0; i < lp->flow.count; i++)
        work +=
            (ps_wide)traffic->demands.items[i].packets * (int64_t)lp->flow.commodities[i].distance;
    return work;
}

/* It is at least 1, so that it can divide. */
static ps_wide sum_of_lengths(const ps_lp *lp)
{
    ps_wide sum = 0;
    for (uint32_t e = 0; e < lp->flow.network->link_count; e++)
        sum += lp->lengths[e];
    return sum + (sum == 0);
}

ps_time ps_lp_least_congestion(const ps_lp *lp, const ps_traffic *traffic)
{
    return ps_divide_up(sum_of_distances(lp, traffic), sum_of_lengths(lp));
}

/* The LP's bound holds for the schedules that end by the horizon, and all others end after it. */
ps_status ps_lp_raise_bound(const ps_lp *lp, const ps_traffic *traffic, ps_time horizon,
                            ps_bounds *bounds, ps_arena *arena, ps_context *context)
{
    windows w = {.lp = lp};
    ps_time bound = ps_max(ps_lp_least_congestion(lp, traffic), ps_lp_farthest(lp));
    ps_status status = raise_by_windows(&w, sum_of_distances(lp, traffic), &bound, context);
    bound = ps_min(bound, ps_add(horizon, 1));
    if (status == PS_OK && bound > bounds->lower_bound) {
        bounds->lower_bound = bound;
        status = prove(&w, bound, &bounds->proof, arena, context);
    }
    ps_tree_free(&w.heads);
    ps_tree_free(&w.tails);
    return status;
}

ps_status ps_lp_bound(const ps_lp *lp, const ps_traffic *traffic, ps_bounds *bounds,
                      ps_arena *arena, ps_context *context)
{
    const ps_flow *flow = &lp->flow;
    double lower =
        (double)((long double)sum_of_distances(lp, traffic) / (long double)sum_of_lengths(lp));
    double upper = ps_flow_congestion(flow) * (double)ps_traffic_packets(traffic);
    bool optimal = upper - lower <= OPTIMAL * upper;
    *bounds = (ps_bounds){
        .has_lp = !ps_traffic_is_routed(traffic),
        .lp_lower = lower,
        .lp_upper = upper - lower > 1e-11 * upper ? upper : lower, /* or it is rounding noise */
        .lp_optimal = optimal,
        .stopped_by = optimal          ? NULL
                      : lp->stopped_by ? lp->stopped_by
                                       : "gap",
        .lengths = lp->lengths,
    };
    return ps_lp_raise_bound(lp, traffic, PS_OVERFLOW, bounds, arena, context);
}
