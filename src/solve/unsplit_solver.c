/* Runs `sync` with all packets of a pair on one path, where the pairs are about equally large. The
 * LP is indifferent to splitting, but flows that part and merge keep each other waiting. In a
 * fabric that can give each pair a path of its own, no packet need wait at all. */
#include "solve/solver.h"

/* The pairs' mean size must be at least this share of the largest. */
static const double LEAST_EVENNESS = 0.75;

static bool applies(const ps_solver_input *input, const ps_solution *best)
{
    const ps_traffic *traffic = input->instance.traffic;
    int64_t most = 0;
    for (size_t i = 0; i < traffic->demands.count; i++)
        most = ps_max(most, traffic->demands.items[i].packets);
    double mean = (double)ps_traffic_packets(traffic) / (double)traffic->demands.count;
    return ps_has_gap(input, best) && !input->instance.releases && most > 1 &&
           mean >= LEAST_EVENNESS * (double)most &&
           ps_traffic_pairs(traffic) == traffic->demands.count &&
           input->routes->demands.count > traffic->demands.count;
}

static ps_status improve(ps_turn *turn)
{
    ps_routes routes;
    PS_TRY(ps_new_draft(turn));
    PS_TRY(ps_route_unsplit(turn->input->lp, turn->input->instance.traffic, &routes,
                            &turn->draft->arena, turn->context));
    return ps_offer_routes(turn, &routes.traffic);
}

const ps_solver ps_unsplit_solver = {"unsplit", applies, .improve = improve};
