/* Lengths for the slots, from the time-expanded LP.
 *
 * Packets are split among trips that end by the horizon, so as to minimize the sum of the squares
 * of the slots' overloads. If that sum cannot be 0, then at its minimum the overloads are lengths
 * that refute the horizon: every packet is on a cheapest trip, and together they pay all the
 * lengths plus the sum of squares. Lengths near those do too, so the descent need not be exact.
 * Each proof is checked in whole numbers.
 *
 * It starts with one knot at each end of a link (see pools.h). Whenever the packets fit the pools,
 * the knots are doubled. */
#include "search/refutation.h"

#include "search/cheapest.h"
#include "search/commodities.h"
#include "search/pools.h"

#include <math.h>
#include <stdlib.h>

enum {
    SLOT_WORK = 6,
    TRIP_WORK = 80,
    MOST_SWEEPS = 20,     /* over the known trips, for each search for new ones */
    SEARCH_PER_FARES = 4, /* fares are renewed once searching has cost this many times as much */
    FEWEST_PASSES = 12,   /* that the budget must allow */
    LONGEST_LENGTH = 1 << 18,
    EXACT_FLOATS = 1 << 24, /* a float holds every whole number up to this */
};

/* Sums of squares below which the packets count as fitting: the pools, and then every slot. */
static const double FITS_POOLS = 1e-3, FITS_SLOTS = 1e-5;

/* Lengths are worth checking once the packets pay at most this many times the sum of squares above
 * their cheapest trips. They prove the bound below 1, and the estimate runs high. */
static const double PROMISING_WASTE = 1.5;

/* Most trips have no overload. So that they do not all tie, a full slot costs this share of the
 * largest overload, and an emptier one less. */
static const double TIE_BREAK = 1e-3;

typedef struct {
    ps_split *split;
    double length;
} measured_split;

struct ps_refutation {
    ps_space *space;
    const ps_group *group;
    ps_commodities commodities;
    ps_split **splits; /* by commodity: a list */
    uint32_t *order;   /* of the bundles */
    PS_VECTOR(measured_split) measured;
    ps_tick edge; /* the knots at each end */
    double scale; /* from overloads to whole lengths, at the last check */
    ps_arena arena;

    /* These depend on the horizon and the edge. */
    ps_pools pools;
    ps_fares fares;
    float *lengths; /* scratch, for the ticks of one orbit */
    ps_finder *finder;
    ps_arena timeline;
};

static void drop_split(ps_split **list)
{
    ps_split *split = *list;
    *list = split->next;
    free(split);
}

/* Each of a commodity's trips gives packets to a shorter one: the first, which is the newest, or
 * one that is drawn at random. */
static ps_status equalize(ps_refutation *r, ps_split **list)
{
    if (!(*list)->next)
        return PS_OK;
    r->measured.count = 0;
    for (ps_split *split = *list; split; split = split->next)
        if (!PS_PUSH(&r->arena, r->measured,
                     (measured_split){split, ps_split_length(&r->pools, split)}))
            return ps_out_of_memory(r->space->context);
    measured_split *all = r->measured.items;
    uint32_t count = (uint32_t)r->measured.count;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t other = (i + 1 + ps_random_below(&r->space->random, count - 1)) % count;
        other = i > 0 && all[0].length < all[other].length ? 0 : other;
        if (all[other].length < all[i].length && all[i].split->packets > 0) {
            ps_pools_shift(&r->pools, all[i].split, all[other].split);
            all[other].length = ps_split_length(&r->pools, all[other].split);
        }
    }
    while (*list) {
        if ((*list)->packets > 0)
            list = &(*list)->next;
        else
            drop_split(list);
    }
    return PS_OK;
}

static int32_t whole_length(const ps_refutation *r, uint32_t orbit, ps_tick tick)
{
    return (int32_t)(ps_slot_length(&r->pools, orbit, tick) * r->scale);
}

static double guiding_length(const ps_refutation *r, uint32_t orbit, ps_tick tick, double tie_break)
{
    double full = ps_slot_fullness(&r->pools, orbit, tick);
    return ps_slot_length(&r->pools, orbit, tick) + tie_break * (0.05 + full * full * full);
}

/* From the whole lengths if there is no tie break. Returns the work that it took. */
static int64_t set_fares(ps_refutation *r, double tie_break)
{
    ps_tick horizon = r->fares.horizon;
    for (uint32_t orbit = 0; orbit < r->group->orbit_count; orbit++) {
        ps_tick service = ps_service_ticks(r->space, r->group->orbit_links[orbit]);
        float *fares = r->fares.rows + orbit * r->fares.stride;
        float *lengths = service == 1 ? fares : r->lengths;
        for (ps_tick t = 0; t < horizon; t++)
            lengths[t] = tie_break > 0 ? (float)guiding_length(r, orbit, t, tie_break)
                                       : (float)whole_length(r, orbit, t);
        if (service > 1 && service <= horizon)
            ps_sum_fares(fares, lengths, 0, horizon - service, service);
    }
    int64_t work = SLOT_WORK * (int64_t)r->group->orbit_count * horizon;
    r->space->work += work;
    return work;
}

