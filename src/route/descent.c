/* Descent on an exponential potential, which is a smooth stand-in for the congestion.
 *
 * A link's price is proportional to exp(multiplier + alpha * load), and its length is price times
 * service. A step finds each commodity's shortest path, and moves flow to it from the commodity's
 * longer paths by Newton's method. The gap that remains has two parts:
 *
 *   - the excess: what the flow pays for using paths that are not shortest;
 *   - the smoothing error: the congestion less the price-weighted mean of the loads.
 *
 * As the smoothing error comes to dominate, the prices are sharpened. At first alpha rises. A high
 * alpha makes the Newton steps short, so later the multipliers change instead, by the exponential
 * method of multipliers. Nothing proves that the descent converges.
 *
 * A link's length also includes a toll in proportion to its time, which keeps paths short. Where
 * few links are tight, even a high toll leaves the optimum where it is. But a toll weakens the
 * lower bound, so in the steps that must prove a bound the toll falls with the gap. */
#include "route/flow_solver.h"

#include "base/random.h"

#include <math.h>

enum {
    /* A step prices the sources in this many parts, and moves flow after each part. Under stale
     * prices, all sources pick the same idle links, and a torus takes ten times the steps. */
    PARTS = 32,

    /* Sweeps over the known paths in one step. */
    MIN_SWEEPS = 3,
    MAX_SWEEPS = 20,

    /* A bound needs a pricing of its own, with all sources under the same prices. That is done at
     * least once in this many steps. */
    STEPS_PER_BOUND = 5,

    PRICE_WORK = 8, /* per link whose price is recomputed */
    SHIFT_WORK = 4, /* per link of the two paths in a shift */
};

/* A bound is computed early if the estimated gap is below this fraction of the proven gap. */
static const double EARLY_BOUND_RATIO = 0.3;

/* Sharpness is alpha times the congestion. It always rises until it reaches ENOUGH_SHARPNESS. From
 * there until MAX_SHARPNESS, it rises only if the smoothing error exceeds SMOOTHING_DOMINANCE times
 * the excess. */
static const double INITIAL_SHARPNESS = 4, ENOUGH_SHARPNESS = 16, MAX_SHARPNESS = 128;
static const double SMOOTHING_DOMINANCE = 10;

/* What the tolls add to the sum of the prices, which is 1 without them: HIGH_TOLL in a step that
 * proves no bound, and otherwise TOLL_PER_GAP times the gap. */
static const double HIGH_TOLL = 2, TOLL_PER_GAP = 0.1;

/* A new path must be shorter than the known ones by this share of the gap. Most others only tie. */
static const double LEAST_SAVING_PER_GAP = 0.03;

/* A shift may reverse the difference in length between two paths by at most this fraction. */
static const double MAX_OVERSHOOT = 0.8;

/* See multiplier_floor. */
static const double IDLE_WEIGHT_PER_GAP = 0.01;

static const double MIN_GAP = 1e-12;    /* keeps the toll and the multipliers' weights above 0 */
static const double MAX_EXPONENT = 600; /* keeps exp() from overflowing or reaching 0 */

struct ps_descent {
    ps_flow_solver *solver;
    ps_flow *flow;
    ps_arena *arena;
    double *multiplier, *price; /* by row; set_prices makes the prices add up to 1 */
    double alpha, sharpness;
    double toll;          /* per tick of a link's time */
    double estimated_gap; /* from the last step; unproven */
    int steps_since_bound;
    PS_VECTOR(uint32_t) split; /* the commodities with several paths */
    ps_random random;
    ps_difference difference; /* of the shift at hand */
    double *trial_prices;     /* by row of that difference */
};

ps_descent *ps_descent_new(ps_flow_solver *solver, ps_arena *arena)
{
    uint32_t rows = solver->flow->row_count;
    ps_descent *d;
    if (!PS_NEW(arena, d, 1))
        return NULL;
    *d = (ps_descent){.solver = solver,
                      .flow = solver->flow,
                      .arena = arena,
                      .alpha = INITIAL_SHARPNESS / ps_flow_congestion(solver->flow),
                      .sharpness = INITIAL_SHARPNESS,
                      .estimated_gap = 1};
    PS_NEW(arena, d->multiplier, rows);
    PS_NEW(arena, d->price, rows);
    PS_NEW(arena, d->trial_prices, rows);
    ps_difference_init(&d->difference, d->flow, arena);
    return arena->failed ? NULL : d;
}

