/* The flow LP. The descent gets near the optimum cheaply, but nothing proves that it converges.
 * GLPK's column generation always does, at a cost that grows with the cube of the tight links. So
 * GLPK solves a small LP outright, and takes over a larger one when the descent is near the optimum
 * or has stopped gaining. Where GLPK would cost too much, the descent goes on alone. */
#include "route/lp.h"

#include "base/effort.h"
#include "route/solver.h"

#include <math.h>
#include <stdlib.h>

/* The default limit on work, by the relative gap that is left. */
static const struct {
    double gap;
    double work;
} efforts[] = {
    {1e-3, PS_LP_WORK_WITHIN_PER_MILLE}, {1e-2, PS_LP_WORK_WITHIN_PERCENT}, {1, PS_LP_WORK}};

enum {
    HIGH_TOLL_STEPS = 12,
    SMALL_LP = 2000,    /* pairs times links, up to which GLPK needs no descent before it */
    STALLED_STEPS = 16, /* without a gain, at least, before the descent counts as stalled */
    PATIENCE = 8,       /* and the wasted work must be one part in this many of GLPK's worst */
};

/* A step gains if it brings the descent's gap below this share of the gap at the last gain. */
static const double GAIN = 0.9;

/* Relative gaps at which the LP counts as solved: by GLPK, and by the descent alone, which
 * converges more slowly. */
static const double EXACT_GAP = 1e-8, OPTIMAL_GAP = 5e-7;
static const double MASTER_GAP = 1e-2; /* from here on, the paths in use are nearly all it needs */

typedef struct {
    ps_lp *lp;
    ps_solver solver;
    ps_descent *descent;
    ps_master *master;
    int64_t next_attempt; /* the work at which GLPK gets another turn */
    double gap_at_gain;
    int steps_since_gain;
    int64_t work_at_gain;
} search;

/* The work at which the default effort ends the search, at the present gap. */
static int64_t effort_limit(const search *s)
{
    size_t i = 0;
    while (i + 1 < PS_COUNT_OF(efforts) && ps_solver_gap(&s->solver) > efforts[i].gap)
        i++;
    return ps_scale_effort(efforts[i].work, s->lp->options.effort);
}

static bool has_ended(search *s)
{
    double gap = ps_solver_gap(&s->solver);
    if (gap <= fmax(s->solver.target, OPTIMAL_GAP))
        return true;
    if (ps_seconds() >= s->solver.deadline)
        s->lp->stopped_by = "time-limit";
    if ((s->lp->options.gap < 0 && s->lp->flow.work >= effort_limit(s)) ||
        s->lp->flow.work >= s->lp->options.most_work)
        s->lp->stopped_by = "effort";
    return s->lp->stopped_by != NULL;
}

static ps_status descend(search *s, bool proving)
{
    double done = log(fmax(ps_solver_gap(&s->solver), 1e-30)) / log(s->solver.target);
    PS_TRY(ps_progress(s->lp->flow.context, "routing", done));
    PS_TRY(ps_descent_step(s->descent, proving));
    s->steps_since_gain++;
    if (ps_descent_gap(s->descent) < GAIN * s->gap_at_gain) {
        s->gap_at_gain = ps_descent_gap(s->descent);
        s->steps_since_gain = 0;
        s->work_at_gain = s->lp->flow.work;
    }
    return PS_OK;
}

/* The descent may yet recover, and far from the optimum nobody knows how many links will be tight.
 * So it has stalled only once it has wasted a fair share of what GLPK could cost at worst. */
static bool has_stalled(const search *s)
{
    return s->steps_since_gain >= STALLED_STEPS &&
           s->lp->flow.work - s->work_at_gain >= ps_master_worst_cost(s->master) / PATIENCE;
}

/* Without an effort limit GLPK's share grows with the descent's, so it does finish in the end. With
 * one, it may have all the work that a stalled descent would waste. */
