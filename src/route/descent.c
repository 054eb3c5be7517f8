/* Phase 1 of the LP: descent on a smoothed congestion.
 *
 * A link's price is proportional to exp(multiplier + alpha * load). A step takes a shortest-path
 * tree per source, and moves each demand's flow from its dearer paths to its cheapest by Newton's
 * method. The gap that is left has two parts: flow that is still on dear paths, and smoothing.
 * As the second comes to dominate, the prices are sharpened: at first by raising alpha, and then,
 * since a high alpha makes for short steps, by the exponential method of multipliers.
 *
 * Every link also has a toll in proportion to its time, which keeps paths short. Where few links
 * are tight, even a high toll leaves the optimum where it is. But it spoils the bound, so it falls
 * with the gap once the descent has to prove its own. */
#include "route/solver.h"

#include "base/random.h"

#include <math.h>

enum {
    /* Prices are renewed this often in a step. Under stale ones, all sources pick the same idle
     * links, and a torus takes ten times the steps. */
    PARTS = 32,
    FEWEST_SWEEPS = 3,
    MOST_SWEEPS = 20,
    STEPS_PER_BOUND = 5, /* at most; a bound needs all trees under the same prices */
};

/* Sharpness is alpha times the congestion. */
static const double FIRST_SHARPNESS = 4, ENOUGH_SHARPNESS = 16, MOST_SHARPNESS = 128;

/* The sum of the tolls, where that of the prices is 1. */
static const double HIGH_TOLL = 2, TOLL_PER_GAP = 0.1;
static const double LARGEST_EXPONENT = 600;

struct ps_descent {
    ps_solver *solver;
    ps_flow *flow;
    ps_arena *arena;
    double *multiplier, *price; /* by link; the prices add up to 1 */
    double alpha, sharpness;
    double toll;          /* per tick of a link's time */
    double estimated_gap; /* from the last step; unproven */
    int steps_since_bound;
    PS_VECTOR(uint32_t) split; /* the commodities with several paths */
    ps_random random;
    uint32_t *losing, *gaining; /* the links that a shift takes flow from, and gives it to */
    bool *marks;
};

ps_descent *ps_descent_new(ps_solver *solver, ps_arena *arena)
{
    const ps_network *network = solver->flow->network;
    ps_descent *d;
    if (!PS_NEW(arena, d, 1))
        return NULL;
    *d = (ps_descent){.solver = solver,
                      .flow = solver->flow,
                      .arena = arena,
                      .alpha = FIRST_SHARPNESS / ps_flow_congestion(solver->flow),
                      .sharpness = FIRST_SHARPNESS,
                      .estimated_gap = 1};
    PS_NEW(arena, d->multiplier, network->link_count);
    PS_NEW(arena, d->price, network->link_count);
    PS_NEW(arena, d->marks, network->link_count);
    PS_NEW(arena, d->losing, network->node_count);
    PS_NEW(arena, d->gaining, network->node_count);
    return arena->failed ? NULL : d;
}

static void set_price(ps_descent *d, uint32_t e, double price)
{
    d->price[e] = price;
    d->flow->length[e] = price * d->flow->service[e] + d->toll * d->flow->time[e];
}

static void set_prices(ps_descent *d)
{
    uint32_t links = d->flow->network->link_count;
    double top = -INFINITY, sum = 0;
    for (uint32_t e = 0; e < links; e++) {
        d->price[e] = d->multiplier[e] + d->alpha * d->flow->load[e];
        top = d->price[e] > top ? d->price[e] : top;
    }
    for (uint32_t e = 0; e < links; e++)
        sum += d->price[e] = exp(fmax(d->price[e] - top, -LARGEST_EXPONENT));
    for (uint32_t e = 0; e < links; e++)
        set_price(d, e, d->price[e] / sum);
    d->flow->work += 8 * (int64_t)links;
}

typedef struct {
    double length, slope;
} side;

/* The length of some links once they gain `amount` of flow, and its derivative. With `apply`, they
 * do gain it. */
static side load_side(ps_descent *d, const uint32_t *links, uint32_t count, double amount,
                      bool apply)
{
    ps_flow *flow = d->flow;
    side sum = {0};
    double service = 0, growth = 1;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t e = links[i];
        if (flow->service[e] != service && amount != 0) /* mostly one exp serves all */
            growth = exp(fmin(d->alpha * flow->service[e] * amount, LARGEST_EXPONENT));
        service = flow->service[e];
        double price = d->price[e] * growth;
        sum.length += price * service + d->toll * flow->time[e];
        sum.slope += price * service * service * d->alpha;
        if (apply) {
            flow->load[e] += amount * service;
            set_price(d, e, price);
        }
    }
    return sum;
}

/* A Newton step towards equal lengths, halved while it overshoots by nearly as much as it gains. */
static void shift(ps_descent *d, ps_path *from, ps_path *to)
{
    uint32_t losers = ps_path_difference(from, to, d->marks, d->losing);
    uint32_t gainers = ps_path_difference(to, from, d->marks, d->gaining);
    d->flow->work += 4 * (int64_t)(from->hops + to->hops);
    side losing = load_side(d, d->losing, losers, 0, false);
    side gaining = load_side(d, d->gaining, gainers, 0, false);
    double gain = losing.length - gaining.length;
    if (gain <= 0)
        return;

    double moved = fmin(from->flow, gain / (losing.slope + gaining.slope));
    while (load_side(d, d->gaining, gainers, moved, false).length -
               load_side(d, d->losing, losers, -moved, false).length >
           0.8 * gain)
        moved /= 2;
    load_side(d, d->losing, losers, -moved, true);
    load_side(d, d->gaining, gainers, moved, true);
    from->flow -= moved;
    to->flow += moved;
}

