/* The min-congestion multicommodity flow LP, (17) to (23) in Bertsimas and Gamarnik (1999), on
 * paths. A large LP is first reduced, if it can be (reduce.h). The flow is optimized (optimize.c),
 * and its prices become a certificate in whole numbers. */
#include "route/lp_solution.h"

#include "base/clock.h"
#include "base/effort.h"
#include "route/landmarks.h"
#include "route/optimize.h"
#include "route/reduce.h"

#include <math.h>
#include <stdlib.h>

/* For the certificate's whole lengths. */
static const double LCM_OF_1_TO_22 = 232792560;
static const double MAX_TOTAL_LENGTH = 0x1p51; /* leaves room for rounding below 2^53 */

/* Makes the certificate: scales the prices, rounds them to whole numbers, and prices the flow under
 * them. The scale makes the longest link's length a multiple of every number from 1 to 22, so that
 * prices in simple ratios stay exact. A smaller scale is used where needed to keep every distance
 * below 2^53, so that the distances are exact too. */
static ps_status certify(ps_lp *lp, double *prices)
{
    ps_flow *flow = &lp->flow;
    double longest = 0, max_service = 0, total_length = 0;
    for (uint32_t row = 0; row < flow->row_count; row++) {
        double service = (double)ps_row_link(flow, row)->service;
        total_length += prices[row] * service;
        prices[row] /= ps_row_size(flow, row); /* it is now that of each link */
        longest = fmax(longest, prices[row] * service);
        max_service = fmax(max_service, service);
    }
    double scale = fmin(LCM_OF_1_TO_22 * max_service / longest, MAX_TOTAL_LENGTH / total_length);
    int64_t divisor = 0;
    for (uint32_t e = 0; e < flow->network->link_count; e++) {
        bool failed = flow->network->links[e].failed;
        lp->lengths[e] = failed ? 0 : llround(prices[ps_row_of(flow, e)] * scale);
        divisor = ps_gcd(lp->lengths[e], divisor);
    }
    for (uint32_t e = 0; e < flow->network->link_count; e++) {
        lp->lengths[e] /= ps_max(divisor, 1);
        flow->length[ps_row_of(flow, e)] =
            (double)lp->lengths[e] * (double)flow->network->links[e].service;
    }
    if (!lp->has_one_path)
        return ps_flow_price(flow, 0, 1, false);
    for (ps_commodity *c = flow->commodities; c < flow->commodities + flow->count; c++)
        c->distance = ps_path_length(c->paths->rows, c->paths->hops, flow->length);
    return PS_OK;
}

/* Solves the LP as it stands, into `lp`, which has only its options so far. */
static ps_status solve(ps_lp *lp, const ps_network *network, const ps_traffic *traffic,
                       const ps_group *group, double deadline, ps_context *context)
{
    ps_flow *flow = &lp->flow;
    double *prices;
    PS_TRY(ps_flow_init(flow, network, traffic, group, lp->options.limit, context));
    PS_NEW(&lp->arena, lp->lengths, network->link_count);
    PS_NEW(&lp->arena, lp->quickest, flow->count);
    PS_NEW(&lp->arena, prices, flow->row_count);
    PS_TRY(ps_arena_check(&lp->arena, context));
    for (size_t i = 0; i < flow->count; i++)
        lp->quickest[i] = (ps_time)flow->commodities[i].distance;

    /* A small LP is optimized even in a forest, which spreads the prices over links that tie. */
    lp->has_one_path = ps_traffic_is_routed(traffic);
    if (!lp->has_one_path && (double)flow->count * network->link_count >= PS_UNREDUCED_LP)
        PS_TRY(ps_network_is_forest(network, &lp->has_one_path, context));
    if (lp->options.skip || lp->has_one_path) {
        /* Nothing is optimized. Without a choice of paths, a price on the busiest link alone is
         * optimal. */
        uint32_t busiest = 0;
        for (uint32_t row = 0; row < flow->row_count; row++)
            busiest = flow->load[row] > flow->load[busiest] ? row : busiest;
        prices[busiest] = 1;
    } else {
        PS_TRY(ps_optimize_flow(flow, &lp->options, deadline, prices, &lp->stopped_by));
    }
    for (size_t i = 0; i < flow->count; i++)
        ps_commodity_prune(&flow->commodities[i]);
    ps_flow_count_loads(flow);
    return certify(lp, prices);
}

