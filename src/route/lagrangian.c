/* The method of multipliers (Hestenes, 1969; Powell, 1969) for the flow LP. With a multiplier and a
 * penalty for each row, a row's price is
 *
 *     max(0, multiplier + penalty * (load - level))
 *
 * where the level makes the prices add up to 1. Coordinate descent moves flow between each
 * commodity's known paths, towards equal lengths under those prices. The prices then become the
 * multipliers. At a fixed point the level is the least congestion, and the prices prove it.
 *
 * The exponential descent gets near the optimum sooner. But there a link whose price is small must
 * be well overloaded before the price answers, so the congestion keeps overshooting. Here a price
 * is linear in the load. And since few commodities are split near the optimum, many sweeps over
 * their paths cost no more than one pricing.
 *
 * The constants were fitted on backbones, meshes, tori and random regular networks. The work
 * changes by about 20% if one of them is three times larger or smaller. */
#include "route/flow_solver.h"

#include "base/random.h"

#include <math.h>

enum {
    SWEEPS_PER_UPDATE = 2, /* of the multipliers */
    UPDATES_PER_ROUND = 5, /* after a round, the columns that were left out are tried again */
    MAX_IDLE_STEPS = 1,    /* a path without flow is kept this long */
    MAX_LEVEL_STEPS = 30,  /* of Newton's method */
    DIFFERENCE_WORK = 4,   /* per link of the two paths of a column */
    COLUMN_WORK = 4,       /* per column in a sweep, beside 1 for each of its entries */
};

/* A load that exceeds the level by one part in this many doubles a typical price. */
static const double SHARPNESS = 20;
static const double OVER_RELAXATION = 1.6;
static const double LEVEL_TOLERANCE =
    0.02; /* on the sum of the prices, before the last correction */

/* What the tolls add to the sum of the prices, as a share of the gap. */
static const double TOLL_PER_GAP = 0.02, MIN_GAP = 1e-12;

/* The sweeps' work in a step, over that of its pricing. Later pricings find fewer paths. */
static const double FIRST_SWEEP_RATIO = 1.5, SWEEP_RATIO_GROWTH = 0.2, MAX_SWEEP_RATIO = 12;

/* The flow that a path takes from its commodity's key path, which is the one with the most. */
typedef struct {
    ps_path *path;
    double flow;
    double toll;         /* what the path pays above the key path */
    double step;         /* the flow to move, per unit by which the two differ in length */
    uint32_t key;        /* a place in `keys` */
    uint32_t first, end; /* of its entries */
} column;

typedef struct {
    ps_path *path;
    double flow;
} key_path;

/* What a unit of a column's flow does to one row. */
typedef struct {
    uint32_t row;
    double load, pressure;
} entry;

struct ps_lagrangian {
    ps_flow_solver *solver;
    ps_flow *flow;
    ps_arena *arena;
    double level, toll, sweep_ratio;

    /* By row. A price is the pressure, or 0 if that is negative. */
    double *multiplier, *penalty, *pressure;

    PS_VECTOR(column) columns;
    PS_VECTOR(key_path) keys;
    PS_VECTOR(entry) entries;
    PS_VECTOR(uint32_t) active; /* the columns that a sweep visits */
    ps_difference difference;
    ps_random random;
};

ps_lagrangian *ps_lagrangian_new(ps_flow_solver *solver, ps_arena *arena)
{
    ps_lagrangian *l;
    if (!PS_NEW(arena, l, 1))
        return NULL;
    *l = (ps_lagrangian){
        .solver = solver, .flow = solver->flow, .arena = arena, .sweep_ratio = FIRST_SWEEP_RATIO};
    PS_NEW(arena, l->multiplier, l->flow->row_count);
    PS_NEW(arena, l->penalty, l->flow->row_count);
    PS_NEW(arena, l->pressure, l->flow->row_count);
    ps_difference_init(&l->difference, l->flow, arena);
    return arena->failed ? NULL : l;
}

void ps_lagrangian_start(ps_lagrangian *l, const double *prices)
{
    l->level = 0;
    for (uint32_t row = 0; row < l->flow->row_count; row++) {
        l->multiplier[row] = prices[row];
        l->level += prices[row] * l->flow->load[row];
    }
}

