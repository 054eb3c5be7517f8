/* Rounding the LP's flow to whole packets, after Raghavan's derandomized rounding.
 *
 * Each path gets the whole part of its flow. Each remaining packet of a demand then takes the path,
 * among those with the demand's flow, that has the least sum over its links of
 *
 *     exp(STEEPNESS * (expected load - the LP's congestion) / service)
 *
 * The expected load counts the packets placed so far, and the fractional flow of the demands that
 * are yet to be rounded. repair.c then improves the result. */
#include "route/packing.h"

#include <math.h>

static const double STEEPNESS = 2;          /* the penalty's exponent per packet of excess */
static const double MAX_EXPONENT = 600;     /* keeps exp() from overflowing */
static const double HOP_PENALTY = 1e-9;     /* breaks ties in favour of fewer hops */
static const double WHOLE_TOLERANCE = 1e-6; /* a flow this far below a whole number rounds up */

typedef struct {
    ps_packing *packing;
    double *excess; /* by link: its expected load, less the LP's congestion */
} rounding;

static void add_expected_load(rounding *r, const ps_path *path, double packets)
{
    for (uint32_t k = 0; k < path->hops; k++)
        r->excess[path->rows[k]] += packets * r->packing->lp->flow.service[path->rows[k]];
}

static double link_penalty(double excess, double service)
{
    return exp(fmin(STEEPNESS * excess / service, MAX_EXPONENT));
}

static const ps_path *least_penalty_path(const rounding *r, const ps_commodity *commodity)
{
    const double *service = r->packing->lp->flow.service;
    const ps_path *best = commodity->paths;
    double least = INFINITY;
    for (const ps_path *path = commodity->paths; path; path = path->next) {
        double penalty = HOP_PENALTY * path->hops;
        for (uint32_t k = 0; k < path->hops; k++)
            penalty += link_penalty(r->excess[path->rows[k]], service[path->rows[k]]);
        if (penalty < least) {
            least = penalty;
            best = path;
        }
    }
    return best;
}

static ps_status place_packets(rounding *r, size_t demand, const ps_path *path, int64_t packets)
{
    uint32_t index;
    if (packets == 0)
        return PS_OK;
    PS_TRY(ps_packing_find_or_add(r->packing, demand, path->rows, path->hops, false, &index));
    ps_packing_add_packets(r->packing, index, packets);
    return PS_OK;
}

/* The whole packets in a flow, but no more than `most`. */
static int64_t whole_part(double flow, int64_t most)
{
    double raised = flow + WHOLE_TOLERANCE;
    return raised < (double)most ? ps_min((int64_t)raised, most) : most;
}

static ps_status round_demand(rounding *r, size_t demand)
{
    const ps_commodity *commodity = &r->packing->lp->flow.commodities[demand];
    int64_t packets = r->packing->traffic->demands.items[demand].packets;
    if (!commodity->paths->next)
        return place_packets(r, demand, commodity->paths, packets);

    int64_t left = packets, path_count = 0;
    for (const ps_path *path = commodity->paths; path; path = path->next, path_count++) {
        double flow = path->flow / commodity->amount * (double)packets;
        int64_t whole = whole_part(flow, left);
        PS_TRY(place_packets(r, demand, path, whole));
        add_expected_load(r, path, (double)whole - flow);
        left -= whole;
    }
    while (left > 0) {
        /* Less than a packet per path is left, so the batch is 1, unless the counts are beyond
         * the precision of a double. */
        int64_t batch = 1 + left / (2 * path_count);
        const ps_path *path = least_penalty_path(r, commodity);
        PS_TRY(place_packets(r, demand, path, batch));
        add_expected_load(r, path, (double)batch);
        left -= batch;
    }
    return PS_OK;
}

ps_status ps_packing_round_lp(ps_packing *packing)
{
    const ps_flow *flow = &packing->lp->flow;
    rounding r = {.packing = packing};
    if (!PS_NEW(&packing->scratch, r.excess, packing->network->link_count))
        return ps_out_of_memory(packing->context);
    double congestion = ps_flow_congestion(flow);
    double packets = (double)ps_traffic_packets(packing->traffic);
    for (uint32_t e = 0; e < packing->network->link_count; e++)
        r.excess[e] = (flow->load[e] - congestion) * packets;
    for (size_t i = 0; i < flow->count; i++)
        PS_TRY(round_demand(&r, i));
    return ps_packing_repair(packing);
}
