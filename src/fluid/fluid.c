/* The method of multipliers, with column generation. Each pass prices the slots, finds the cheapest
 * trips, updates the multipliers, and balances the flow.
 *
 * Every pass is also a try at a proof, since any prices give one if the packets must pay more than
 * the slots are worth. The horizon starts at a known bound, and rises after each proof by what the
 * proof's margin suggests. So it approaches the least horizon from below, and trips stay in time.
 */
#include "fluid/fluid.h"

#include "base/clock.h"
#include "base/heap.h"
#include "fluid/certificate.h"
#include "fluid/columns.h"
#include "fluid/rounding.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SLOT_WORK = 14, HOP_WORK = 4, GRID_WORK = 200 };

enum {
    FEWEST_PASSES = 4, /* on one grid, unless the work runs out */
    MOST_PASSES = 60,
    MOST_SWEEPS = 8,  /* of balancing, in one pass */
    ROOMY_PASSES = 2, /* in a row in which the flow fits, before the horizon is lowered */
};

static const double STEP_TOLERANCE = 0.2;  /* the share of a step to which the horizon is sought */
static const double BALANCING_SHARE = 0.7; /* of the work that the rest of a pass has taken */
static const double HIGHEST_MEAN_MULTIPLIER = 3;

/* After a proof, the horizon rises by the larger of these shares of a verdict's two estimates. */
static const double LEAP_BY_LEAST = 0.7, LEAP_BY_MOST = 0.5;

/* A proof that has been found, and the grid that it is for. */
typedef struct {
    ps_time step, room, horizon; /* `room` is the horizon for which the grid was made */
    PS_VECTOR(int64_t) prices;
    ps_wide paid;
} refutation;

struct ps_fluid {
    const ps_instance *instance;
    const ps_group *group;
    ps_traffic traffic, routes; /* of the group's representatives */
    ps_instance reduced;        /* with that traffic */
    ps_grid grid;
    ps_time room; /* the longest horizon that the grid allows */
    ps_trip_list list, spare;
    ps_column_maker maker;
    ps_pricer *pricer;
    ps_offer *offers; /* by demand */
    ps_time bound;
    refutation best;
    int64_t work;
    ps_context *context;
    ps_arena arena;

    /* By slot, in the grid's arena. */
    ps_slot_load *loads;
    double *multipliers;
    int64_t *prices; /* scaled to whole numbers */
};

/* What pricing shows. The times are estimates, counted from the horizon. */
typedef struct {
    bool is_refuted;
    double least, most; /* between which the least horizon lies */
    double mean_price;
} verdict;

bool ps_fluid_can_hold(const ps_instance *instance, ps_time makespan)
{
    return makespan < INT64_C(1) << 44 &&
           ps_traffic_packets(instance->traffic) < INT64_C(1) << 44 &&
           ps_highest_price(instance->network) >= 1;
}

static ps_trip_list *empty_spare(ps_fluid *f)
{
    f->spare.bundles.count = f->spare.trips.count = f->spare.slots.count = 0;
    return &f->spare;
}

static ps_status take_spare(ps_fluid *f, bool is_filled)
{
    ps_trip_list old = f->list;
    f->list = f->spare;
    f->spare = old;
    f->work += f->maker.work;
    f->maker.work = 0;
    return is_filled ? PS_OK : ps_out_of_memory(f->context);
}

/* Sets each slot's excess from its multiplier, its capacity at the present horizon, and the trips.
 */
static void count_loads(ps_fluid *f)
{
    const ps_grid *grid = &f->grid;
    for (uint32_t orbit = 0; orbit < f->group->orbit_count; orbit++) {
        uint32_t e = f->group->link_of_orbit[orbit];
        uint32_t first = grid->links[e].first, end = ps_open_end(grid, e);
        float share = (float)grid->network->links[e].service / (float)grid->links[e].width;
        for (uint32_t slot = first; slot < grid->links[e].end; slot++)
            f->loads[slot] = (ps_slot_load){slot < end ? f->multipliers[slot] - 1 : -1, share, 0};
        if (first < end)
            f->loads[end - 1].share = 1 / (float)ps_slot_capacity(grid, e, end - 1);
    }
    for (size_t t = 0; t < f->list.trips.count; t++) {
        const ps_fluid_trip *trip = &f->list.trips.items[t];
        if (trip->flow > 0)
            ps_add_load(f->loads, ps_slots_of(&f->list, trip), trip->hops, trip->flow);
    }
}

