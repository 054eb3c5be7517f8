/* What the solvers share. */
#include "solve/solver.h"

#include "base/effort.h"
#include "search/search.h"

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
    bool is_plan = turn->solver->plans_buffers;
    PS_TRY(ps_measure(draft, instance, !is_plan, turn->context));
    bool is_better = draft->outcome.makespan < rival->outcome.makespan;
    if (is_plan)
        is_better =
            ps_fits_buffers(instance, draft) && (is_better || !ps_fits_buffers(instance, rival));
    if (is_better) {
        turn->candidate.schedule = draft;
        turn->candidate.is_planned = is_plan && instance->buffer;
        turn->draft = rival == turn->best->schedule ? NULL : rival;
    }
    return PS_OK;
}

ps_status ps_offer_timetable(ps_turn *turn, ps_timetable *timetable, const ps_group *group)
{
    PS_TRY(ps_new_draft(turn));
    turn->draft->timetable = *timetable;
    turn->draft->quotient.group = group && group->generators.count > 0 ? group : NULL;
    *timetable = (ps_timetable){0};
    PS_TRY(ps_schedule_by_timetable(turn->draft, &turn->input->instance, turn->context));
    return ps_offer_draft(turn);
}

ps_status ps_offer_routes(ps_turn *turn, const ps_traffic *routes)
{
    const ps_solver_input *input = turn->input;
    const ps_schedule *rival = turn->candidate.schedule;
    ps_schedule *draft = turn->draft;
    ps_time makespan = rival->outcome.makespan;
    if ((ps_is_plain_sync(&input->policy) && ps_traffic_equal(routes, input->routes)) ||
        (ps_is_by_plain_sync(rival) && ps_traffic_equal(routes, &rival->routes)))
        return PS_OK;
    ps_status status = ps_schedule_by_policy(draft, &input->instance, routes,
                                             ps_plain_sync(input->policy.seed), turn->context);
    if (status == PS_BAD_INPUT || (status == PS_OK && draft->shop.lower_bound >= makespan))
        return PS_OK; /* paths whose times overflow lose too */
    PS_TRY(status);

    ps_time bound = ps_max(draft->shop.lower_bound, turn->candidate.bounds.lower_bound);
    if (ps_sync_work(&draft->shop) > ps_max(turn->budget.work, (int64_t)PS_BASELINE_WORK) &&
        (double)(makespan - bound) <= (double)bound * PS_GAP_WORTH_A_BASELINE)
        return PS_OK;
    ps_budget allowed = {ps_max(turn->budget.work, (int64_t)PS_BASELINE_WORK),
                         turn->budget.deadline};
    int64_t work = 0;
    PS_TRY(ps_limit_sync(draft, &input->instance, input->group, allowed, &work, turn->context));
    turn->budget.work -= work;
    return ps_offer_draft(turn);
}

ps_status ps_offer_routing(ps_turn *turn, const char *routing)
{
    const ps_solver_input *input = turn->input;
    ps_routes routes;
    PS_TRY(ps_new_draft(turn));
    PS_TRY(ps_route(ps_menu_find(&ps_routings, routing), input->lp, input->instance.traffic,
                    input->policy.seed, &routes, &turn->draft->arena, turn->context));
    return ps_offer_routes(turn, &routes.traffic);
}

double ps_share_for_gap(ps_time makespan, ps_time bound)
{
    const double least_share = 0.1;
    double gap = (double)makespan / (double)bound - 1;
    return fmax(least_share, fmin(1, gap / PS_GAP_WORTH_ALL_WORK));
}

int64_t ps_work_for_gap(const ps_turn *turn)
{
    return (int64_t)((double)turn->budget.work *
                     ps_share_for_gap(ps_makespan_of(turn->best), turn->best->bounds.lower_bound));
}

bool ps_has_gap(const ps_solver_input *input, const ps_solution *best)
{
    return input->improve && !ps_is_within(best, 0);
}

bool ps_is_worth_improving(const ps_solver_input *input, const ps_solution *best)
{
    return input->improve && !ps_is_within(best, PS_GAP_WORTH_A_SEARCH);
}

bool ps_suits_tick_search(const ps_solver_input *input, const ps_solution *best)
{
    const ps_network *network = input->instance.network;
    return ps_network_is_unit(network) && best->schedule->shop.operations <= PS_SEARCH_HOPS &&
           ps_can_expand(network, ps_makespan_of(best));
}
