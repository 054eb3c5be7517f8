/* Runs `sync` on the paths of `shortest` and `ecmp`, so that the result never loses to them. */
#include "solve/solver.h"

static bool applies(const ps_solver_input *input, const ps_solution *best)
{
    return input->improve && !ps_is_within(best, 0);
}

/* Whatever this costs, half of the budget is left for the later solvers. */
static ps_status improve(ps_turn *turn)
{
    int64_t reserve = turn->budget.work / 2;
    PS_TRY(ps_offer_routing(turn, "shortest", turn->input->lp));
    if (turn->input->has_free_paths && !ps_is_within(&turn->candidate, 0))
        PS_TRY(ps_offer_routing(turn, "ecmp", turn->input->lp));
    turn->budget.work = ps_max(turn->budget.work, reserve);
    return PS_OK;
}

const ps_solver ps_baselines_solver = {"baselines", applies, improve};