/* Scales the prices to whole numbers, and returns the factor. */
static double round_prices(ps_fluid *f)
{
    const ps_grid *grid = &f->grid;
    double highest = 0;
    for (uint32_t slot = 0; slot < grid->slot_count; slot++)
        highest = f->loads[slot].excess > highest ? f->loads[slot].excess : highest;
    double scale = ps_highest_price(grid->network) / fmax(highest, 1e-9);
    for (uint32_t orbit = 0; orbit < f->group->orbit_count; orbit++) {
        uint32_t e = f->group->link_of_orbit[orbit];
        ps_time service = grid->network->links[e].service;
        double per_tick = scale / (double)service;
        for (uint32_t slot = grid->links[e].first; slot < grid->links[e].end; slot++)
            f->prices[slot] = service * (int64_t)(ps_price_of(&f->loads[slot]) * per_tick);
    }
    return scale;
}

/* Sets each offer to the cost of the demand's cheapest trip in use, and returns what the flow pays.
 */
static double price_known_trips(ps_fluid *f)
{
    double spent = 0;
    for (size_t b = 0; b < f->list.bundles.count; b++) {
        ps_bundle bundle = f->list.bundles.items[b];
        int64_t least = PS_OVERFLOW;
        for (uint32_t t = bundle.first; t < bundle.end; t++) {
            const ps_fluid_trip *trip = &f->list.trips.items[t];
            int64_t cost = 0;
            if (trip->flow == 0)
                continue;
            for (uint32_t k = 0; k < trip->hops; k++)
                cost += f->prices[ps_slots_of(&f->list, trip)[k]];
            least = ps_min(least, cost);
            spent += trip->flow * (double)cost;
        }
        f->offers[bundle.demand].cost = least;
    }
    return spent;
}

static ps_status keep_refutation(ps_fluid *f, ps_wide paid)
{
    refutation *best = &f->best;
    if (!PS_RESERVE(&f->arena, best->prices, f->grid.slot_count + 1))
        return ps_out_of_memory(f->context);
    memcpy(best->prices.items, f->prices, f->grid.slot_count * sizeof *f->prices);
    *best = (refutation){f->grid.step, f->room, f->grid.horizon, best->prices, paid};
    f->bound = f->grid.horizon + 1;
    return PS_OK;
}

/* What the slots are worth at the prices, and how that grows with the horizon if each link keeps
 * its mean price for longer. A mean is weighted by the prices themselves, so free slots do not
 * count. */
typedef struct {
    double worth, growth, mean_price;
} price_sums;

static price_sums sum_prices(const ps_fluid *f)
{
    const ps_grid *grid = &f->grid;
    price_sums sums = {0};
    for (uint32_t orbit = 0; orbit < f->group->orbit_count; orbit++) {
        uint32_t e = f->group->link_of_orbit[orbit];
        double worth = 0, squares = 0;
        for (uint32_t slot = grid->links[e].first; slot < grid->links[e].end; slot++) {
            if (f->prices[slot] == 0)
                continue;
            double own = (double)f->prices[slot] / f->loads[slot].share;
            worth += own;
            squares += own * (double)f->prices[slot];
        }
        sums.worth += worth;
        sums.mean_price += squares;
        sums.growth += worth > 0 ? squares / worth / (double)grid->network->links[e].service : 0;
    }
    sums.mean_price /= fmax(1, sums.worth);
    return sums;
}

static ps_status price(ps_fluid *f, verdict *v)
{
    const ps_traffic *traffic = &f->traffic;
    double scale = round_prices(f), spent = price_known_trips(f);
    PS_TRY(ps_find_cheapest_trips(f->pricer, &f->grid, f->prices, f->offers, &f->work));
    ps_wide paid = 0;
    for (size_t i = 0; i < traffic->demands.count; i++)
        paid += (ps_wide)traffic->demands.items[i].packets * f->offers[i].cost;
    price_sums sums = sum_prices(f);
    ps_wide lengths = ps_sum_of_lengths(&f->grid, f->prices);
    double growth = fmax(1, sums.growth);
    *v = (verdict){paid > lengths, (double)(paid - lengths) / growth,
                   (spent - (double)lengths) / growth, sums.mean_price / scale};
    f->work +=
        SLOT_WORK * (int64_t)f->grid.slot_count + HOP_WORK * (int64_t)f->list.slots.count / 2;
    return v->is_refuted && f->grid.horizon >= f->bound ? keep_refutation(f, paid) : PS_OK;
}

/* The multipliers become the prices, scaled down where those are high. High multipliers would make
 * the prices slow to change. */
static void update_multipliers(ps_fluid *f, double mean_price)
{
    double factor = fmin(1, HIGHEST_MEAN_MULTIPLIER / fmax(mean_price, 1e-9));
    for (uint32_t slot = 0; slot < f->grid.slot_count; slot++)
        f->multipliers[slot] = factor * ps_price_of(&f->loads[slot]);
}

