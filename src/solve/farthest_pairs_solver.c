/* Raises the bound by LPs for the farthest pairs alone; see route/farthest.c. */
#include "base/effort.h"
#include "solve/solver.h"

static bool applies(const ps_solver_input *input, const ps_solution *best)
{
    return ps_has_gap(input, best) && !ps_suits_tick_search(input, best);
}

static ps_status improve(ps_turn *turn)
{
    int64_t allowed = turn->budget.work / PS_LP_UNIT_WORK, left = allowed;
    PS_TRY(ps_lp_bound_farthest(turn->input->lp, turn->input->instance.traffic,
                                ps_makespan_of(turn->best), &left, &turn->candidate.bounds,
                                turn->proofs, turn->context));
    turn->budget.work -= PS_LP_UNIT_WORK * (allowed - left);
    return PS_OK;
}

const ps_solver ps_farthest_pairs_solver = {"farthest-pairs", applies, .improve = improve};
