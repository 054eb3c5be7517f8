/* The loop of solvers. It keeps the better schedule and the higher bound, and shares out the work
 * and the time. */
#include "solve/solve.h"

#include "base/effort.h"
#include "solve/algorithms.h"
#include "symmetry/symmetry.h"

#include <math.h>
#include <stdlib.h>

static const struct row {
    const ps_solver *solver;
    double work;
} solvers[] = {
#define SOLVER(name, work) {&(name), work},
#include "solve/solvers.def"
#undef SOLVER
};

/* When the work for all solvers is used up, each still gets its own limit divided by this. */
enum { LEAST_SHARE_DIVISOR = 3 };

enum { LEAST_ORDER = 16 }; /* of a group that `sync` uses although it could do without */

/* A turn with a deadline gets no more work than a fast machine could do by then. */
static const double MOST_WORK_PER_SECOND = 3 * PS_WORK_PER_SECOND;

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
        best->is_planned = candidate->is_planned;
    }
    if (candidate->bounds.lower_bound > best->bounds.lower_bound) {
        best->bounds = candidate->bounds;
        best->bounds.found_by = name;
    }
    best->stopped_by = candidate->stopped_by;
}

/* The time that is left goes to the solvers that apply, in proportion to their limits on work. */
static ps_budget share_of(const struct row *row, const ps_solver_input *input, ps_budget left,
                          const ps_solution *best)
{
    double all_work = row->work, now = ps_seconds();
    for (const struct row *later = row + 1; later < solvers + PS_COUNT_OF(solvers); later++)
        all_work += later->solver->applies(input, best) ? later->work : 0;
    int64_t most = ps_scale_effort(row->work, input->policy.effort);
    double seconds = (left.deadline - now) * (row->work / all_work);
    int64_t least = row->solver->plans_buffers ? most : most / LEAST_SHARE_DIVISOR;
    double work = fmin((double)ps_min(most, ps_max(left.work, least)),
                       fmax(0, seconds) * MOST_WORK_PER_SECOND);
    return (ps_budget){(int64_t)work, now + seconds};
}

static ps_status take_turn(const struct row *row, const ps_solver_input *input, ps_budget *left,
                           ps_solving *solving, ps_context *context)
{
    ps_budget allowed = share_of(row, input, *left, &solving->best);
    double start = ps_seconds();
    ps_turn turn = {input,         row->solver,     &solving->best,    allowed,
                    solving->best, &solving->arena, .context = context};
    ps_status status = row->solver->improve(&turn);
    keep_better(&solving->best, &turn.candidate, row->solver->name);
    ps_schedule_free(turn.draft);
    ps_arena_free(&turn.scratch);
    left->work -= allowed.work - turn.budget.work;
    if (status == PS_OK)
        log_turn(row->solver->name, allowed.work - turn.budget.work, start, &solving->best,
                 context);
    return status;
}

/* Takes the outcome of the user's algorithm, and any bound that it has proven. */
static void note_first_outcome(const ps_solver_input *input, ps_solving *solving, int64_t work,
                               double start, ps_context *context)
{
    ps_solution *best = &solving->best;
    ps_take_algorithms_bound(&best->bounds, &best->schedule->outcome, best->schedule_by,
                             input->has_free_paths, input->policy.pace);
    solving->unimproved = best->schedule->outcome;
    if (work == 0)
        work = ps_multiply(PS_SYNC_HOP_WORK, ps_algorithm_effort(input->policy.algorithm,
                                                                 input->shop->operations, true));
    log_turn(best->schedule_by, work, start, best, context);
}

