/* Searches the time-expanded network for a shorter schedule and a higher bound; see search/. */
#include "base/effort.h"
#include "search/search.h"
#include "solve/solver.h"

static ps_status improve(ps_turn *turn)
{
    const ps_instance *instance = &turn->input->instance;
    ps_bounds *bounds = &turn->candidate.bounds;
    turn->candidate.stopped_by = "size";
    if (turn->best->schedule->shop.operations > PS_SEARCH_HOPS)
        return PS_OK;

    PS_TRY(ps_new_draft(turn));
    ps_trips *trips = &turn->draft->trips;
    PS_TRY(ps_record_trips(turn->best->schedule, instance, trips, turn->context));
    turn->budget.work -= PS_SEARCH_LEG_WORK * (int64_t)trips->legs.count;
    ps_incumbent incumbent = {trips, bounds->lower_bound, .proof = bounds->proof};
    ps_search_options options = {
        instance, turn->input->policy.seed,
        ps_suits_tick_search(turn->input, turn->best) ? turn->budget.work : ps_work_for_gap(turn),
        .deadline = turn->budget.deadline};
    PS_TRY(ps_search(&options, &incumbent, turn->proofs, turn->context));
    turn->budget.work -= incumbent.work;
    turn->candidate.stopped_by = incumbent.stopped_by;
    bounds->lower_bound = incumbent.lower_bound;
    bounds->proof = incumbent.proof;
    if (trips->makespan >= ps_makespan_of(turn->best))
        return PS_OK;
    PS_TRY(ps_schedule_by_trips(turn->draft, instance, turn->context));
    return ps_offer_draft(turn);
}

const ps_solver ps_search_solver = {"search", ps_is_worth_improving, .improve = improve};
