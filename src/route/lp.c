/* The min-congestion multicommodity flow LP, (17) to (23) in Bertsimas and Gamarnik (1999), on
 * paths.
 *
 * The descent (descent.c) gets near the optimum cheaply, but nothing proves that it converges. The
 * master (master.c), which is column generation with GLPK, always converges, at a cost that grows
 * with the cube of the number of tight links. So the master solves a small LP outright, and takes
 * over a larger one when the descent is near the optimum or has stalled. Where the master would
 * cost too much, the descent goes on alone.
 *
 * However the solve ends, the flow is feasible, and the best prices prove a lower bound. */
#include "route/lp.h"

#include "base/effort.h"
#include "route/solver.h"

#include <math.h>
#include <stdlib.h>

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

/* For the certificate's whole lengths. */
static const double LCM_OF_1_TO_22 = 232792560;
static const double MAX_TOTAL_LENGTH = 0x1p51; /* leaves room for rounding below 2^53 */

typedef struct {
    ps_lp *lp;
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
    return ps_scale_effort(work_limits[i].work, s->lp->options.effort);
}

/* Whether the gap is small enough or a limit is reached. It records the limit in `stopped_by`. */
static bool should_stop(solve_state *s)
{
    double gap = ps_solver_gap(&s->solver);
    if (gap <= fmax(s->solver.target_gap, DESCENT_SOLVED_GAP))
        return true;
    if (ps_seconds() >= s->solver.deadline)
        s->lp->stopped_by = "time-limit";
    if ((has_default_gap(&s->lp->options) && s->lp->flow.work >= default_work_limit(s)) ||
        s->lp->flow.work >= s->lp->options.most_work)
        s->lp->stopped_by = "effort";
    return s->lp->stopped_by != NULL;
}

/* How far the gap has fallen from 1 towards the target, on a logarithmic scale. */
static double fraction_done(const ps_solver *solver)
{
    const double least_gap = 1e-30; /* keeps the logarithm finite */
    return log(fmax(ps_solver_gap(solver), least_gap)) / log(solver->target_gap);
}

static ps_status descend(solve_state *s, bool proving)
{
    PS_TRY(ps_progress(s->lp->flow.context, "routing", fraction_done(&s->solver)));
    PS_TRY(ps_descent_step(s->descent, proving));
    s->steps_since_progress++;
    if (ps_descent_gap(s->descent) < PROGRESS_RATIO * s->gap_at_progress) {
        s->gap_at_progress = ps_descent_gap(s->descent);
        s->steps_since_progress = 0;
        s->work_at_progress = s->lp->flow.work;
    }
    return PS_OK;
}

/* A slow descent may yet recover, and far from the optimum the number of tight links is unknown. So
 * the work without progress is measured against the master's cost if every link were tight. */
static bool has_stalled(const solve_state *s)
{
    return s->steps_since_progress >= STALL_STEPS &&
           s->lp->flow.work - s->work_at_progress >=
               ps_master_worst_cost(s->master) / STALL_COST_DIVISOR;
}

/* The work that the master may take in one turn. Under a given gap the budget grows without bound
 * with the work so far, so the master finishes in the end. Under the default gap it is capped, but
 * once the descent has stalled the master may have all the work that the default limit leaves. */
static int64_t master_budget(const solve_state *s)
{
    const ps_lp_options *options = &s->lp->options;
    int64_t work = s->lp->flow.work;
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
    const ps_flow *flow = &s->lp->flow;
    return flow->count * flow->network->link_count <= SMALL_LP ||
           ps_descent_gap(s->descent) <= HANDOVER_GAP || has_stalled(s);
}

static ps_status attempt_master(solve_state *s)
{
    ps_flow *flow = &s->lp->flow;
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
    ps_flow *flow = &s->lp->flow;
    /* The first bound is that of the quickest paths, which are priced already. */
    ps_solver_update_bound(&s->solver);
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
    budget = ps_min(budget, s->lp->options.most_work - flow->work);
    if (!s->lp->stopped_by && ps_master_cost(s->master) <= budget)
        PS_TRY(ps_master_minimize_travel_time(s->master, flow->work + budget));
    return PS_OK;
}

/* Makes the certificate: scales the prices, rounds them to whole numbers, and prices the flow under
 * them. The scale makes the longest link's length a multiple of every number from 1 to 22, so that
 * prices in simple ratios stay exact. A smaller scale is used where needed to keep every distance
 * below 2^53, so that the distances are exact too. */