static int64_t master_budget(const search *s)
{
    const ps_lp_options *options = &s->lp->options;
    int64_t work = s->lp->flow.work, first = ps_scale_effort(PS_SIMPLEX_WORK, options->effort);
    int64_t share = first + (options->gap >= 0 ? 4 * work : ps_min(work / 2, first));
    if (options->gap < 0 && has_stalled(s))
        share = ps_max(share, effort_limit(s) - work);
    return ps_min(share, options->most_work - work);
}

static bool master_is_affordable(const search *s)
{
    return ps_master_cost(s->master) <= master_budget(s);
}

static bool is_masters_turn(const search *s)
{
    const ps_flow *flow = &s->lp->flow;
    return flow->count * flow->network->link_count <= SMALL_LP ||
           ps_descent_gap(s->descent) <= MASTER_GAP || has_stalled(s);
}

static ps_status attempt_master(search *s)
{
    ps_flow *flow = &s->lp->flow;
    if (!is_masters_turn(s) || flow->work < s->next_attempt)
        return PS_OK;
    for (size_t i = 0; i < flow->count; i++)
        ps_commodity_prune(&flow->commodities[i]);
    if (master_is_affordable(s))
        PS_TRY(ps_master_balance(s->master, flow->work + master_budget(s)));
    s->next_attempt = 2 * flow->work;
    return PS_OK;
}

static ps_status minimize(search *s)
{
    ps_flow *flow = &s->lp->flow;
    /* The first bound is that of the quickest paths, which are priced already. */
    ps_solver_note_bound(&s->solver);
    for (int step = 0;
         step < HIGH_TOLL_STEPS && !is_masters_turn(s) && !has_ended(s) && master_is_affordable(s);
         step++)
        PS_TRY(descend(s, false));
    while (!has_ended(s)) {
        PS_TRY(attempt_master(s));
        if (!has_ended(s))
            PS_TRY(descend(s, true));
    }
    int64_t budget = ps_max(PS_SHORTENING_WORK, ps_min(flow->work, PS_SIMPLEX_WORK));
    budget = ps_min(budget, s->lp->options.most_work - flow->work);
    if (!s->lp->stopped_by && ps_master_cost(s->master) <= budget)
        PS_TRY(ps_master_shorten(s->master, flow->work + budget));
    return PS_OK;
}

/* Turns prices into whole lengths. The scale is a multiple of 1 to 22, so that simple fractions
 * stay exact, but keeps every distance below 2^53, so that the search is exact too. */
static ps_status certify(ps_lp *lp, const double *prices)
{
    ps_flow *flow = &lp->flow;
    uint32_t links = flow->network->link_count;
    double longest = 0, slowest = 0, sum = 0;
    for (uint32_t e = 0; e < links; e++) {
        longest = fmax(longest, prices[e] * flow->service[e]);
        slowest = fmax(slowest, flow->service[e]);
        sum += prices[e] * flow->service[e];
    }
    double scale = fmin(232792560 * slowest / longest, 0x1p51 / sum);
    int64_t common = 0;
    for (uint32_t e = 0; e < links; e++) {
        lp->lengths[e] = flow->network->links[e].failed ? 0 : llround(prices[e] * scale);
        common = ps_gcd(lp->lengths[e], common);
    }
    for (uint32_t e = 0; e < links; e++) {
        lp->lengths[e] /= ps_max(common, 1);
        flow->length[e] = (double)lp->lengths[e] * flow->service[e];
    }
    return ps_flow_price(flow, 0, 1, false);
}

static ps_status solve(ps_lp *lp, ps_arena *scratch, double start)
{
    ps_flow *flow = &lp->flow;
    const ps_lp_options *options = &lp->options;
    search s = {.lp = lp,
                .gap_at_gain = INFINITY,
                .solver = {.flow = flow,
                           .target = fmax(options->gap, EXACT_GAP),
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
    if (ps_network_is_unit(network))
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
