/* Runs the search in a coarser tick, where all services have a common factor. Each link's time is
 * rounded to that tick, so packets cannot overlap in part, and the search is far quicker to settle.
 * Only the paths and the order on each link are taken from it; they are timed with the true delays.
 */
#include "base/effort.h"
#include "search/search.h"
#include "solve/solver.h"

static ps_time common_factor(const ps_network *network)
{
    ps_time factor = 0;
    for (uint32_t e = 0; e < network->link_count && factor != 1; e++)
        factor = ps_gcd(factor, network->links[e].service);
    return ps_max(1, factor);
}

static bool applies(const ps_solver_input *input, const ps_solution *best)
{
    const ps_network *network = input->instance.network;
    ps_time factor = common_factor(network);
    return ps_is_worth_improving(input, best) && !input->instance.releases && factor > 1 &&
           best->schedule->shop.operations <= PS_COARSE_SEARCH_HOPS &&
           ps_can_expand(network, ps_makespan_of(best) / factor);
}

static ps_status coarsen(ps_turn *turn, ps_network *coarse)
{
    const ps_network *network = turn->input->instance.network;
    ps_time factor = common_factor(network);
    *coarse = *network;
    if (!PS_NEW(&turn->scratch, coarse->links, network->link_count))
        return ps_out_of_memory(turn->context);
    for (uint32_t e = 0; e < network->link_count; e++) {
        coarse->links[e] = network->links[e];
        coarse->links[e].service /= factor;
        coarse->links[e].delay = (network->links[e].delay + (factor - 1) / 2) / factor;
    }
    return PS_OK;
}

/* Fills `trips` with the best schedule's paths and orders, timed on the coarse network. */
static ps_status retime(ps_turn *turn, const ps_instance *coarse, ps_trips *trips)
{
    PS_TRY(ps_new_draft(turn));
    ps_schedule *draft = turn->draft;
    PS_TRY(ps_record_trips(turn->best->schedule, &turn->input->instance, &draft->trips,
                           turn->context));
    PS_TRY(ps_schedule_by_trips(draft, coarse, turn->context));
    return ps_record_trips(draft, coarse, trips, turn->context);
}

static ps_status improve_with(ps_turn *turn, ps_trips *trips)
{
    ps_network network;
    ps_instance coarse = turn->input->instance;
    coarse.network = &network;
    PS_TRY(coarsen(turn, &network));
    PS_TRY(retime(turn, &coarse, trips));

    /* The rounding of the delays has moved the bound about as much as the makespan. */
    ps_time gap = ps_makespan_of(turn->best) - turn->best->bounds.lower_bound;
    ps_time start = trips->makespan, factor = common_factor(turn->input->instance.network);
    ps_incumbent incumbent = {trips,
                              .lower_bound = ps_max(1, start - ps_divide_up(gap, factor) - 1)};
    ps_search_options options = {&coarse, turn->input->policy.seed, ps_work_for_gap(turn),
                                 turn->budget.deadline, .schedule_only = true};
    PS_TRY(ps_search(&options, &incumbent, &turn->scratch, turn->context));
    turn->budget.work -= incumbent.work + PS_SEARCH_LEG_WORK * 2 * (int64_t)trips->legs.count;
    if (trips->makespan == start)
        return PS_OK;
    PS_TRY(ps_new_draft(turn));
    turn->draft->trips = *trips;
    *trips = (ps_trips){0};
    PS_TRY(ps_schedule_by_trips(turn->draft, &turn->input->instance, turn->context));
    return ps_offer_draft(turn);
}

static ps_status improve(ps_turn *turn)
{
    ps_trips trips = {0};
    ps_status status = improve_with(turn, &trips);
    ps_arena_free(&trips.arena);
    return status;
}

const ps_solver ps_coarse_search_solver = {"coarse-search", applies, .improve = improve};
