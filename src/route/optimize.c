/* The descent (descent.c) gets near the optimum cheaply, but nothing proves that it converges. The
 * master (master.c), which is column generation with GLPK, always converges, at a cost that grows
 * with the cube of the number of tight links. So the master solves a small LP outright, and takes
 * over a larger one when the descent is near the optimum or has stalled. Where the master would
 * cost too much, the descent goes on alone.
 *
 * However the solve ends, the flow is feasible, and the best prices prove a lower bound. */
#include "route/optimize.h"

#include "base/effort.h"
#include "route/solver.h"

#include <math.h>

/* The default limit on work, by the relative gap that is left. */
static const struct {
    double gap;
    double work;
} work_limits[] = {
    {1e-3, PS_LP_WORK_WITHIN_PER_MILLE}, {1e-2, PS_LP_WORK_WITHIN_PERCENT}, {1, PS_LP_WORK}};

enum {
    HIGH_TOLL_STEPS = 12, /* the most steps that the descent takes before it lowers its toll */
    SMALL_LP = 2000, /* demands times links, up to which the master needs no descent before it */

    /* The descent has stalled once it has made no progress for STALL_STEPS steps, and for
     * 1 / STALL_COST_DIVISOR of the master's worst cost. */
    STALL_STEPS = 16,
    STALL_COST_DIVISOR = 8,

    MASTER_WORK_RATIO = 4, /* under a given gap, the master's extra budget per unit of past work */
    RETRY_WORK_RATIO = 2,  /* the total work grows by this factor between the master's turns */
};

/* A step makes progress if it brings the descent's gap below this fraction of the gap after the
 * last step that made progress. */
static const double PROGRESS_RATIO = 0.9;

/* Relative gaps at which the LP counts as solved: by the master, and by the descent alone, which
 * converges more slowly. */
static const double MASTER_SOLVED_GAP = 1e-8, DESCENT_SOLVED_GAP = 5e-7;

/* At this gap the master takes over, since the flow then has nearly all the paths that it needs. */
static const double HANDOVER_GAP = 1e-2;

typedef struct {
    ps_flow *flow;
    const ps_lp_options *options;
    const char *stopped_by;
    ps_solver solver;
    ps_descent *descent;
    ps_master *master;
    int64_t next_master_work; /* the flow's work at which the master may have another turn */

    /* As of the descent's last step that made progress. */
    double gap_at_progress;
    int steps_since_progress;
    int64_t work_at_progress;
} solve_state;

/* Without a gap from the user, the default limits on work apply. */
static bool has_default_gap(const ps_lp_options *options)
{
    return options->gap < 0;
}

/* The default limit on work at the present gap, scaled by the option `effort`. */
static int64_t default_work_limit(const solve_state *s)
{
    size_t i = 0;
    while (i + 1 < PS_COUNT_OF(work_limits) && ps_solver_gap(&s->solver) > work_limits[i].gap)
        i++;
    return ps_scale_effort(work_limits[i].work, s->options->effort);
}

/* Whether the gap is small enough or a limit is reached. It records the limit in `stopped_by`. */
static bool should_stop(solve_state *s)
{
    double gap = ps_solver_gap(&s->solver);
    if (gap <= fmax(s->solver.target_gap, DESCENT_SOLVED_GAP))
        return true;
    if (ps_seconds() >= s->solver.deadline)
        s->stopped_by = "time-limit";
    if ((has_default_gap(s->options) && s->flow->work >= default_work_limit(s)) ||
        s->flow->work >= s->options->most_work)
        s->stopped_by = "effort";
    return s->stopped_by != NULL;
}

/* How far the gap has fallen from 1 towards the target, on a logarithmic scale. */
static double fraction_done(const ps_solver *solver)
{
    const double least_gap = 1e-30; /* keeps the logarithm finite */
    return log(fmax(ps_solver_gap(solver), least_gap)) / log(solver->target_gap);
}

static ps_status descend(solve_state *s, bool proving)
{
    PS_TRY(ps_progress(s->flow->context, "routing", fraction_done(&s->solver)));
    PS_TRY(ps_descent_step(s->descent, proving));
    s->steps_since_progress++;
    if (ps_descent_gap(s->descent) < PROGRESS_RATIO * s->gap_at_progress) {
        s->gap_at_progress = ps_descent_gap(s->descent);
        s->steps_since_progress = 0;
        s->work_at_progress = s->flow->work;
    }
    return PS_OK;
}

