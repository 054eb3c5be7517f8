/* Searches the time-expanded network for a shorter schedule and a higher bound; see search/. */
#include "search/search.h"
#include "solve/solver.h"

enum { LEG_WORK = 150 }; /* of turning one hop of the search's result into a schedule */

static ps_status improve(ps_turn *turn)
{
    const ps_instance *instance = &turn->input->instance;
    const ps_trips *start = &turn->best->schedule->trips;
    ps_bounds *bounds = &turn->candidate.bounds;
    turn->candidate.stopped_by = "size";
    if (start->trips.count == 0)
        return PS_OK;

    PS_TRY(ps_new_draft(turn));
    ps_trips *trips = &turn->draft->trips;
    PS_TRY(ps_trips_copy(start, trips, turn->context));
    turn->budget.work -= LEG_WORK * (int64_t)start->legs.count;
    ps_incumbent incumbent = {trips, bounds->lower_bound, .proof = bounds->proof};
    ps_search_options options = {instance, turn->input->policy.seed, turn->budget.work,
                                 turn->budget.deadline};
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

const ps_solver ps_search_solver = {"search", ps_is_worth_improving, improve};
