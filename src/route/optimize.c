/* Three methods work on the flow in turn:
 *
 * 1. The exponential descent (descent.c) gets within a few percent cheaply.
 * 2. The method of multipliers (lagrangian.c) goes on from there, usually to the optimum.
 * 3. The master (master.c), which is column generation with GLPK, always converges, and ends at an
 *    exact vertex. But its cost grows with the cube of the number of tight links. So it has a turn
 *    only if it would cost less than the work so far, or if the others stall.
 *
 * However the solve ends, the flow is feasible, and the best prices prove a lower bound. */
#include "route/optimize.h"

#include "base/effort.h"
#include "route/flow_solver.h"

#include <math.h>

/* The default limit on work, by the relative gap that is left. */
static const struct {
    double gap;
    double work;
} work_limits[] = {
    {1e-3, PS_LP_WORK_WITHIN_PER_MILLE}, {1e-2, PS_LP_WORK_WITHIN_PERCENT}, {1, PS_LP_WORK}};

enum {
    HIGH_TOLL_STEPS = 12, /* the most steps that the descent takes before it lowers its toll */
    LOW_TOLL_STEPS = 2,   /* the fewest that it takes after that, so that its prices settle */
    SMALL_LP = 2000, /* demands times rows, up to which the master needs no descent before it */

    /* The descent hands over once it has made no progress for this many steps. */
    DESCENT_STALL_STEPS = 8,

    /* The method of multipliers has stalled once it has made no progress for STALL_STEPS steps, and
     * for 1 / STALL_COST_DIVISOR of the master's worst cost. */
    STALL_STEPS = 16,
    STALL_COST_DIVISOR = 8,

    STALLED_WORK_RATIO = 4,  /* under a given gap, the master's budget per unit of past work */
    RETRY_WORK_RATIO = 2,    /* the total work grows by this factor between the master's turns */
    CHEAP_MASTER = 10000000, /* at this estimated cost, the master follows the high toll at once */
    COST_MARGIN = 2,         /* the master's budget must be this many times its estimated cost */
};

/* A step makes progress if it brings the gap below this fraction of the gap after the last step
 * that made progress. */
static const double PROGRESS_RATIO = 0.9;

/* The relative gap at which the LP counts as solved. From there the work goes on towards EXACT_GAP,
 * but only until it has grown by FINISHING_RATIO. */
static const double SOLVED_GAP = 5e-7, EXACT_GAP = 1e-8, FINISHING_RATIO = 1.5;

/* The descent's estimated gaps at which it lowers its toll, and at which it hands over. */
static const double HIGH_TOLL_GAP = 0.01, HANDOVER_GAP = 0.1;

/* From this gap on, the flow has nearly all the paths that the master needs. */
static const double MASTER_GAP = 1e-5;

typedef struct {
    ps_flow *flow;
    const ps_lp_options *options;
    const char *stopped_by;
    ps_flow_solver solver;
    ps_descent *descent;
    ps_lagrangian *lagrangian;
    ps_master *master;
    int64_t next_master_work; /* the flow's work at which the master may have another turn */
    int64_t work_when_solved; /* or 0 while the gap is above SOLVED_GAP */

    /* As of the last step that made progress. */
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
    while (i + 1 < PS_COUNT_OF(work_limits) && ps_flow_solver_gap(&s->solver) > work_limits[i].gap)
        i++;
    return ps_scale_effort(work_limits[i].work, s->options->effort);
}

/* Whether the gap is small enough or a limit is reached. It records the limit in `stopped_by`. */
static bool should_stop(solve_state *s)
{
    double gap = ps_flow_solver_gap(&s->solver);
    int64_t work = s->flow->work;
    if (gap <= s->solver.target_gap)
        return true;
    const char *limit = NULL;
    if (ps_seconds() >= s->solver.deadline)
        limit = "time-limit";
    if ((has_default_gap(s->options) && work >= default_work_limit(s)) ||
        work >= s->options->most_work)
        limit = "effort";
    if (gap > SOLVED_GAP) {
        s->stopped_by = limit;
        return limit != NULL;
    }
    if (s->work_when_solved == 0)
        s->work_when_solved = work;
    return limit || (double)work >= FINISHING_RATIO * (double)s->work_when_solved;
}

/* Says how far the gap has fallen from 1 towards the target, on a logarithmic scale. */
static ps_status report_progress(const solve_state *s)
{
    const double least_gap = 1e-30; /* keeps the logarithm finite */
    double done = log(fmax(ps_flow_solver_gap(&s->solver), least_gap)) / log(s->solver.target_gap);
    return ps_progress(s->flow->context, "routing", done);
}

static void note_step(solve_state *s, double gap)
{
    s->steps_since_progress++;
    if (gap < PROGRESS_RATIO * s->gap_at_progress) {
        s->gap_at_progress = gap;
        s->steps_since_progress = 0;
        s->work_at_progress = s->flow->work;
    }
}

static ps_status descend(solve_state *s, bool proving)
{
    PS_TRY(report_progress(s));
    PS_TRY(ps_descent_step(s->descent, proving));
    note_step(s, ps_descent_gap(s->descent));
    return PS_OK;
}

/* Slow progress may yet recover, and far from the optimum the number of tight links is unknown. So
 * the work without progress is measured against the master's cost if every link were tight. */
static bool has_stalled(const solve_state *s)
{
    return s->steps_since_progress >= STALL_STEPS &&
           s->flow->work - s->work_at_progress >=
               ps_master_worst_cost(s->master) / STALL_COST_DIVISOR;
}

/* The work that the master may take in one turn. It grows with the work so far, so under a given
 * gap the master finishes in the end. After a stall it gets what the other methods would waste. */
