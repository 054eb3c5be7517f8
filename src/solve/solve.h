/* From chosen paths to the best schedule and bound that the solvers can find. */
#ifndef PS_SOLVE_H
#define PS_SOLVE_H

#include "solve/solver.h"

/* It starts as {0}. Free it whether or not solving succeeds. */
typedef struct {
    ps_solution best;
    ps_outcome unimproved; /* of the user's algorithm on the routing's paths */
    ps_group group;
    ps_arena arena; /* of the group and the proofs */
} ps_solving;

/* Whether any solver is to run. If not, the user's algorithm gives the schedule. */
static inline bool ps_runs_solvers(const ps_solver_input *input)
{
    return input->improve || input->plan_buffers;
}

/* Starts from the user's algorithm on the routing's paths, and from `bounds`, and gives each solver
 * that applies a turn, for about so many seconds in all. The schedule is left unmeasured if no
 * solver is to run. */
ps_status ps_solve(const ps_solver_input *input, const ps_bounds *bounds, double seconds,
                   ps_solving *solving, ps_context *context);

/* Replays the best schedule, unless it has been measured and nothing more is wanted. The outcome
 * keeps the round and the guarantee of the user's algorithm, since those still hold. */
ps_status ps_finish_solving(const ps_solver_input *input, ps_solving *solving,
                            ps_replay_options wanted, ps_outcome *outcome, ps_context *context);

void ps_solving_free(ps_solving *solving);

#endif
