/* What the solvers share. */
#include "solve/solver.h"

#include "base/effort.h"
#include "schedule/algorithms.h"
#include "search/search.h"
#include "solve/algorithms.h"

#include <math.h>
#include <stdlib.h>

ps_status ps_new_draft(ps_turn *turn)
{
    ps_schedule_free(turn->draft);
    turn->draft = calloc(1, sizeof *turn->draft);
    return turn->draft ? PS_OK : ps_out_of_memory(turn->context);
}

ps_status ps_offer_draft(ps_turn *turn)
{
    const ps_instance *instance = &turn->input->instance;
    ps_schedule *draft = turn->draft, *rival = turn->candidate.schedule;
    bool is_plan = draft->kind == PS_BY_TIMETABLE || draft->policy.buffer;
    bool keep_trips =
        !is_plan && draft->trips.trips.count == 0 && draft->shop.operations <= PS_SEARCH_HOPS;
    PS_TRY(ps_measure(draft, instance, keep_trips, turn->context));
    if (draft->outcome.makespan < rival->outcome.makespan ||
        (is_plan && ps_fits_buffers(instance, draft) && !ps_fits_buffers(instance, rival))) {
        turn->candidate.schedule = draft;
        turn->draft = rival == turn->best->schedule ? NULL : rival;
    }
    return PS_OK;
}

ps_schedule_options ps_plain_sync(const ps_solver_input *input)
{
    return (ps_schedule_options){ps_algorithms.rows, .time_limit = INFINITY,
                                 .seed = input->policy.seed};
}

bool ps_is_by_plain_sync(const ps_schedule *schedule)
{
    return schedule->kind == PS_BY_POLICY && schedule->policy.algorithm == ps_algorithms.rows &&
           schedule->policy.round == 0;
}

/* The paths are not scheduled if they are sure to lose, or if that would take long and could gain
 * little. */
ps_status ps_offer_routing(ps_turn *turn, const char *routing, const ps_lp *lp)
{
    const ps_solver_input *input = turn->input;
    const ps_schedule *rival = turn->candidate.schedule;
    ps_time makespan = rival->outcome.makespan;
    ps_routes routes;
    PS_TRY(ps_new_draft(turn));
    ps_schedule *draft = turn->draft;
    PS_TRY(ps_route(ps_menu_find(&ps_routings, routing), lp, input->instance.traffic,
                    input->policy.seed, &routes, &draft->arena, turn->context));
    if (ps_is_by_plain_sync(rival) && ps_traffic_equal(&routes.traffic, &rival->routes))
        return PS_OK;
    ps_traffic paths = routes.traffic;
    if (lp != input->lp) /* the paths may point into an LP that is about to be freed */
        PS_TRY(ps_traffic_copy(&routes.traffic, &paths, &draft->arena, turn->context));
    ps_status status =
        ps_schedule_by_policy(draft, &input->instance, &paths, ps_plain_sync(input), turn->context);
    if (status == PS_BAD_INPUT || (status == PS_OK && draft->shop.lower_bound >= makespan))
        return PS_OK; /* paths whose times overflow lose too */
    PS_TRY(status);

    int64_t work = ps_multiply(PS_SYNC_HOP_WORK, ps_sync_hops(&draft->shop));
    ps_time bound = ps_max(draft->shop.lower_bound, turn->candidate.bounds.lower_bound);
    if (work > ps_max(turn->budget.work, (int64_t)PS_SEARCH_WORK) &&
        (double)(makespan - bound) <= (double)bound * PS_GAP_WORTH_A_BASELINE)
        return PS_OK;
    turn->budget.work = ps_max(0, turn->budget.work - work);
    return ps_offer_draft(turn);
}

bool ps_is_worth_improving(const ps_solver_input *input, const ps_solution *best)
{
    return input->improve && !ps_is_within(best, PS_GAP_WORTH_A_SEARCH);
}

bool ps_suits_tick_search(const ps_solver_input *input, const ps_solution *best)
{
    const ps_network *network = input->instance.network;
    return ps_network_is_unit(network) && best->schedule->trips.trips.count > 0 &&
           ps_can_expand(network, ps_makespan_of(best));
}