/* A slow descent may yet recover, and far from the optimum the number of tight links is unknown. So
 * the work without progress is measured against the master's cost if every link were tight. */
static bool has_stalled(const solve_state *s)
{
    return s->steps_since_progress >= STALL_STEPS &&
           s->flow->work - s->work_at_progress >=
               ps_master_worst_cost(s->master) / STALL_COST_DIVISOR;
}

/* The work that the master may take in one turn. Under a given gap the budget grows without bound
 * with the work so far, so the master finishes in the end. Under the default gap it is capped, but
 * once the descent has stalled the master may have all the work that the default limit leaves. */
static int64_t master_budget(const solve_state *s)
{
    const ps_lp_options *options = s->options;
    int64_t work = s->flow->work;
    int64_t base = ps_scale_effort(PS_SIMPLEX_WORK, options->effort);
    int64_t budget =
        base + (has_default_gap(options) ? ps_min(work / 2, base) : MASTER_WORK_RATIO * work);
    if (has_default_gap(options) && has_stalled(s))
        budget = ps_max(budget, default_work_limit(s) - work);
    return ps_min(budget, options->most_work - work);
}

static bool master_is_affordable(const solve_state *s)
{
    return ps_master_cost(s->master) <= master_budget(s);
}

static bool is_masters_turn(const solve_state *s)
{
    const ps_flow *flow = s->flow;
    return flow->count * flow->row_count <= SMALL_LP ||
           ps_descent_gap(s->descent) <= HANDOVER_GAP || has_stalled(s);
}

static ps_status attempt_master(solve_state *s)
{
    ps_flow *flow = s->flow;
    if (!is_masters_turn(s) || flow->work < s->next_master_work)
        return PS_OK;
    for (size_t i = 0; i < flow->count; i++)
        ps_commodity_prune(&flow->commodities[i]);
    if (master_is_affordable(s))
        PS_TRY(ps_master_minimize_congestion(s->master, flow->work + master_budget(s)));
    s->next_master_work = RETRY_WORK_RATIO * flow->work;
    return PS_OK;
}

/* Minimizes the congestion, and then the travel time if no limit was reached and that is cheap. */
static ps_status minimize(solve_state *s)
{
    ps_flow *flow = s->flow;
    /* The first bound is that of the quickest paths, which are priced already. */
    ps_solver_update_bound(&s->solver);
    ps_solver_bound_by_fixed_paths(&s->solver);
    for (int step = 0; step < HIGH_TOLL_STEPS && !is_masters_turn(s) && !should_stop(s) &&
                       master_is_affordable(s);
         step++)
        PS_TRY(descend(s, false));
    while (!should_stop(s)) {
        PS_TRY(attempt_master(s));
        if (!should_stop(s))
            PS_TRY(descend(s, true));
    }
    int64_t budget = ps_max(PS_SHORTENING_WORK, ps_min(flow->work, PS_SIMPLEX_WORK));
    budget = ps_min(budget, s->options->most_work - flow->work);
    if (!s->stopped_by && ps_master_cost(s->master) <= budget)
        PS_TRY(ps_master_minimize_travel_time(s->master, flow->work + budget));
    return PS_OK;
}

ps_status ps_optimize_flow(ps_flow *flow, const ps_lp_options *options, double deadline,
                           double *prices, const char **stopped_by)
{
    ps_arena arena = {0};
    solve_state s = {.flow = flow,
                     .options = options,
                     .gap_at_progress = INFINITY,
                     .solver = {.flow = flow,
                                .target_gap = fmax(options->gap, MASTER_SOLVED_GAP),
                                .deadline = deadline}};
    s.solver.prices = prices;
    s.descent = ps_descent_new(&s.solver, &arena);
    s.master = ps_master_new(&s.solver, &arena);
    ps_status status = arena.failed ? ps_out_of_memory(flow->context) : minimize(&s);
    *stopped_by = s.stopped_by;
    ps_arena_free(&arena);
    return status;
}