static ps_status search_bundle(ps_refutation *r, const ps_bundle *bundle)
{
    const ps_demand *demand = r->commodities.demands.items[bundle->first].demand;
    ps_corridor corridor = {demand->source, bundle->to_end, PS_FAR, demand->links, demand->hops};
    return ps_find_trips(r->finder, &corridor, &r->fares);
}

/* Puts the commodity's cheapest trip first, without packets unless it is the only one. */
static ps_status add_trip(ps_refutation *r, uint32_t commodity)
{
    const ps_orbit_demand *own = &r->commodities.demands.items[commodity];
    uint32_t hops;
    const ps_leg *legs = ps_cheapest_trip(r->finder, own->demand->destination, &hops);
    ps_split *split = malloc(sizeof *split + hops * sizeof *split->legs);
    if (!split)
        return ps_out_of_memory(r->space->context);
    *split = (ps_split){r->splits[commodity], 0, hops};
    for (uint32_t k = 0; k < hops; k++) {
        split->legs[k].orbit = r->group->orbit_of_link[legs[k].link];
        split->legs[k].start = (ps_tick)legs[k].start;
        split->legs[k].end = split->legs[k].start + ps_service_ticks(r->space, legs[k].link);
    }
    r->splits[commodity] = split;
    if (!split->next) {
        split->packets = (double)own->packets;
        ps_pools_load(&r->pools, split);
    }
    r->space->work += TRIP_WORK;
    return PS_OK;
}

/* Offers each commodity its cheapest trip. `*waste` gains what the packets paid above those. */
static ps_status reroute_bundle(ps_refutation *r, const ps_bundle *bundle, double *waste)
{
    PS_TRY(search_bundle(r, bundle));
    for (uint32_t i = bundle->first; i < bundle->end; i++) {
        double paid = 0, packets = (double)r->commodities.demands.items[i].packets;
        for (const ps_split *split = r->splits[i]; split; split = split->next)
            paid += split->packets * ps_split_length(&r->pools, split);
        if (r->splits[i] && paid == 0)
            continue;
        PS_TRY(add_trip(r, i));
        *waste += fmax(0, paid - packets * ps_split_length(&r->pools, r->splits[i]));
        PS_TRY(equalize(r, &r->splits[i]));
    }
    return PS_OK;
}

/* One pass over all commodities. It is given up if it would take too much of the budget. */
static ps_status reroute(ps_refutation *r, double tie_break, double *waste, ps_verdict *verdict)
{
    ps_space *space = r->space;
    int64_t limit = space->work + space->budget / FEWEST_PASSES, next_fares = 0;
    uint32_t count = (uint32_t)r->commodities.bundles.count;
    ps_shuffle(&space->random, r->order, count);
    for (uint32_t i = 0; i < count; i++) {
        if (space->work > limit) {
            *verdict = PS_IRREFUTABLE;
            break;
        }
        if (space->work >= next_fares) {
            int64_t work = set_fares(r, tie_break);
            next_fares = space->work + SEARCH_PER_FARES * work;
        }
        PS_TRY(reroute_bundle(r, &r->commodities.bundles.items[r->order[i]], waste));
    }
    return PS_OK;
}

/* Evens out the known trips, until the work reaches the limit. */
static ps_status sweep(ps_refutation *r, int64_t work_limit)
{
    uint32_t count = (uint32_t)r->commodities.demands.count;
    for (int n = 0; n < MOST_SWEEPS && (n == 0 || r->space->work < work_limit); n++) {
        for (uint32_t i = 0; i < count; i++)
            PS_TRY(equalize(r, &r->splits[ps_random_below(&r->space->random, count)]));
        r->space->work += SLOT_WORK * (int64_t)count;
    }
    return PS_OK;
}

/* A sum of floats is exact up to EXACT_FLOATS, and one that passes it stays above. So no cost is
 * taken for more than it is. */
static ps_status check(ps_refutation *r, ps_verdict *verdict)
{
    ps_wide paid = 0, all_lengths = 0;
    set_fares(r, 0);
    for (size_t b = 0; b < r->commodities.bundles.count; b++) {
        const ps_bundle *bundle = &r->commodities.bundles.items[b];
        PS_TRY(search_bundle(r, bundle));
        for (uint32_t i = bundle->first; i < bundle->end; i++) {
            const ps_orbit_demand *own = &r->commodities.demands.items[i];
            float cost = ps_cheapest_cost(r->finder, own->demand->destination);
            paid += (ps_wide)own->packets * (int64_t)fminf(cost, EXACT_FLOATS);
        }
    }
    for (uint32_t orbit = 0; orbit < r->group->orbit_count; orbit++)
        for (ps_tick t = 0; t < r->fares.horizon; t++)
            all_lengths += (int64_t)whole_length(r, orbit, t) * r->group->orbit_sizes[orbit];
    *verdict = paid > all_lengths ? PS_REFUTED : PS_UNDECIDED;
    return PS_OK;
}

