/* Negotiated routing (PathFinder; McMurchie and Ebeling, 1995) in the time-expanded network.
 *
 * Every packet gets a trip that ends by a horizon, but slots may be overbooked. A move picks an
 * overbooked slot, raises its history cost, and gives one of its packets that packet's cheapest
 * trip. Slots that stay in conflict thus grow dearer, until the packets that have an alternative
 * take it. Once no slot is overbooked, the trips form a valid schedule, and an earlier horizon is
 * tried. The method is a heuristic: it may fail to meet a horizon that can be met.
 *
 * The lengths in the proof of the lower bound mark the scarce slots, so they are charged as tolls
 * from the first move on. slots.h defines the prices.
 *
 * Under a semiregular group, only the packets of one source-destination pair in each orbit are
 * routed. The trips of the other packets are the images of those trips. */
#include "search/negotiation.h"

#include "search/slots.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOVE_WORK = 150,
    LEG_WORK = 6,
    BASE_MOVES_PER_DECAY = 50,  /* history decays after this many moves plus one per packet */
    MOVES_PER_RANDOM_MOVE = 20, /* one move in so many reroutes any packet, to make room */
    NARROW_PER_WIDE = 3,        /* work in narrow corridors for each unit in wide ones */
};

typedef struct {
    uint32_t first, hops, capacity; /* its range in `slots.bookings`: start, used, reserved */
    bool fixed;                     /* the traffic gives its path */
    ps_tick release;
} packet;

struct ps_negotiation {
    ps_workspace *space;
    const ps_group *group;
    ps_slots slots;
    ps_trip_search *trip_search;
    PS_VECTOR(packet) packets;
    PS_VECTOR(uint32_t) late; /* packets whose trips still end after the horizon */
    ps_time step;             /* the next horizon is this far before the best makespan */
    ps_time tolled_bound;     /* the bound of the proof that set the tolls */
    int64_t moves_until_decay;
    int64_t wide_credit; /* the work that wide corridors are owed */
    uint32_t *path;      /* scratch for the links of one trip */
    ps_leg *legs;        /* scratch for the legs of one trip */
    ps_arena arena;
};

static const ps_booking *trip_of(const ps_negotiation *n, const packet *p)
{
    return &n->slots.bookings.items[p->first];
}

static bool is_late(const ps_negotiation *n, const packet *p)
{
    const ps_booking *last = &trip_of(n, p)[p->hops - 1];
    return last->start + n->space->link_time[last->link] > n->slots.arc_costs.horizon;
}

/* Books a trip for a packet that holds no slots: the given legs, or its previous trip if `hops` is
 * 0. */
static ps_status book_trip(ps_negotiation *n, uint32_t index, const ps_leg *legs, uint32_t hops)
{
    packet *p = &n->packets.items[index];
    if (hops > p->capacity) {
        if (!PS_RESERVE(&n->arena, n->slots.bookings, hops))
            return ps_out_of_memory(n->space->context);
        p->first = (uint32_t)n->slots.bookings.count;
        p->capacity = hops;
        n->slots.bookings.count += hops;
    }
    for (uint32_t k = 0; k < hops; k++)
        n->slots.bookings.items[p->first + k] =
            (ps_booking){(ps_tick)legs[k].start, legs[k].link, index, PS_NONE};
    p->hops = hops > 0 ? hops : p->hops;
    for (uint32_t k = 0; k < p->hops; k++)
        if (!ps_slots_book(&n->slots, p->first + k))
            return ps_out_of_memory(n->space->context);
    return PS_OK;
}

/* Draws a positive detour. It grows by half, and by at least the quickest link's time, for as long
 * as a fair coin says so and it is below the horizon. */
static ps_time draw_detour(ps_negotiation *n)
{
    ps_time detour = 0;
    bool more = true;
    while (more && detour < n->slots.arc_costs.horizon) {
        detour += ps_max(n->space->least_link_time, detour / 2);
        more = ps_random_below(&n->space->random, 2);
    }
    return detour;
}

