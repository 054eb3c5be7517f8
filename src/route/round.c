/* Rounding the flow to whole packets. Each path gets the whole part of its flow. Each packet that
 * is left of a demand goes to that one of its paths where it adds least to the sum over links of
 * exp(expected work - congestion): Raghavan's derandomized rounding. */
#include "route/packing.h"

#include <math.h>

typedef struct {
    ps_packing *packing;
    double *excess; /* by link: its expected work, less the LP's congestion */
} rounding;

static void expect(rounding *r, const ps_path *path, double packets)
{
    for (uint32_t k = 0; k < path->hops; k++)
        r->excess[path->links[k]] += packets * r->packing->lp->flow.service[path->links[k]];
}

static const ps_path *safest_path(const rounding *r, const ps_commodity *commodity)
{
    const double *service = r->packing->lp->flow.service;
    const ps_path *safest = commodity->paths;
    double least = INFINITY;
    for (const ps_path *path = commodity->paths; path; path = path->next) {
        double risk = 1e-9 * path->hops;
        for (uint32_t k = 0; k < path->hops; k++)
            risk += exp(fmin(2 * r->excess[path->links[k]] / service[path->links[k]], 600));
        if (risk < least) {
            least = risk;
            safest = path;
        }
    }
    return safest;
}

static ps_status give(rounding *r, size_t demand, const ps_path *path, int64_t packets)
{
    uint32_t share;
    if (packets == 0)
        return PS_OK;
    PS_TRY(ps_packing_share(r->packing, demand, path->links, path->hops, false, &share));
    ps_packing_add(r->packing, share, packets);
    return PS_OK;
}

static ps_status round_demand(rounding *r, size_t demand)
{
    const ps_commodity *commodity = &r->packing->lp->flow.commodities[demand];
    int64_t packets = r->packing->traffic->demands.items[demand].packets, left = packets, paths = 0;
    if (!commodity->paths->next)
        return give(r, demand, commodity->paths, packets);

    for (const ps_path *path = commodity->paths; path; path = path->next, paths++) {
        double flow = path->flow / commodity->amount * (double)packets;
        int64_t whole = flow + 1e-6 < (double)left ? ps_min((int64_t)(flow + 1e-6), left) : left;
        PS_TRY(give(r, demand, path, whole));
        expect(r, path, (double)whole - flow);
        left -= whole;
    }
    while (left > 0) {
        int64_t batch = 1 + left / (2 * paths); /* above 1 only past the precision of a double */
        const ps_path *path = safest_path(r, commodity);
        PS_TRY(give(r, demand, path, batch));
        expect(r, path, (double)batch);
        left -= batch;
    }
    return PS_OK;
}

ps_status ps_packing_lp(ps_packing *packing)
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