/* Returns what the commodity paid above its cheapest path, before the shifts. */
static double equalize(ps_descent *d, ps_commodity *commodity)
{
    ps_path *cheapest = commodity->paths;
    double least = INFINITY, paid = 0;
    for (ps_path *path = commodity->paths; path; path = path->next) {
        double length = ps_path_length(path->links, path->hops, d->flow->length);
        d->flow->work += path->hops;
        paid += path->flow * length;
        if (length < least) {
            least = length;
            cheapest = path;
        }
    }
    for (ps_path *path = commodity->paths; path; path = path->next)
        if (path != cheapest && path->flow > 0)
            shift(d, path, cheapest);
    return paid - commodity->amount * least;
}

/* Offers every commodity its shortest path. `*excess` is what the flow paid above those. */
static ps_status reroute(ps_descent *d, double *excess)
{
    ps_flow *flow = d->flow;
    const size_t *sources = flow->sources.items;
    d->split.count = 0;
    for (size_t part = 0; part < PARTS; part++) {
        PS_TRY(ps_flow_price(flow, part, PARTS, true));
        for (size_t s = part; s + 1 < flow->sources.count; s += PARTS) {
            for (size_t i = sources[s]; i < sources[s + 1]; i++) {
                if (!flow->commodities[i].paths->next)
                    continue;
                *excess += equalize(d, &flow->commodities[i]);
                if (!PS_PUSH(d->arena, d->split, (uint32_t)i))
                    return ps_out_of_memory(flow->context);
            }
        }
    }
    return PS_OK;
}

/* Evens out the known paths, for about as much work as finding them took. The order is random: in a
 * fixed one, each pair on a ring hands its overload to the next, and the wave never dies down. */
static void sweep(ps_descent *d, int64_t work_limit)
{
    ps_commodity *commodities = d->flow->commodities;
    for (int n = 0; n < FEWEST_SWEEPS || (n < MOST_SWEEPS && d->flow->work < work_limit); n++) {
        set_prices(d);
        ps_shuffle(&d->random, d->split.items, (uint32_t)d->split.count);
        for (size_t i = 0; i < d->split.count; i++)
            if (commodities[d->split.items[i]].paths->next)
                equalize(d, &commodities[d->split.items[i]]);
        for (size_t i = 0; i < d->split.count && n == 0; i++) /* most have just moved whole */
            ps_commodity_prune(&commodities[d->split.items[i]]);
    }
    for (size_t i = 0; i < d->split.count; i++)
        ps_commodity_prune(&commodities[d->split.items[i]]);
    set_prices(d);
}

static void sharpen(ps_descent *d, double excess)
{
    const ps_flow *flow = d->flow;
    uint32_t links = flow->network->link_count;
    double congestion = ps_flow_congestion(flow), smoothing = congestion;
    for (uint32_t e = 0; e < links; e++)
        smoothing -= d->price[e] * flow->load[e];
    d->estimated_gap = (smoothing + excess) / congestion;
    double pace = 2 * excess > smoothing && excess > 0 ? fmax(0, smoothing) / (2 * excess) : 1;

    if (d->sharpness < ENOUGH_SHARPNESS ||
        (d->sharpness < MOST_SHARPNESS && excess < smoothing / 10)) {
        d->sharpness *= 1 + pace;
        d->alpha = d->sharpness / congestion;
        return;
    }
    /* A multiplier has a floor, so that a link that was idle can still answer when it fills. */
    double top = -INFINITY, floor = log(0.01 * fmax(ps_solver_gap(d->solver), 1e-12) / links);
    for (uint32_t e = 0; e < links; e++) {
        d->multiplier[e] += pace * d->alpha * (flow->load[e] - congestion);
        top = fmax(top, d->multiplier[e]);
    }
    for (uint32_t e = 0; e < links; e++)
        d->multiplier[e] = fmax(d->multiplier[e] - top, floor);
}

ps_status ps_descent_step(ps_descent *d, bool proving)
{
    ps_flow *flow = d->flow;
    double all_time = 0, excess = 0, gap = ps_solver_gap(d->solver);
    for (uint32_t e = 0; e < flow->network->link_count; e++)
        all_time += flow->time[e] / flow->service[e];
    gap = fmax(fmin(gap, d->estimated_gap), 1e-12);
    d->toll = (proving ? TOLL_PER_GAP * gap : HIGH_TOLL) / all_time;
    set_prices(d);

    int64_t start = flow->work;
    PS_TRY(reroute(d, &excess));
    sweep(d, flow->work + (flow->work - start));
    sharpen(d, excess);
    if (proving && (++d->steps_since_bound == STEPS_PER_BOUND ||
                    d->estimated_gap < 0.3 * ps_solver_gap(d->solver))) {
        d->steps_since_bound = 0;
        PS_TRY(ps_solver_price(d->solver));
    }
    return PS_OK;
}

double ps_descent_gap(const ps_descent *d)
{
    return d->estimated_gap;
}