/* Chooses the corridor's `max_time`, and searches the corridor. A narrow corridor allows, with
 * equal odds, the time of a quickest path or `current_time`, that of the packet's current path. A
 * wide corridor adds a random detour. Wide corridors can be far slower to search, so they get a
 * fixed share of the work rather than of the moves. */
static ps_status search_corridor(ps_negotiation *n, ps_corridor *corridor, ps_tick current_time)
{
    ps_workspace *space = n->space;
    ps_time max_time = ps_random_below(&space->random, 2)
                           ? current_time
                           : corridor->to_destination[corridor->source];
    bool wide = n->wide_credit >= 0;
    ps_time detour = wide ? draw_detour(n) : 0;
    corridor->max_time = (ps_tick)ps_min(max_time + detour, n->slots.arc_costs.horizon);
    int64_t start = space->work;
    PS_TRY(ps_find_trips(n->trip_search, corridor, &n->slots.arc_costs));
    n->wide_credit += (space->work - start) * (wide ? -NARROW_PER_WIDE : 1);
    return PS_OK;
}

/* Moves a packet to the cheapest trip in a random corridor, if that trip is cheaper than its old
 * one. An old trip that ends after the horizon counts as infinitely dear. */
static ps_status reroute(ps_negotiation *n, uint32_t index)
{
    ps_workspace *space = n->space;
    const ps_link *links = space->network->links;
    const packet *p = &n->packets.items[index];
    const ps_booking *old = trip_of(n, p);
    uint32_t destination = links[old[p->hops - 1].link].to, hops = 0;
    ps_corridor corridor = {links[old->link].from, ps_times_to(space, destination),
                            .path = p->fixed ? n->path : NULL, .hops = p->hops,
                            .release = p->release};
    if (!corridor.to_destination)
        return ps_out_of_memory(space->context);
    float old_cost = is_late(n, p) ? INFINITY : 0;
    ps_tick old_time = 0;
    for (uint32_t k = 0; k < p->hops; k++) {
        ps_slots_cancel(&n->slots, p->first + k);
        old_cost += ps_booking_cost(&n->slots, &old[k]);
        old_time += space->link_time[old[k].link];
        n->path[k] = old[k].link;
    }
    PS_TRY(search_corridor(n, &corridor, old_time));
    if (old_cost == INFINITY && ps_cheapest_cost(n->trip_search, destination) == INFINITY) {
        /* The limit on hops has ruled out every timely trip in the corridor, so widen it fully. */
        corridor.max_time = n->slots.arc_costs.horizon;
        PS_TRY(ps_find_trips(n->trip_search, &corridor, &n->slots.arc_costs));
    }
    const ps_leg *legs = NULL;
    if (ps_cheapest_cost(n->trip_search, destination) < old_cost)
        legs = ps_cheapest_trip(n->trip_search, destination, &hops);
    space->work += MOVE_WORK;
    return book_trip(n, index, legs, hops);
}

/* Reroutes one packet: a late packet while there is one, and then mostly a packet in conflict. */
static ps_status move(ps_negotiation *n)
{
    ps_random *random = &n->space->random;
    if (n->late.count > 0)
        return reroute(n, n->late.items[--n->late.count]);
    n->moves_until_decay--;
    if (n->moves_until_decay < 0) {
        ps_slots_decay_history(&n->slots);
        n->moves_until_decay = BASE_MOVES_PER_DECAY + (int64_t)n->packets.count;
    }
    uint32_t chosen = ps_random_below(random, MOVES_PER_RANDOM_MOVE) == 0
                          ? ps_random_below(random, (uint32_t)n->packets.count)
                          : ps_slots_penalize_conflict(&n->slots);
    return chosen != PS_NONE ? reroute(n, chosen) : ps_out_of_memory(n->space->context);
}