static void set_price(ps_descent *d, uint32_t e, double price)
{
    d->price[e] = price;
    d->flow->length[e] = price * d->flow->service[e] + d->toll * d->flow->time[e];
}

/* Recomputes every price from its load, and scales the prices to add up to 1. */
static void set_prices(ps_descent *d)
{
    uint32_t row_count = d->flow->row_count;
    double top = -INFINITY, sum = 0;
    for (uint32_t e = 0; e < row_count; e++) {
        d->price[e] = d->multiplier[e] + d->alpha * d->flow->load[e];
        top = d->price[e] > top ? d->price[e] : top;
    }
    for (uint32_t e = 0; e < row_count; e++) {
        d->price[e] = exp(fmax(d->price[e] - top, -MAX_EXPONENT));
        sum += d->price[e];
    }
    for (uint32_t e = 0; e < row_count; e++)
        set_price(d, e, d->price[e] / sum);
    d->flow->work += PRICE_WORK * (int64_t)row_count;
}

/* How much longer the difference's second path is than its first, once `moved` flow has gone over.
 * This leaves the prices that the rows would then have in `trial_prices`. */
static double try_shift(ps_descent *d, double moved)
{
    const ps_difference *difference = &d->difference;
    double excess = d->toll * difference->time, change = 0, growth = 1;
    for (uint32_t i = 0; i < difference->count; i++) {
        /* Successive rows mostly change alike, and then share one call of exp(). */
        if (difference->rows[i].change != change) {
            change = difference->rows[i].change;
            double exponent = d->alpha * change * moved;
            growth = exp(exponent < MAX_EXPONENT ? exponent : MAX_EXPONENT);
        }
        d->trial_prices[i] = d->price[difference->rows[i].row] * growth;
        excess += d->trial_prices[i] * change;
    }
    return excess;
}

/* Moves flow from one path to a shorter one, by a Newton step towards equal lengths. The step is
 * halved while it overshoots too far. */
static void shift_flow(ps_descent *d, ps_path *from, ps_path *to)
{
    const ps_difference *difference = &d->difference;
    ps_find_difference(&d->difference, d->flow, from, to);
    d->flow->work += SHIFT_WORK * (int64_t)(from->hops + to->hops);
    double saving = -d->toll * difference->time, slope = 0;
    for (uint32_t i = 0; i < difference->count; i++) {
        struct ps_load_change row = difference->rows[i];
        saving -= d->price[row.row] * row.change;
        slope += d->price[row.row] * row.change * row.change;
    }
    if (saving <= 0)
        return;

    double newton = saving / (d->alpha * slope), moved = newton < from->flow ? newton : from->flow;
    while (try_shift(d, moved) > MAX_OVERSHOOT * saving)
        moved /= 2;
    for (uint32_t i = 0; i < difference->count; i++) {
        struct ps_load_change row = difference->rows[i];
        d->flow->load[row.row] += moved * row.change;
        set_price(d, row.row, d->trial_prices[i]);
    }
    from->flow -= moved;
    to->flow += moved;
}

/* Shifts flow from each of the commodity's paths to its shortest known path. Returns the
 * commodity's excess before the shifts. */
static double equalize(ps_descent *d, ps_commodity *commodity)
{
    ps_path *shortest = commodity->paths;
    double least = INFINITY, paid = 0;
    for (ps_path *path = commodity->paths; path; path = path->next) {
        double length = ps_path_length(path->rows, path->hops, d->flow->length);
        d->flow->work += path->hops;
        paid += path->flow * length;
        if (length < least) {
            least = length;
            shortest = path;
        }
    }
    for (ps_path *path = commodity->paths; path; path = path->next)
        if (path != shortest && path->flow > 0)
            shift_flow(d, path, shortest);
    return paid - commodity->amount * least;
}

/* Prices and equalizes every commodity, and lists in `split` those with several paths. Adds their
 * excess to `*excess`. */