/* It has no branch, since none could be predicted. */
static inline double positive_part(double value)
{
    return 0.5 * (value + fabs(value));
}

/* The rise of the level, which is negative here, at which the first row gets a price of 1. */
static double rise_to_first_price(const ps_lagrangian *l)
{
    double rise = -INFINITY;
    for (uint32_t row = 0; row < l->flow->row_count; row++)
        rise = fmax(rise, (l->pressure[row] - 1) / l->penalty[row]);
    return rise;
}

/* Moves the level until the prices add up to about 1, by Newton's method. */
static void set_level(ps_lagrangian *l)
{
    uint32_t rows = l->flow->row_count;
    double sum = 0;
    for (int n = 0; n < MAX_LEVEL_STEPS && fabs(sum - 1) >= LEVEL_TOLERANCE; n++) {
        double slope = 0;
        sum = 0;
        for (uint32_t row = 0; row < rows; row++) {
            sum += positive_part(l->pressure[row]);
            slope += (l->pressure[row] > 0) * l->penalty[row];
        }
        double rise = slope > 0 ? (sum - 1) / slope : rise_to_first_price(l);
        l->level += rise;
        for (uint32_t row = 0; row < rows; row++)
            l->pressure[row] -= l->penalty[row] * rise;
        l->flow->work += rows;
    }
}

static void update_multipliers(ps_lagrangian *l)
{
    for (uint32_t row = 0; row < l->flow->row_count; row++) {
        double price = positive_part(l->pressure[row]);
        l->pressure[row] += price - l->multiplier[row];
        l->multiplier[row] = price;
    }
    set_level(l);
}

/* A row's length is its price times its service. The penalties make a given overload add the same
 * length to any row, in proportion to the mean length, weighted by price. */
static void set_penalties(ps_lagrangian *l)
{
    const ps_flow *flow = l->flow;
    double mean_length = 0;
    for (uint32_t row = 0; row < flow->row_count; row++)
        mean_length += l->multiplier[row] * l->multiplier[row] * flow->service[row];
    double length_per_load = SHARPNESS * mean_length / ps_flow_congestion(flow);
    for (uint32_t row = 0; row < flow->row_count; row++) {
        l->penalty[row] = length_per_load / flow->service[row];
        l->pressure[row] = l->multiplier[row] + l->penalty[row] * (flow->load[row] - l->level);
    }
    set_level(l);
}

/* The step is safe whichever rows have a price, since it counts the penalties of all. False when
 * memory runs out. */
static bool add_column(ps_lagrangian *l, const ps_path *key, ps_path *path)
{
    const ps_difference *difference = &l->difference;
    ps_find_difference(&l->difference, l->flow, key, path);
    l->flow->work += DIFFERENCE_WORK * (int64_t)(key->hops + path->hops);
    if (l->entries.count + difference->count > UINT32_MAX ||
        !PS_RESERVE(l->arena, l->entries, difference->count))
        return false;
    column c = {.path = path,
                .flow = path->flow,
                .toll = l->toll * difference->time,
                .key = (uint32_t)l->keys.count - 1,
                .first = (uint32_t)l->entries.count,
                .end = (uint32_t)l->entries.count + difference->count};
    double curvature = 0;
    for (uint32_t i = 0; i < difference->count; i++) {
        struct ps_load_change row = difference->rows[i];
        entry e = {row.row, row.change, row.change * l->penalty[row.row]};
        l->entries.items[l->entries.count++] = e;
        curvature += e.pressure * e.load;
    }
    c.step = curvature > 0 ? OVER_RELAXATION / curvature : 0;
    return PS_PUSH(l->arena, l->columns, c);
}

/* False when memory runs out. */
static bool list_columns(ps_lagrangian *l)
{
    l->columns.count = l->keys.count = l->entries.count = l->active.count = 0;
    for (size_t i = 0; i < l->flow->count; i++) {
        ps_path *paths = l->flow->commodities[i].paths, *key = paths;
        if (!paths->next)
            continue;
        for (ps_path *path = paths; path; path = path->next)
            key = path->flow > key->flow ? path : key;
        if (!PS_PUSH(l->arena, l->keys, (key_path){key, key->flow}))
            return false;
        for (ps_path *path = paths; path; path = path->next)
            if (path != key && !add_column(l, key, path))
                return false;
    }
    return PS_RESERVE(l->arena, l->active, l->columns.count);
}