/* New slots get the multiplier of their link's last one. */
static void raise_horizon(ps_fluid *f, ps_time horizon)
{
    ps_grid longer = f->grid;
    longer.horizon = horizon;
    for (uint32_t orbit = 0; orbit < f->group->orbit_count; orbit++) {
        uint32_t e = f->group->link_of_orbit[orbit];
        uint32_t slot = ps_open_end(&f->grid, e), end = ps_open_end(&longer, e);
        for (; slot > longer.links[e].first && slot < end; slot++)
            f->multipliers[slot] = f->multipliers[slot - 1];
    }
    f->grid.horizon = horizon;
}

static ps_status lower_horizon(ps_fluid *f, ps_time horizon)
{
    f->grid.horizon = horizon;
    PS_TRY(take_spare(f, ps_refit_trips(&f->maker, &f->grid, &f->list, empty_spare(f))));
    count_loads(f);
    return PS_OK;
}

static ps_status balance(ps_fluid *f, int64_t pass_start)
{
    PS_TRY(take_spare(f, ps_renew_trips(&f->maker, &f->list, f->offers, f->loads, empty_spare(f))));
    int64_t end = f->work + (int64_t)(BALANCING_SHARE * (double)(f->work - pass_start));
    for (int sweep = 0; sweep < MOST_SWEEPS && f->work < end; sweep++)
        for (size_t b = 0; b < f->list.bundles.count; b++)
            f->work += ps_balance(&f->list, f->list.bundles.items[b], f->loads, &f->maker.random);
    return PS_OK;
}

/* Whether the least horizon is known closely enough. */
static bool has_settled(const ps_fluid *f, ps_time horizon, verdict v, int pass)
{
    double tolerance = fmax(0.5, STEP_TOLERANCE * (double)f->grid.step);
    double unproven = (double)(horizon - f->bound);
    bool estimates_agree =
        pass >= FEWEST_PASSES && unproven + v.most < tolerance && v.most - v.least < 2 * tolerance;
    return f->bound > f->room || (unproven < tolerance && (estimates_agree || v.mean_price == 0));
}

/* `*roomy` counts the passes in a row in which the flow has fitted. */
static ps_status move_horizon(ps_fluid *f, verdict v, int *roomy)
{
    ps_time horizon = f->grid.horizon;
    *roomy = v.most <= 0 ? *roomy + 1 : 0;
    if (v.is_refuted) {
        double leap = fmin(fmax(LEAP_BY_LEAST * v.least, LEAP_BY_MOST * v.most), (double)f->room);
        raise_horizon(f, ps_min(f->room, horizon + 1 + (ps_time)leap));
    } else if (*roomy >= ROOMY_PASSES && horizon > f->bound) {
        *roomy = 0;
        PS_TRY(lower_horizon(f, f->bound + (horizon - f->bound) / 2));
        PS_TRY(price(f, &v)); /* the offers must be in time */
    }
    return PS_OK;
}

/* The first pass is always finished, since it gives trips to any demand that lacks them. */
ps_status ps_fluid_solve(ps_fluid *f, int64_t *work, double deadline)
{
    for (int pass = 0, roomy = 0;; pass++) {
        int64_t start = f->work;
        verdict v;
        PS_TRY(price(f, &v));
        if (pass > 0 && (pass >= MOST_PASSES || f->work >= *work || ps_seconds() >= deadline ||
                         has_settled(f, f->grid.horizon, v, pass)))
            break;
        update_multipliers(f, v.mean_price);
        PS_TRY(move_horizon(f, v, &roomy));
        count_loads(f);
        PS_TRY(balance(f, start));
    }
    *work -= f->work;
    f->work = 0;
    return PS_OK;
}

/* A new slot gets the multiplier of the old one in which its middle lies. */
static void carry_multipliers(ps_fluid *f, const ps_grid *old_grid, const double *old)
{
    const ps_grid *grid = &f->grid;
    for (uint32_t orbit = 0; orbit < f->group->orbit_count; orbit++) {
        uint32_t e = f->group->link_of_orbit[orbit];
        ps_time last = ps_last_start(old_grid, e);
        if (ps_open_end(old_grid, e) == old_grid->links[e].first)
            continue;
        for (uint32_t slot = grid->links[e].first, end = ps_open_end(grid, e); slot < end; slot++) {
            ps_time middle = ps_slot_beginning(grid, e, slot) + grid->links[e].width / 2;
            f->multipliers[slot] = old[ps_slot_at(old_grid, e, ps_min(middle, last))];
        }
    }
}

static ps_status start_on_routes(ps_fluid *f)
{
    ps_shares shares = {0};
    if (f->routes.demands.count > 0)
        PS_TRY(ps_find_shares(&f->traffic, &f->routes, &shares, &f->grid.arena, f->context));
    else if (!PS_NEW(&f->grid.arena, shares.first, f->traffic.demands.count + 1))
        return ps_out_of_memory(f->context);
    return take_spare(f, ps_spread_routes(&f->maker, &f->routes, &shares, empty_spare(f)));
}