static int64_t master_budget(const solve_state *s)
{
    const ps_lp_options *options = s->options;
    int64_t work = s->flow->work,
            budget = ps_max(work, ps_scale_effort(PS_SIMPLEX_WORK, options->effort));
    if (s->work_when_solved > 0)
        budget = ps_max(budget - work / 2, PS_SIMPLEX_WORK);
    else if (has_stalled(s))
        budget = ps_max(budget, has_default_gap(options) ? default_work_limit(s) - work
                                                         : STALLED_WORK_RATIO * work);
    return ps_min(budget, options->most_work - work);
}

/* Does nothing unless the master is likely to finish within the budget. */
static ps_status run_master(solve_state *s, int64_t budget)
{
    ps_flow *flow = s->flow;
    if (ps_master_cost(s->master) > budget / COST_MARGIN)
        return PS_OK;
    PS_TRY(ps_master_minimize_congestion(s->master, flow->work + budget));
    s->next_master_work = RETRY_WORK_RATIO * flow->work;
    return PS_OK;
}

static ps_status attempt_master(solve_state *s)
{
    if (should_stop(s) || s->flow->work < s->next_master_work)
        return PS_OK;
    return run_master(s, master_budget(s));
}

/* A high toll keeps paths short, and where few links are tight it leaves the optimum where it is.
 * Those are also the LPs that the master can afford. */
static ps_status descend_with_high_toll(solve_state *s)
{
    for (int step = 0;
         step < HIGH_TOLL_STEPS && ps_descent_gap(s->descent) > HIGH_TOLL_GAP && !should_stop(s) &&
         (double)ps_master_cost(s->master) <= PS_LAST_SIMPLEX_WORK / COST_MARGIN;
         step++)
        PS_TRY(descend(s, false));
    return PS_OK;
}

static ps_status descend_with_low_toll(solve_state *s)
{
    s->gap_at_progress = INFINITY;
    for (int step = 0; !should_stop(s); step++) {
        if (step >= LOW_TOLL_STEPS && (ps_descent_gap(s->descent) <= HANDOVER_GAP ||
                                       s->steps_since_progress >= DESCENT_STALL_STEPS))
            break;
        PS_TRY(descend(s, true));
    }
    return PS_OK;
}

static ps_status converge(solve_state *s)
{
    s->gap_at_progress = INFINITY;
    ps_lagrangian_start(s->lagrangian, ps_descent_prices(s->descent));
    while (!should_stop(s)) {
        PS_TRY(report_progress(s));
        PS_TRY(ps_lagrangian_step(s->lagrangian));
        note_step(s, ps_flow_solver_gap(&s->solver));
        if (ps_flow_solver_gap(&s->solver) <= MASTER_GAP || has_stalled(s) ||
            ps_master_worst_cost(s->master) <= s->flow->work)
            PS_TRY(attempt_master(s));
    }
    return PS_OK;
}

/* Before the default limit ends the work, the master gets a long turn if it may finish in that. */
static ps_status give_master_last_turn(solve_state *s)
{
    if (!s->stopped_by || !has_default_gap(s->options) || ps_seconds() >= s->solver.deadline)
        return PS_OK;
    int64_t budget = ps_min(ps_scale_effort(PS_LAST_SIMPLEX_WORK, s->options->effort),
                            s->options->most_work - s->flow->work);
    PS_TRY(run_master(s, budget));
    if (ps_flow_solver_gap(&s->solver) <= SOLVED_GAP)
        s->stopped_by = NULL;
    return PS_OK;
}

/* Lowers the travel time without raising the congestion, if no limit was reached and that is cheap.
 */
static ps_status shorten(solve_state *s)
{
    ps_flow *flow = s->flow;
    int64_t budget =
        ps_min(ps_max(PS_SHORTENING_WORK, flow->work / 2), s->options->most_work - flow->work);
    if (s->stopped_by || ps_master_cost(s->master) > budget)
        return PS_OK;
    return ps_master_minimize_travel_time(s->master, flow->work + budget);
}

static ps_status minimize(solve_state *s)
{
    /* The first bound is that of the quickest paths, which are priced already. */
    ps_flow_solver_update_bound(&s->solver);
    ps_flow_solver_bound_by_fixed_paths(&s->solver);
    bool is_small = s->flow->count * s->flow->row_count <= SMALL_LP;
    if (!is_small)
        PS_TRY(descend_with_high_toll(s));
    if ((is_small || ps_descent_gap(s->descent) <= HIGH_TOLL_GAP) &&
        ps_master_cost(s->master) <= CHEAP_MASTER)
        PS_TRY(attempt_master(s));
    PS_TRY(descend_with_low_toll(s));
    PS_TRY(converge(s));
    PS_TRY(give_master_last_turn(s));
    return shorten(s);
}

ps_status ps_optimize_flow(ps_flow *flow, const ps_lp_options *options, double deadline,
                           double *prices, const char **stopped_by)
{
    ps_arena arena = {0};
    solve_state s = {.flow = flow,
                     .options = options,
                     .gap_at_progress = INFINITY,
                     .solver = {.flow = flow,
                                .target_gap = fmax(options->gap, EXACT_GAP),
                                .deadline = deadline}};
    s.solver.prices = prices;
    s.descent = ps_descent_new(&s.solver, &arena);
    s.lagrangian = ps_lagrangian_new(&s.solver, &arena);
    s.master = ps_master_new(&s.solver, &arena);
    ps_status status = arena.failed ? ps_out_of_memory(flow->context) : minimize(&s);
    for (size_t i = 0; i < flow->count && status == PS_OK; i++)
        ps_commodity_prune(&flow->commodities[i]);
    *stopped_by = s.stopped_by;
    ps_arena_free(&arena);
    return status;
}