ps_status ps_refutation_prove(const ps_refutation *r, ps_proof *proof, ps_arena *arena)
{
    const ps_network *network = r->space->network;
    ps_tick horizon = r->fares.horizon;
    proof->bound = horizon + 1;
    proof->stretches.count = 0;
    for (uint32_t e = 0; e < network->link_count; e++) {
        uint32_t orbit = r->group->orbit_of_link[e];
        for (ps_tick first = 0, end; first < horizon; first = end) {
            int32_t length = whole_length(r, orbit, first);
            for (end = first + 1; end < horizon && whole_length(r, orbit, end) == length;)
                end++;
            if (length > 0 &&
                !PS_PUSH(arena, proof->stretches, (ps_stretch){e, first, end - 1, length}))
                return ps_out_of_memory(r->space->context);
        }
    }
    r->space->work += SLOT_WORK * (int64_t)network->link_count * horizon;
    return PS_OK;
}

static void forget_trips(ps_refutation *r)
{
    for (size_t i = 0; r->splits && i < r->commodities.demands.count; i++)
        while (r->splits[i])
            drop_split(&r->splits[i]);
}

/* Makes new pools, and loads them with the trips so far, unless the horizon is now earlier. The
 * ticks by which it has grown go in the middle. */
static ps_status lay_out(ps_refutation *r, ps_tick horizon)
{
    ps_tick middle = r->fares.horizon / 2, growth = horizon - r->fares.horizon;
    if (growth < 0)
        forget_trips(r);
    ps_arena_free(&r->timeline);
    r->fares = (ps_fares){NULL, ps_fare_stride(horizon), r->group->orbit_of_link, horizon};
    r->finder = ps_finder_new(r->space, horizon, &r->timeline);
    PS_NEW(&r->timeline, r->fares.rows, r->group->orbit_count * r->fares.stride);
    PS_NEW(&r->timeline, r->lengths, (size_t)horizon);
    PS_TRY(ps_pools_init(&r->pools, r->space, r->group, horizon, r->edge, &r->timeline));
    for (size_t i = 0; i < r->commodities.demands.count; i++) {
        for (ps_split *split = r->splits[i]; split; split = split->next) {
            for (uint32_t k = 0; k < split->hops; k++) {
                ps_tick delay = split->legs[k].start >= middle ? growth : 0;
                split->legs[k].start += delay;
                split->legs[k].end += delay;
            }
            ps_pools_load(&r->pools, split);
        }
    }
    return PS_OK;
}

static ps_status descend(ps_refutation *r, ps_verdict *verdict)
{
    int64_t start = r->space->work;
    double waste = 0, most = ps_pools_measure(&r->pools).most;
    PS_TRY(reroute(r, TIE_BREAK * (most > 0 ? most : 1), &waste, verdict));
    if (*verdict != PS_UNDECIDED)
        return PS_OK;
    PS_TRY(sweep(r, r->space->work + (r->space->work - start)));

    ps_overloads overloads = ps_pools_measure(&r->pools);
    if (overloads.squares < FITS_POOLS && (ps_tick)r->pools.knots < r->fares.horizon) {
        r->edge *= 2;
        return lay_out(r, r->fares.horizon);
    }
    if (overloads.squares < FITS_SLOTS) {
        *verdict = PS_IRREFUTABLE;
        return PS_OK;
    }
    r->scale = LONGEST_LENGTH / overloads.most;
    return most > 0 && waste <= PROMISING_WASTE * overloads.squares ? check(r, verdict) : PS_OK;
}

ps_status ps_refute(ps_refutation *r, ps_tick horizon, int64_t work_limit, ps_verdict *verdict)
{
    if (horizon != r->fares.horizon)
        PS_TRY(lay_out(r, horizon));
    *verdict = PS_UNDECIDED;
    do
        PS_TRY(descend(r, verdict));
    while (*verdict == PS_UNDECIDED && r->space->work < work_limit);
    return PS_OK;
}

ps_status ps_refutation_new(ps_space *space, const ps_group *group, ps_refutation **refutation)
{
    ps_refutation *r = *refutation = calloc(1, sizeof *r);
    if (!r)
        return ps_out_of_memory(space->context);
    *r = (ps_refutation){.space = space, .group = group, .edge = 1};
    PS_TRY(ps_list_commodities(space, group, &r->commodities, &r->arena));
    r->splits = ps_alloc(&r->arena, r->commodities.demands.count, sizeof(ps_split *));
    PS_NEW(&r->arena, r->order, r->commodities.bundles.count);
    PS_TRY(ps_arena_check(&r->arena, space->context));
    for (uint32_t b = 0; b < r->commodities.bundles.count; b++)
        r->order[b] = b;
    return PS_OK;
}

void ps_refutation_free(ps_refutation *r)
{
    if (!r)
        return;
    forget_trips(r);
    ps_arena_free(&r->timeline);
    ps_arena_free(&r->arena);
    free(r);
}
