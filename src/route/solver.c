/* The lower bound on the congestion, by LP duality. Give the links any lengths that are not
 * negative, and let a link's price be its length / service. Then every flow has a congestion of at
 * least
 *
 *     sum(amount * distance) / sum(price)
 *
 * where the sums are over the commodities and over the links that have not failed. */
#include "route/solver.h"

#include <math.h>

void ps_solver_update_bound(ps_solver *solver)
{
    const ps_flow *flow = solver->flow;
    uint32_t links = flow->network->link_count;
    double price_sum = 0;
    for (uint32_t e = 0; e < links; e++)
        price_sum += flow->network->links[e].failed ? 0 : flow->length[e] / flow->service[e];
    double bound = ps_flow_weighted_distance(flow) / price_sum;
    if (bound > solver->lower_bound) {
        solver->lower_bound = bound;
        for (uint32_t e = 0; e < links; e++)
            solver->prices[e] = flow->length[e] / flow->service[e];
    }
}

ps_status ps_solver_price(ps_solver *solver)
{
    PS_TRY(ps_flow_price(solver->flow, 0, 1, true));
    ps_solver_update_bound(solver);
    return PS_OK;
}

double ps_solver_gap(const ps_solver *solver)
{
    return fmax(0, 1 - solver->lower_bound / ps_flow_congestion(solver->flow));
}