static ps_status certify(ps_lp *lp, const double *prices)
{
    ps_flow *flow = &lp->flow;
    uint32_t links = flow->network->link_count;
    double longest = 0, max_service = 0, total_length = 0;
    for (uint32_t e = 0; e < links; e++) {
        longest = fmax(longest, prices[e] * flow->service[e]);
        max_service = fmax(max_service, flow->service[e]);
        total_length += prices[e] * flow->service[e];
    }
    double scale = fmin(LCM_OF_1_TO_22 * max_service / longest, MAX_TOTAL_LENGTH / total_length);
    int64_t divisor = 0;
    for (uint32_t e = 0; e < links; e++) {
        lp->lengths[e] = flow->network->links[e].failed ? 0 : llround(prices[e] * scale);
        divisor = ps_gcd(lp->lengths[e], divisor);
    }
    for (uint32_t e = 0; e < links; e++) {
        lp->lengths[e] /= ps_max(divisor, 1);
        flow->length[e] = (double)lp->lengths[e] * flow->service[e];
    }
    return ps_flow_price(flow, 0, 1, false);
}

static ps_status solve(ps_lp *lp, ps_arena *scratch, double start)
{
    ps_flow *flow = &lp->flow;
    const ps_lp_options *options = &lp->options;
    solve_state s = {.lp = lp,
                     .gap_at_progress = INFINITY,
                     .solver = {.flow = flow,
                                .target_gap = fmax(options->gap, MASTER_SOLVED_GAP),
                                .deadline = start + options->time_limit}};
    PS_NEW(&lp->arena, lp->lengths, flow->network->link_count);
    PS_NEW(&lp->arena, lp->quickest, flow->count);
    PS_NEW(scratch, s.solver.prices, flow->network->link_count);
    s.descent = ps_descent_new(&s.solver, scratch);
    s.master = ps_master_new(&s.solver, scratch);
    if (lp->arena.failed || scratch->failed)
        return ps_out_of_memory(flow->context);
    for (size_t i = 0; i < flow->count; i++)
        lp->quickest[i] = (ps_time)flow->commodities[i].distance;

    if (options->skip || ps_traffic_is_routed(flow->traffic)) {
        /* Nothing is optimized. For fixed paths, a price on the busiest link alone is optimal. */
        uint32_t busiest = 0;
        for (uint32_t e = 0; e < flow->network->link_count; e++)
            busiest = flow->load[e] > flow->load[busiest] ? e : busiest;
        s.solver.prices[busiest] = 1;
    } else {
        PS_TRY(minimize(&s));
    }
    for (size_t i = 0; i < flow->count; i++)
        ps_commodity_prune(&flow->commodities[i]);
    ps_flow_count_loads(flow);
    return certify(lp, s.solver.prices);
}

ps_status ps_lp_solve(const ps_network *network, const ps_traffic *traffic,
                      const ps_lp_options *options, ps_lp **lp, ps_context *context)
{
    double start = ps_seconds();
    *lp = calloc(1, sizeof **lp);
    if (!*lp)
        return ps_out_of_memory(context);
    (*lp)->options = *options;
    PS_TRY(ps_flow_init(&(*lp)->flow, network, traffic, options->limit, context));
    ps_arena scratch = {0};
    ps_status status = solve(*lp, &scratch, start);
    ps_arena_free(&scratch);
    return status;
}

ps_status ps_lp_solve_within(const ps_lp *lp, const ps_traffic *traffic, ps_time time,
                             int64_t most_work, ps_lp **limited, ps_context *context)
{
    const ps_network *network = lp->flow.network;
    ps_lp_options options = lp->options;
    uint32_t most_hops = options.limit.hops > 0 ? options.limit.hops : network->node_count;
    options.most_work = most_work;
    if (ps_network_is_unit(network)) /* time equals hops, and a hop-limited search never gives up */
        options.limit.hops = (uint32_t)ps_min(time, most_hops);
    else
        options.limit.time = time;
    ps_status status = ps_lp_solve(network, traffic, &options, limited, context);
    if (!*limited || !(*limited)->flow.gave_up)
        return status;
    ps_lp_free(*limited);
    *limited = NULL;
    return PS_OK;
}

int64_t ps_lp_work(const ps_lp *lp)
{
    return lp->flow.work;
}

ps_time ps_lp_farthest(const ps_lp *lp)
{
    ps_time farthest = 0;
    for (size_t i = 0; i < lp->flow.count; i++)
        farthest = ps_max(farthest, lp->quickest[i]);
    return farthest;
}

ps_time ps_lp_longest(const ps_lp *lp)
{
    double longest = 0;
    for (size_t i = 0; i < lp->flow.count; i++)
        for (const ps_path *path = lp->flow.commodities[i].paths; path; path = path->next)
            longest = fmax(longest, ps_path_length(path->links, path->hops, lp->flow.time));
    return (ps_time)longest;
}

void ps_lp_free(ps_lp *lp)
{
    if (!lp)
        return;
    ps_flow_free(&lp->flow);
    ps_arena_free(&lp->arena);
    free(lp);
}
