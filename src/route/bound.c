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

static ps_wide capacity(const windows *w, ps_time makespan)
{
    const ps_network *network = w->lp->flow.network;
    ps_wide sum = 0;
    for (uint32_t e = 0; e < network->link_count; e++) {
        const ps_link *link = &network->links[e];
        double closed = w->heads.distance[link->from] + w->tails.distance[link->to];
        if (closed < INFINITY)
            sum += (ps_wide)w->lp->lengths[e] * ps_max(0, makespan - link->delay - (ps_time)closed);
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

ps_status ps_lp_bound(const ps_lp *lp, const ps_traffic *traffic, ps_bounds *bounds,
                      ps_context *context)
{
    const ps_flow *flow = &lp->flow;
    ps_wide work = 0, all_lengths = 0;
    ps_time farthest = 0;
    for (size_t i = 0; i < flow->count; i++) {
        work += (ps_wide)traffic->demands.items[i].packets * (int64_t)flow->commodities[i].distance;
        farthest = ps_max(farthest, lp->quickest[i]);
    }
    for (uint32_t e = 0; e < flow->network->link_count; e++)
        all_lengths += lp->lengths[e];
    all_lengths += all_lengths == 0;

    double lower = (double)((long double)work / (long double)all_lengths);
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
        .lower_bound = ps_max(ps_divide_up(work, all_lengths), farthest),
    };

    windows w = {.lp = lp};
    ps_status status = raise_by_windows(&w, work, &bounds->lower_bound, context);
    ps_tree_free(&w.heads);
    ps_tree_free(&w.tails);
    return status;
}