static ps_status reroute(ps_descent *d, double *excess)
{
    ps_flow *flow = d->flow;
    const size_t *starts = flow->source_starts.items;
    d->split.count = 0;
    for (size_t part = 0; part < PARTS && (part == 0 || ps_seconds() < d->solver->deadline);
         part++) {
        PS_TRY(ps_flow_price(flow, part, PARTS, true));
        for (size_t s = part; s + 1 < flow->source_starts.count; s += PARTS) {
            for (size_t i = starts[s]; i < starts[s + 1]; i++) {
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

/* Drops the paths without flow, and from `split` the commodities that then have only one. */
static void prune_split(ps_descent *d)
{
    size_t kept = 0;
    for (size_t i = 0; i < d->split.count; i++) {
        ps_commodity *commodity = &d->flow->commodities[d->split.items[i]];
        ps_commodity_prune(commodity);
        if (commodity->paths->next)
            d->split.items[kept++] = d->split.items[i];
    }
    d->split.count = kept;
}

/* Equalizes the split commodities again and again, without new paths. After MIN_SWEEPS it stops
 * once the flow's work reaches `work_limit`. The order is random: in a fixed order, each pair on a
 * ring hands its overload to the next, and the wave never dies down. */
static void sweep(ps_descent *d, int64_t work_limit)
{
    ps_commodity *commodities = d->flow->commodities;
    for (int n = 0; n < MIN_SWEEPS || (n < MAX_SWEEPS && d->flow->work < work_limit); n++) {
        set_prices(d);
        ps_shuffle(&d->random, d->split.items, (uint32_t)d->split.count);
        for (size_t i = 0; i < d->split.count; i++)
            equalize(d, &commodities[d->split.items[i]]);
        if (n == 0) /* most commodities have just moved all their flow to one path */
            prune_split(d);
    }
    prune_split(d);
    set_prices(d);
}

/* The size of a sharpening step, from 0 to 1. It is 1 once the smoothing error is twice the excess,
 * and smaller in proportion before that. */
static double sharpening_step(double smoothing, double excess)
{
    return 2 * excess > smoothing && excess > 0 ? fmax(0, smoothing) / (2 * excess) : 1;
}

/* The least multiplier, where the largest is 0. It lets the price of a link that has long been idle
 * still rise when the link fills. With all links at the floor, their weights exp(multiplier) would
 * add up to IDLE_WEIGHT_PER_GAP times the gap. */
static double multiplier_floor(const ps_descent *d)
{
    double gap = fmax(ps_flow_solver_gap(d->solver), MIN_GAP);
    return log(IDLE_WEIGHT_PER_GAP * gap / d->flow->row_count);
}

/* Estimates the gap, and then either raises alpha or updates the multipliers. */
static void sharpen(ps_descent *d, double excess)
{
    const ps_flow *flow = d->flow;
    uint32_t row_count = flow->row_count;
    double congestion = ps_flow_congestion(flow), smoothing = congestion;
    for (uint32_t e = 0; e < row_count; e++)
        smoothing -= d->price[e] * flow->load[e];
    d->estimated_gap = (smoothing + excess) / congestion;
    double step = sharpening_step(smoothing, excess);

    if (d->sharpness < ENOUGH_SHARPNESS ||
        (d->sharpness < MAX_SHARPNESS && excess < smoothing / SMOOTHING_DOMINANCE)) {
        d->sharpness *= 1 + step;
        d->alpha = d->sharpness / congestion;
        return;
    }
    double top = -INFINITY, least = multiplier_floor(d);
    for (uint32_t e = 0; e < row_count; e++) {
        d->multiplier[e] += step * d->alpha * (flow->load[e] - congestion);
        top = fmax(top, d->multiplier[e]);
    }
    for (uint32_t e = 0; e < row_count; e++)
        d->multiplier[e] = fmax(d->multiplier[e] - top, least);
}

ps_status ps_descent_step(ps_descent *d, bool proving)
{
    ps_flow *flow = d->flow;
    double gap = fmax(fmin(ps_flow_solver_gap(d->solver), d->estimated_gap), MIN_GAP);
    d->toll = (proving ? TOLL_PER_GAP * gap : HIGH_TOLL) / ps_flow_toll_weight(flow);
    set_prices(d);

    double excess = 0;
    int64_t start = flow->work;
    flow->least_saving = LEAST_SAVING_PER_GAP * gap;
    ps_status status = reroute(d, &excess);
    flow->least_saving = 0;
    PS_TRY(status);
    int64_t reroute_work = flow->work - start;
    sweep(d, flow->work + reroute_work); /* the sweeps get as much work as finding the paths took */
    sharpen(d, excess);
    if (!proving)
        return PS_OK;

    d->steps_since_bound++;
    if (d->steps_since_bound == STEPS_PER_BOUND ||
        d->estimated_gap < EARLY_BOUND_RATIO * ps_flow_solver_gap(d->solver)) {
        d->steps_since_bound = 0;
        PS_TRY(ps_flow_solver_price(d->solver));
    }
    return PS_OK;
}

double ps_descent_gap(const ps_descent *d)
{
    return d->estimated_gap;
}

const double *ps_descent_prices(const ps_descent *d)
{
    return d->price;
}
