/* The loop of solvers. It keeps the better schedule and the higher bound, and shares out the work
 * and the time. */
#include "solve/solve.h"

#include "base/clock.h"
#include "base/effort.h"
#include "solve/algorithms.h"

#include <stdlib.h>

static const struct row {
    const ps_solver *solver;
    int divisor;
} solvers[] = {
#define SOLVER(name, divisor) {&(name), divisor},
#include "solve/solvers.def"
#undef SOLVER
};

static void log_turn(const char *name, int64_t work, double start, const ps_solution *best,
                     ps_context *context)
{
    ps_log(context, "%s: work %.3g, %.3f s, makespan %lld, bound %lld", name, (double)work,
           ps_seconds() - start, (long long)ps_makespan_of(best),
           (long long)best->bounds.lower_bound);
}

static void keep_better(ps_solution *best, const ps_solution *candidate, const char *name)
{
    if (candidate->schedule != best->schedule) {
        ps_schedule_free(best->schedule);
        best->schedule = candidate->schedule;
        best->schedule_by = name;
    }
    if (candidate->bounds.lower_bound > best->bounds.lower_bound) {
        best->bounds = candidate->bounds;
        best->bounds.found_by = name;
    }
    best->stopped_by = candidate->stopped_by;
}

static ps_status take_turn(const struct row *row, const ps_solver_input *input, ps_budget *budget,
                           ps_solving *solving, ps_context *context)
{
    int64_t allowed = budget->work / row->divisor;
    double start = ps_seconds();
    ps_turn turn = {input,         &solving->best,   {allowed, budget->deadline},
                    solving->best, &solving->proofs, .context = context};
    ps_status status = row->solver->improve(&turn);
    keep_better(&solving->best, &turn.candidate, row->solver->name);
    ps_schedule_free(turn.draft);
    ps_arena_free(&turn.scratch);
    budget->work -= allowed - turn.budget.work;
    if (status == PS_OK)
        log_turn(row->solver->name, allowed - turn.budget.work, start, &solving->best, context);
    return status;
}

/* Takes the outcome of the user's algorithm, and any bound that it has proven. */
static void note_first_outcome(const ps_solver_input *input, ps_solving *solving, double start,
                               ps_context *context)
{
    ps_solution *best = &solving->best;
    ps_take_algorithms_bound(&best->bounds, &best->schedule->outcome, best->schedule_by,
                             input->has_free_paths, input->policy.pace);
    solving->unimproved = best->schedule->outcome;
    log_turn(best->schedule_by,
             ps_multiply(PS_SYNC_HOP_WORK, ps_algorithm_effort(input->policy.algorithm,
                                                               input->shop->operations, true)),
             start, best, context);
}

ps_status ps_solve(const ps_solver_input *input, const ps_bounds *bounds, ps_solving *solving,
                   ps_context *context)
{
    ps_solution *best = &solving->best;
    ps_schedule *first = calloc(1, sizeof *first);
    if (!first)
        return ps_out_of_memory(context);
    *first = (ps_schedule){*input->routes, *input->shop, PS_BY_POLICY, .policy = input->policy};
    *best = (ps_solution){first, ps_name_of(input->policy.algorithm), .bounds = *bounds};
    if (!ps_runs_solvers(input))
        return PS_OK;

    double start = ps_seconds();
    bool keep_trips = input->improve && first->shop.operations <= PS_SEARCH_HOPS;
    PS_TRY(ps_measure(first, &input->instance, keep_trips, context));
    note_first_outcome(input, solving, start, context);
    ps_budget budget = {ps_scale_effort(PS_SEARCH_WORK, input->policy.effort),
                        ps_seconds() + input->policy.time_limit};
    for (const struct row *row = solvers; row < solvers + PS_COUNT_OF(solvers); row++) {
        if (!row->solver->applies(input, best))
            continue;
        PS_TRY(take_turn(row, input, &budget, solving, context));
        solving->is_planned = best->schedule_by == ps_timetable_solver.name;
    }
    if (ps_is_within(best, 0))
        best->stopped_by = NULL;
    return PS_OK;
}

ps_status ps_finish_solving(const ps_solver_input *input, ps_solving *solving,
                            ps_replay_options wanted, ps_outcome *outcome, ps_context *context)
{
    ps_schedule *schedule = solving->best.schedule;
    if (!ps_runs_solvers(input)) {
        double start = ps_seconds();
        PS_TRY(ps_replay(schedule, wanted, &schedule->outcome, context));
        note_first_outcome(input, solving, start, context);
        *outcome = schedule->outcome;
        return PS_OK;
    }
    *outcome = schedule->outcome;
    if (wanted.sink || wanted.details)
        PS_TRY(ps_replay(schedule, wanted, outcome, context));
    outcome->round = solving->is_planned ? 0 : solving->unimproved.round;
    outcome->guarantee = solving->is_planned ? PS_NO_GUARANTEE : solving->unimproved.guarantee;
    outcome->stopped_by = NULL;
    return PS_OK;
}

void ps_solving_free(ps_solving *solving)
{
    ps_schedule_free(solving->best.schedule);
    ps_arena_free(&solving->proofs);
    *solving = (ps_solving){0};
}
