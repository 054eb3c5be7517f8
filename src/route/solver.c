#include "route/solver.h"

#include <math.h>

void ps_solver_note_bound(ps_solver *solver)
{
    const ps_flow *flow = solver->flow;
    uint32_t links = flow->network->link_count;
    double sum = 0;
    for (uint32_t e = 0; e < links; e++)
        sum += flow->network->links[e].failed ? 0 : flow->length[e] / flow->service[e];
    double bound = ps_flow_distance(flow) / sum;
    if (bound > solver->lower) {
        solver->lower = bound;
        for (uint32_t e = 0; e < links; e++)
            solver->prices[e] = flow->length[e] / flow->service[e];
    }
}

ps_status ps_solver_price(ps_solver *solver)
{
    PS_TRY(ps_flow_price(solver->flow, 0, 1, true));
    ps_solver_note_bound(solver);
    return PS_OK;
}

double ps_solver_gap(const ps_solver *solver)
{
    return fmax(0, 1 - solver->lower / ps_flow_congestion(solver->flow));
}