/* Only a large instance is worth the search for symmetries. */
static ps_status find_group(const ps_solver_input *input, ps_solving *solving, ps_context *context)
{
    const ps_instance *instance = &input->instance;
    ps_random random = {0};
    int64_t work = 0;
    ps_group_search search = {instance->network,   instance->traffic, &random, &work,
                              PS_LP_SYMMETRY_WORK, &solving->arena,   context};
    bool is_worthwhile =
        input->improve && !instance->releases && input->shop->operations >= PS_HOPS_WORTH_SYMMETRY;
    if (!is_worthwhile)
        return ps_make_trivial_group(instance->network, &solving->group, &solving->arena, context);
    PS_TRY(ps_find_semiregular_group(&search, &solving->group));
    if (solving->group.generators.count > 0)
        ps_log(context, "symmetry: a group of order %u", ps_group_order(&solving->group));
    return PS_OK;
}

/* Measures the user's algorithm. If that is `sync`, its work is limited. */
static ps_status start_solving(const ps_solver_input *input, ps_budget *left, ps_solving *solving,
                               ps_context *context)
{
    ps_schedule *first = solving->best.schedule;
    double start = ps_seconds();
    int64_t work = 0;
    PS_TRY(find_group(input, solving, context));
    if (ps_is_by_plain_sync(first)) {
        ps_budget allowed = {ps_scale_effort(PS_FIRST_SYNC_WORK, fmax(1, input->policy.effort)),
                             start + (left->deadline - start) / 2};
        if (ps_group_order(input->group) >= LEAST_ORDER &&
            ps_sync_work(input->shop) > (int64_t)PS_WORK_WORTH_SYMMETRY)
            PS_TRY(ps_make_symmetric(first, &input->instance, input->group, context));
        PS_TRY(ps_limit_sync(first, &input->instance, input->group, allowed, &work, context));
    }
    PS_TRY(ps_measure(first, &input->instance, input->improve, context));
    note_first_outcome(input, solving, work, start, context);
    if (first->kind == PS_BY_TIMETABLE) /* trains of `sync` have no rounds either */
        solving->unimproved.round = 1;
    left->work -= work;
    return PS_OK;
}

ps_status ps_solve(const ps_solver_input *given, const ps_bounds *bounds, double seconds,
                   ps_solving *solving, ps_context *context)
{
    ps_solution *best = &solving->best;
    ps_solver_input input = *given;
    input.group = &solving->group;
    ps_schedule *first = calloc(1, sizeof *first);
    if (!first)
        return ps_out_of_memory(context);
    *first =
        (ps_schedule){*input.routes, *input.shop, .kind = PS_BY_POLICY, .policy = input.policy};
    *best = (ps_solution){first, ps_name_of(input.policy.algorithm), .bounds = *bounds};
    if (!ps_runs_solvers(&input))
        return PS_OK;

    PS_TRY(ps_network_is_forest(input.instance.network, &input.is_forest, context));
    ps_budget left = {ps_scale_effort(PS_SOLVING_WORK, input.policy.effort),
                      ps_seconds() + seconds};
    PS_TRY(start_solving(&input, &left, solving, context));
    for (const struct row *row = solvers; row < solvers + PS_COUNT_OF(solvers); row++) {
        if (!row->solver->applies(&input, best))
            continue;
        bool is_needed =
            row->solver->plans_buffers && !ps_fits_buffers(&input.instance, best->schedule);
        if (is_needed || ps_seconds() < left.deadline)
            PS_TRY(take_turn(row, &input, &left, solving, context));
        else
            best->stopped_by = "time-limit";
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
        note_first_outcome(input, solving, 0, start, context);
        *outcome = schedule->outcome;
        return PS_OK;
    }
    *outcome = schedule->outcome;
    if (wanted.sink || wanted.details)
        PS_TRY(ps_replay(schedule, wanted, outcome, context));
    outcome->round = solving->best.is_planned ? 0 : solving->unimproved.round;
    outcome->guarantee = solving->best.is_planned ? PS_NO_GUARANTEE : solving->unimproved.guarantee;
    outcome->stopped_by = NULL;
    return PS_OK;
}

void ps_solving_free(ps_solving *solving)
{
    ps_schedule_free(solving->best.schedule);
    ps_arena_free(&solving->arena);
    *solving = (ps_solving){0};
}
