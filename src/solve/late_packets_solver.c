/* Raises the bound by LPs for the packets that are released last; see route/late.c. */
#include "base/effort.h"
#include "solve/solver.h"

static bool applies(const ps_solver_input *input, const ps_solution *best)
{
    return input->instance.releases && ps_is_worth_improving(input, best);
}

static ps_status improve(ps_turn *turn)
{
    int64_t allowed = turn->budget.work / PS_LP_UNIT_WORK, left = allowed;
    PS_TRY(ps_lp_bound_releases(turn->input->lp, turn->input->instance.releases,
                                ps_makespan_of(turn->best), &left, &turn->candidate.bounds,
                                turn->proofs, turn->context));
    turn->budget.work -= PS_LP_UNIT_WORK * (allowed - left);
    return PS_OK;
}

const ps_solver ps_late_packets_solver = {"late-packets", applies, .improve = improve};