static void clear(ps_lp *lp)
{
    ps_flow_free(&lp->flow);
    ps_arena_free(&lp->arena);
}

/* Leaves the flow empty if there is no reduction. So it does if some pair has no path, since only
 * the whole LP can name that pair. */
static ps_status solve_reduced(ps_lp *lp, const ps_network *network, const ps_traffic *traffic,
                               ps_reduction *reduction, double deadline, ps_context *context)
{
    PS_TRY(ps_reduce(network, traffic, lp->options.limit, reduction, context));
    if (!reduction->lift)
        return PS_OK;
    ps_lp reduced = {.options = lp->options};
    ps_status status =
        solve(&reduced, network, &reduction->traffic, reduction->group, deadline, context);
    lp->flow.gave_up = reduced.flow.gave_up;
    if (status == PS_OK)
        status = ps_lift(reduction, &reduced, traffic, lp, context);
    clear(&reduced);
    return status == PS_BAD_INPUT ? PS_OK : status;
}

static ps_status reduce_and_solve(ps_lp *lp, const ps_network *network, const ps_traffic *traffic,
                                  double deadline, ps_context *context)
{
    PS_TRY(ps_check_path_lengths(network, traffic, context));
    double size = (double)traffic->demands.count * network->link_count;
    if (!lp->options.skip && (size >= PS_UNREDUCED_LP || lp->options.always_reduce)) {
        ps_reduction reduction = {0};
        ps_status status = solve_reduced(lp, network, traffic, &reduction, deadline, context);
        ps_arena_free(&reduction.arena);
        if (status != PS_OK || lp->flow.count > 0)
            return status;
    }
    return solve(lp, network, traffic, NULL, deadline, context);
}

ps_status ps_lp_solve(const ps_network *network, const ps_traffic *traffic,
                      const ps_lp_options *options, ps_lp **lp, ps_context *context)
{
    double start = ps_seconds();
    *lp = calloc(1, sizeof **lp);
    if (!*lp)
        return ps_out_of_memory(context);
    (*lp)->options = *options;
    ps_status status =
        reduce_and_solve(*lp, network, traffic, start + options->time_limit, context);
    (*lp)->seconds = ps_seconds() - start;
    return status;
}

ps_status ps_lp_solve_within(const ps_lp *lp, const ps_traffic *traffic, ps_time time,
                             int64_t most_work, double deadline, ps_lp **limited,
                             ps_context *context)
{
    const ps_network *network = lp->flow.network;
    ps_lp_options options = lp->options;
    uint32_t most_hops = options.limit.hops > 0 ? options.limit.hops : network->node_count;
    options.most_work = most_work;
    options.time_limit = deadline - ps_seconds();
    /* On unit links time equals hops, and a search under a limit on hops never gives up. */
    if (time > 0 && ps_network_is_unit(network))
        options.limit.hops = (uint32_t)ps_min(time, most_hops);
    else
        options.limit.time = time;
    ps_status status = ps_lp_solve(network, traffic, &options, limited, context);
    if (!*limited || !(*limited)->flow.gave_up)
        return status;
    ps_lp_free(*limited);
    *limited = NULL;
    return PS_OK;
}

int64_t ps_lp_work(const ps_lp *lp)
{
    return lp->flow.work;
}

ps_time ps_lp_farthest(const ps_lp *lp)
{
    ps_time farthest = 0;
    for (size_t i = 0; i < lp->flow.count; i++)
        farthest = ps_max(farthest, lp->quickest[i]);
    return farthest;
}

void ps_lp_free(ps_lp *lp)
{
    if (!lp)
        return;
    clear(lp);
    free(lp);
}
