/* The lower bound on the congestion, by LP duality. Give the links any lengths that are not
 * negative, and let a link's price be its length / service. Then every flow has a congestion of at
 * least
 *
 *     sum(amount * distance) / sum(price)
 *
 * where the sums are over the commodities and over the links that have not failed. */
#include "route/flow_solver.h"

#include <math.h>
#include <string.h>

void ps_flow_solver_update_bound(ps_flow_solver *solver)
{
    const ps_flow *flow = solver->flow;
    uint32_t row_count = flow->row_count;
    double price_sum = 0;
    for (uint32_t e = 0; e < row_count; e++)
        price_sum += ps_row_link(flow, e)->failed ? 0 : flow->length[e] / flow->service[e];
    double bound = ps_flow_weighted_distance(flow) / price_sum;
    if (bound > solver->lower_bound) {
        solver->lower_bound = bound;
        for (uint32_t e = 0; e < row_count; e++)
            solver->prices[e] = flow->length[e] / flow->service[e];
    }
}

void ps_flow_solver_bound_by_fixed_paths(ps_flow_solver *solver)
{
    ps_flow *flow = solver->flow;
    double *load = flow->load; /* is borrowed, and counted afresh below */
    uint32_t busiest = 0;
    memset(load, 0, flow->row_count * sizeof *load);
    for (size_t i = 0; i < flow->count; i++) {
        const ps_path *path = flow->commodities[i].paths;
        for (uint32_t k = 0; flow->traffic->demands.items[i].links && k < path->hops; k++) {
            uint32_t row = path->rows[k];
            load[row] += path->flow * flow->service[row];
            busiest = load[row] > load[busiest] ? row : busiest;
        }
    }
    if (load[busiest] > solver->lower_bound) {
        solver->lower_bound = load[busiest];
        for (uint32_t row = 0; row < flow->row_count; row++)
            solver->prices[row] = row == busiest;
    }
    ps_flow_count_loads(flow);
}

ps_status ps_flow_solver_price(ps_flow_solver *solver)
{
    PS_TRY(ps_flow_price(solver->flow, 0, 1, true));
    ps_flow_solver_update_bound(solver);
    return PS_OK;
}

double ps_flow_solver_gap(const ps_flow_solver *solver)
{
    return fmax(0, 1 - solver->lower_bound / ps_flow_congestion(solver->flow));
}
