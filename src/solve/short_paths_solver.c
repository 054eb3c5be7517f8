/* Solves the LP under limits on the paths' time. Each such LP gives paths for `sync`, and a bound
 * on the schedules that end within the limit. The limits bisect the range from the farthest pair's
 * time to that of the longest path in the unlimited LP. */
#include "base/clock.h"
#include "base/effort.h"
#include "solve/solver.h"

enum { ONE_LP_DIVISOR = 6 }; /* one LP gets the work that is left, divided by this */

static bool applies(const ps_solver_input *input, const ps_solution *best)
{
    return input->has_free_paths && ps_is_worth_improving(input, best) &&
           !ps_suits_tick_search(input, best);
}

/* The limit is too tight if the LP refutes it as a horizon, or if such paths cannot beat the
 * makespan. */
static ps_status use_lp(ps_turn *turn, const ps_lp *lp, ps_time limit, bool *too_tight)
{
    const ps_traffic *traffic = turn->input->instance.traffic;
    ps_bounds *bounds = &turn->candidate.bounds;
    bool was_open = limit >= bounds->lower_bound;
    turn->budget.work -= PS_LP_UNIT_WORK * ps_lp_work(lp);
    PS_TRY(ps_lp_raise_bound(lp, traffic, limit, bounds, turn->proofs, turn->context));
    *too_tight = (was_open && limit < bounds->lower_bound) ||
                 ps_lp_least_congestion(lp, traffic) >= ps_makespan_of(&turn->candidate);
    return ps_is_within(&turn->candidate, 0) ? PS_OK : ps_offer_routing(turn, "lp", lp);
}

static ps_status try_limit(ps_turn *turn, ps_time limit, bool *too_tight)
{
    ps_lp *lp;
    ps_status status = ps_lp_solve_within(turn->input->lp, turn->input->instance.traffic, limit,
                                          turn->budget.work / ONE_LP_DIVISOR / PS_LP_UNIT_WORK, &lp,
                                          turn->context);
    if (status == PS_OK && lp)
        status = use_lp(turn, lp, limit, too_tight);
    ps_lp_free(lp);
    return status;
}

static ps_status improve(ps_turn *turn)
{
    const ps_solution *found = &turn->candidate;
    int64_t reserve = turn->budget.work - turn->budget.work / 2;
    ps_time low = ps_lp_farthest(turn->input->lp), high = ps_lp_longest(turn->input->lp) - 1;
    for (int n = 0; n < PS_SEARCH_TIME_LIMITS && turn->budget.work > reserve; n++) {
        high = ps_min(high, ps_makespan_of(found) - 1);
        if (low > high || !ps_is_worth_improving(turn->input, found) ||
            ps_seconds() >= turn->budget.deadline)
            break;
        ps_time limit = n == 0 && high >= found->bounds.lower_bound ? high : low + (high - low) / 2;
        bool too_tight = false;
        PS_TRY(try_limit(turn, limit, &too_tight));
        if (too_tight)
            low = limit + 1;
        else
            high = limit - 1;
    }
    return PS_OK;
}

const ps_solver ps_short_paths_solver = {"short-paths", applies, improve};