static ps_status move_to_grid(ps_fluid *f, const ps_grid *old_grid, ps_time step)
{
    const double *old_multipliers = f->multipliers;
    ps_grid *grid = &f->grid;
    PS_TRY(ps_grid_init(grid, f->instance, f->group, step, f->room, f->context));
    grid->horizon = ps_min(f->room, ps_max(f->bound, old_grid->horizon));
    PS_NEW(&grid->arena, f->loads, grid->slot_count);
    PS_NEW(&grid->arena, f->multipliers, grid->slot_count);
    PS_NEW(&grid->arena, f->prices, grid->slot_count);
    PS_TRY(ps_arena_check(&grid->arena, f->context));
    f->work += GRID_WORK * (int64_t)grid->network->link_count;
    if (old_grid->links) {
        carry_multipliers(f, old_grid, old_multipliers);
        PS_TRY(take_spare(f, ps_refit_trips(&f->maker, old_grid, &f->list, empty_spare(f))));
    } else {
        PS_TRY(start_on_routes(f));
    }
    count_loads(f);
    return PS_OK;
}

ps_status ps_fluid_refine(ps_fluid *f, ps_time step, ps_time makespan)
{
    ps_grid old = f->grid;
    f->room = makespan - 1;
    ps_status status = move_to_grid(f, &old, step);
    ps_arena_free(&old.arena);
    return status;
}

ps_time ps_fluid_bound(const ps_fluid *f)
{
    return f->bound;
}

ps_status ps_fluid_prove(const ps_fluid *f, ps_proof *proof, ps_arena *arena)
{
    const refutation *best = &f->best;
    ps_grid grid;
    ps_status status =
        ps_grid_init(&grid, f->instance, f->group, best->step, best->room, f->context);
    grid.horizon = best->horizon;
    if (status == PS_OK)
        status =
            ps_prices_to_proof(&grid, best->prices.items, best->paid, proof, arena, f->context);
    ps_arena_free(&grid.arena);
    return status;
}

ps_status ps_fluid_dearest(const ps_fluid *f, size_t count, ps_traffic *dearest, ps_arena *arena)
{
    ps_entry *order;
    *dearest = (ps_traffic){0};
    if (!PS_NEW(arena, order, f->traffic.demands.count))
        return ps_out_of_memory(f->context);
    for (uint32_t i = 0; i < f->traffic.demands.count; i++)
        order[i] = (ps_entry){-f->offers[i].cost, i};
    ps_sort_entries(order, f->traffic.demands.count);
    for (size_t i = 0; i < count && i < f->traffic.demands.count; i++)
        if (!PS_PUSH(arena, dearest->demands, f->traffic.demands.items[order[i].item]))
            return ps_out_of_memory(f->context);
    return ps_traffic_settle(dearest, f->context);
}

ps_status ps_fluid_round(ps_fluid *f, ps_streams *streams)
{
    bool fits = ps_round_trips(&f->grid, &f->traffic, &f->list, f->loads, streams);
    count_loads(f);
    return fits ? PS_OK : ps_out_of_memory(f->context);
}

ps_status ps_fluid_new(const ps_instance *instance, const ps_group *group, const ps_traffic *routes,
                       ps_time bound, uint64_t seed, ps_fluid **fluid, ps_context *context)
{
    uint32_t nodes = instance->network->node_count;
    ps_fluid *f = *fluid = calloc(1, sizeof *f);
    if (!f)
        return ps_out_of_memory(context);
    *f = (ps_fluid){instance, group, .reduced = *instance, .bound = bound, .context = context};
    PS_TRY(ps_representative_traffic(group, instance->traffic, &f->traffic, &f->arena, context));
    if (routes)
        PS_TRY(ps_representative_traffic(group, routes, &f->routes, &f->arena, context));
    f->reduced.traffic = &f->traffic;
    f->maker = (ps_column_maker){&f->grid, &f->traffic, .random = {ps_mix(seed)}};
    PS_NEW(&f->arena, f->maker.links, nodes);
    PS_NEW(&f->arena, f->maker.slots, nodes);
    PS_NEW(&f->arena, f->maker.starts, nodes);
    PS_NEW(&f->arena, f->offers, f->traffic.demands.count);
    PS_TRY(ps_arena_check(&f->arena, context));
    return ps_pricer_new(&f->reduced, &f->pricer, context);
}

void ps_fluid_free(ps_fluid *f)
{
    if (!f)
        return;
    ps_pricer_free(f->pricer);
    ps_arena_free(&f->grid.arena);
    ps_arena_free(&f->list.arena);
    ps_arena_free(&f->spare.arena);
    ps_arena_free(&f->arena);
    free(f);
}