/* Takes a step on one column, and returns whether any flow has moved. */
static inline bool step_column(ps_lagrangian *l, column *c)
{
    const entry *first = l->entries.items + c->first, *end = l->entries.items + c->end;
    double *pressure = l->pressure, *key_flow = &l->keys.items[c->key].flow;
    double excess = c->toll;
    for (const entry *e = first; e < end; e++)
        excess += positive_part(pressure[e->row]) * e->load;
    double moved = -excess * c->step;
    moved = moved < -c->flow ? -c->flow : moved;
    moved = moved > *key_flow ? *key_flow : moved;
    if (moved == 0)
        return false;
    c->flow += moved;
    *key_flow -= moved;
    for (const entry *e = first; e < end; e++)
        pressure[e->row] += moved * e->pressure;
    return true;
}

/* Visits the active columns in random order. With `shrink`, those that stay at a bound drop out. */
static void sweep(ps_lagrangian *l, bool shrink)
{
    size_t kept = 0;
    int64_t work = 0;
    ps_shuffle(&l->random, l->active.items, (uint32_t)l->active.count);
    for (size_t i = 0; i < l->active.count; i++) {
        column *c = &l->columns.items[l->active.items[i]];
        work += COLUMN_WORK + (int64_t)(c->end - c->first);
        if (step_column(l, c) || !shrink)
            l->active.items[kept++] = l->active.items[i];
    }
    l->active.count = kept;
    l->flow->work += work;
    set_level(l);
}

static void run_round(ps_lagrangian *l)
{
    for (l->active.count = 0; l->active.count < l->columns.count; l->active.count++)
        l->active.items[l->active.count] = (uint32_t)l->active.count;
    for (int update = 0; update < UPDATES_PER_ROUND; update++) {
        for (int n = 0; n < SWEEPS_PER_UPDATE; n++)
            sweep(l, n > 0);
        update_multipliers(l);
    }
}

static void store_flows(ps_lagrangian *l)
{
    ps_flow *flow = l->flow;
    for (size_t j = 0; j < l->columns.count; j++)
        l->columns.items[j].path->flow = l->columns.items[j].flow;
    for (size_t k = 0; k < l->keys.count; k++)
        l->keys.items[k].path->flow = l->keys.items[k].flow;
    for (size_t i = 0; i < flow->count; i++) {
        for (ps_path **path = &flow->commodities[i].paths; *path;) {
            bool is_idle = (*path)->flow == 0;
            if (is_idle && (*path)->idle_rounds >= MAX_IDLE_STEPS) {
                ps_path_drop(path);
                continue;
            }
            (*path)->idle_rounds = is_idle ? (uint8_t)((*path)->idle_rounds + 1) : 0;
            path = &(*path)->next;
        }
    }
    ps_flow_count_loads(flow);
}

ps_status ps_lagrangian_step(ps_lagrangian *l)
{
    ps_flow *flow = l->flow;
    l->toll =
        TOLL_PER_GAP * fmax(MIN_GAP, ps_flow_solver_gap(l->solver)) / ps_flow_toll_weight(flow);
    for (uint32_t row = 0; row < flow->row_count; row++)
        flow->length[row] = l->multiplier[row] * flow->service[row] + l->toll * flow->time[row];
    int64_t start = flow->work;
    PS_TRY(ps_flow_solver_price(l->solver));
    int64_t limit = flow->work + (int64_t)(l->sweep_ratio * (double)(flow->work - start));
    l->sweep_ratio = fmin(l->sweep_ratio + SWEEP_RATIO_GROWTH, MAX_SWEEP_RATIO);

    set_penalties(l);
    if (!list_columns(l))
        return ps_out_of_memory(flow->context);
    do {
        PS_TRY(ps_check_cancelled(flow->context));
        run_round(l);
    } while (flow->work < limit && l->columns.count > 0);
    store_flows(l);
    return PS_OK;
}