/* Replaces `trips` by the packets' trips and all their images under the group. */
static ps_status save_schedule(ps_negotiation *n, ps_trips *trips)
{
    ps_trips_clear(trips);
    for (size_t i = 0; i < n->packets.count; i++) {
        const packet *p = &n->packets.items[i];
        for (uint32_t k = 0; k < p->hops; k++)
            n->legs[k] = (ps_leg){trip_of(n, p)[k].start, trip_of(n, p)[k].link};
        if (!ps_trips_add(trips, n->space->network, (ps_trip){0, p->hops, p->fixed, p->release},
                          n->legs))
            return ps_out_of_memory(n->space->context);
    }
    if (!ps_add_images(n->group, n->space->network, trips))
        return ps_out_of_memory(n->space->context);
    n->space->work += LEG_WORK * (int64_t)trips->legs.count;
    return PS_OK;
}

/* Sets the horizon and the tolls, and lists the late packets in random order. */
static ps_status set_horizon(ps_negotiation *n, ps_tick horizon, const ps_proof *proof)
{
    n->slots.arc_costs.horizon = horizon;
    n->tolled_bound = proof->bound;
    ps_slots_set_tolls(&n->slots, proof);
    n->late.count = 0;
    for (uint32_t i = 0; i < n->packets.count; i++)
        if (is_late(n, &n->packets.items[i]) && !PS_PUSH(&n->arena, n->late, i))
            return ps_out_of_memory(n->space->context);
    ps_shuffle(&n->space->random, n->late.items, (uint32_t)n->late.count);
    n->space->work += LEG_WORK * (int64_t)n->packets.count;
    return PS_OK;
}

/* The step doubles when a horizon is met in the call that set it, stays when it is met in a later
 * call, and halves when a call ends without meeting it. */
ps_status ps_negotiate(ps_negotiation *n, ps_time bound, const ps_proof *proof, int64_t work_limit,
                       ps_trips *best)
{
    ps_tick horizon = (ps_tick)ps_max(bound, best->makespan - n->step);
    bool is_new_horizon = horizon != n->slots.arc_costs.horizon;
    int64_t allowance = work_limit - n->space->work;
    if (is_new_horizon || proof->bound != n->tolled_bound)
        PS_TRY(set_horizon(n, horizon, proof));
    work_limit = n->space->work + allowance; /* setting the horizon does not use up the turn */
    while (n->late.count + n->slots.overbooked.count > 0) {
        if (n->space->work >= work_limit) {
            n->step = ps_max(1, (best->makespan - horizon) / 2);
            return PS_OK;
        }
        PS_TRY(move(n));
    }
    n->step = (best->makespan - horizon) * (is_new_horizon ? 2 : 1);
    return save_schedule(n, best);
}

ps_status ps_negotiation_new(ps_workspace *space, const ps_group *group, const ps_trips *start,
                             ps_negotiation **negotiation)
{
    ps_negotiation *n = calloc(1, sizeof *n);
    *negotiation = n;
    if (!n)
        return ps_out_of_memory(space->context);
    *n = (ps_negotiation){.space = space, .group = group, .step = 1};
    n->trip_search = ps_trip_search_new(space, (ps_tick)start->makespan, &n->arena);
    PS_NEW(&n->arena, n->path, space->network->node_count);
    PS_NEW(&n->arena, n->legs, space->network->node_count);
    PS_TRY(ps_slots_init(&n->slots, space, group, (ps_tick)start->makespan, &n->arena));
    for (size_t i = 0; i < start->trips.count; i++) {
        const ps_trip *trip = &start->trips.items[i];
        const ps_leg *legs = start->legs.items + trip->first;
        const ps_link *links = space->network->links;
        if (!ps_represents_orbit(group, links[legs->link].from,
                                 links[legs[trip->hops - 1].link].to))
            continue;
        if (!PS_PUSH(&n->arena, n->packets,
                     (packet){.fixed = trip->fixed, .release = (ps_tick)trip->release}))
            return ps_out_of_memory(space->context);
        PS_TRY(book_trip(n, (uint32_t)n->packets.count - 1, legs, trip->hops));
    }
    return PS_OK;
}

void ps_negotiation_free(ps_negotiation *n)
{
    if (n)
        ps_arena_free(&n->arena);
    free(n);
}
