#include "timetable/bargaining.h"

#include <stdlib.h>
#include <string.h>
extern double T[];

enum { MOVE_WORK = 100, LEG_WORK = 4 };

#define MOVES_PER_RANDOM_MOVE ((uint32_t)T[10])
#define WINDOW_PER_SPAN ((int)T[11])

struct ps_bargainer {
    size_t first;                      /* of its legs */
    uint32_t hops, capacity;           /* legs that are used, and reserved */
    uint32_t first_route, route_count; /* those of its pair, in the options */
    ps_time release;
    bool fixed, is_booked, is_unsettled;
};

typedef struct ps_bargainer packet;

static ps_slotted_leg *legs_of(const ps_bargaining *b, const packet *p)
{
    return b->legs.items + p->first;
}

/* Bookings. */

static inline ps_slot_range service_range(const ps_bargaining *b, const ps_slotted_leg *leg)
{
    const ps_slotted_link *link = &b->slotting->links[leg->link];
    return (ps_slot_range){link->row, leg->slot, link->span};
}

static inline ps_slot_range wait_range(const ps_bargaining *b, const ps_slotted_leg *leg)
{
    return (ps_slot_range){ps_buffer_row(&b->board, b->slotting->links[leg->link].row),
                           leg->slot - leg->waited, leg->waited};
}

static void unsettle(ps_bargaining *b, uint32_t index)
{
    if (!b->packets.items[index].is_unsettled)
        b->unsettled[b->unsettled_count++] = index;
    b->packets.items[index].is_unsettled = true;
}

/* Whoever books a slot beyond its room stays unsettled until it is out of conflict. So no slot is
 * overbooked once all are settled. */
static void book_range(ps_bargaining *b, ps_slot_range range, uint32_t index)
{
    uint32_t rival = index;
    if (!ps_board_book(&b->board, range, index, &rival))
        return;
    unsettle(b, index);
    unsettle(b, rival);
}

/* A period's trips start within it. */
static void book(ps_bargaining *b, uint32_t index)
{
    packet *p = &b->packets.items[index];
    ps_slotted_leg *legs = legs_of(b, p);
    int64_t laps = legs->slot - ps_wrap_slot(&b->board, legs->slot);
    p->is_booked = true;
    for (ps_slotted_leg *leg = legs; leg < legs + p->hops; leg++) {
        leg->slot -= laps;
        book_range(b, service_range(b, leg), index);
        if (leg->waited > 0)
            book_range(b, wait_range(b, leg), index);
    }
}

static void cancel(ps_bargaining *b, uint32_t index)
{
    packet *p = &b->packets.items[index];
    p->is_booked = false;
    for (const ps_slotted_leg *leg = legs_of(b, p); leg < legs_of(b, p) + p->hops; leg++) {
        ps_board_cancel(&b->board, service_range(b, leg), index);
        if (leg->waited > 0)
            ps_board_cancel(&b->board, wait_range(b, leg), index);
    }
}

/* Returns whether the packet is in conflict. */
static bool penalize(ps_bargaining *b, const packet *p)
{
    bool is_in_conflict = false;
    for (const ps_slotted_leg *leg = legs_of(b, p); leg < legs_of(b, p) + p->hops; leg++) {
        is_in_conflict |= ps_board_penalize(&b->board, service_range(b, leg));
        if (leg->waited > 0)
            is_in_conflict |= ps_board_penalize(&b->board, wait_range(b, leg));
    }
    return is_in_conflict;
}

static int64_t trip_cost(const ps_bargaining *b, const packet *p)
{
    int64_t cost = 0;
    for (const ps_slotted_leg *leg = legs_of(b, p); leg < legs_of(b, p) + p->hops; leg++) {
        cost += *ps_costs_from(&b->board, service_range(b, leg).row, leg->slot);
        for (int64_t slot = leg->slot - leg->waited; slot < leg->slot; slot++)
            cost += *ps_costs_from(&b->board, wait_range(b, leg).row, slot);
    }
    return cost;
}

/* Puts the packet's trip, in ticks, in `timed`. */
static void time_trip(ps_bargaining *b, const packet *p)
{
    ps_time ticks = b->slotting->ticks, unwaited = 0;
    for (uint32_t k = 0; k < p->hops; k++) {
        ps_slotted_leg leg = legs_of(b, p)[k];
        b->timed.items[k] =
            (ps_leg){leg.slot * ticks + (ticks > 1 ? unwaited % ticks : 0), leg.link};
        unwaited += b->slotting->links[leg.link].advance;
    }
    b->work += LEG_WORK * (int64_t)p->hops;
}

/* Moves. */

/* Builds a random corridor around the packet's own path, or around one of its pair's routes.
 * Returns false when memory runs out. */
static bool draw_corridor(ps_bargaining *b, const packet *p)
{
    const uint32_t *guide = b->path.items;
    uint32_t hops = p->hops;
    if (!p->fixed && ps_random_real(&b->random) < T[12]) {
        uint32_t route = p->first_route + ps_random_below(&b->random, p->route_count);
        guide = b->options->routes->demands.items[route].links;
        hops = b->options->routes->demands.items[route].hops;
    } else {
        for (uint32_t k = 0; k < hops; k++)
            b->path.items[k] = legs_of(b, p)[k].link;
    }
    if (p->fixed || !b->slotting->is_open || ps_random_real(&b->random) < T[13])
        return ps_corridor_of_path(&b->corridors, guide, hops);
    bool strays = ps_random_real(&b->random) < T[14];
    int64_t most_hops = ps_min(hops + (strays ? ps_random_below(&b->random, 3) : 0),
                               b->options->network->node_count - 1);
    if (b->options->max_hops > 0)
        most_hops = ps_min(most_hops, b->options->max_hops);
    return ps_corridor_around(&b->corridors, guide, hops, (uint32_t)most_hops, strays);
}

/* Without a period, a window that would stick out is moved inside. So the first and last shifts,
 * which are the hardest to fill, are in as many windows as any. */
static ps_shift_window draw_window(ps_bargaining *b, const packet *p)
{
    int32_t width = b->board.window;
    if (b->is_periodic)
        return (ps_shift_window){ps_random_below(&b->random, (uint32_t)b->limit),
                                 (int32_t)ps_min(width, b->limit + 1), PS_OVERFLOW};
    int64_t first = ps_divide_up(p->release, b->slotting->ticks);
    int64_t shifts = ps_max(1, b->limit - first);
    width = (int32_t)ps_min(width, shifts);
    int64_t drawn = (int64_t)ps_random_below(&b->random, (uint32_t)(shifts + width)) - width;
    return (ps_shift_window){first + ps_max(0, ps_min(drawn, shifts - width)), width,
                             b->limit * b->slotting->ticks};
}

static bool is_simple(ps_bargaining *b, const ps_slotted_leg *legs, uint32_t hops)
{
    for (uint32_t k = 0; k < hops; k++) {
        int64_t *visited_in = &b->visited_in[b->options->network->links[legs[k].link].to];
        if (*visited_in == b->moves)
            return false;
        *visited_in = b->moves;
    }
    return true;
}

/* Returns false when memory runs out. */
static bool set_legs(ps_bargaining *b, packet *p, const ps_slotted_leg *legs, uint32_t hops)
{
    if (hops > p->capacity) {
        if (!PS_RESERVE(&b->arena, b->legs, hops))
            return false;
        p->first = b->legs.count;
        p->capacity = hops;
        b->legs.count += hops;
    }
    p->hops = hops;
    memcpy(legs_of(b, p), legs, hops * sizeof *legs);
    return true;
}

/* Gives a packet the cheapest trip in a random corridor and window, if that is cheaper than its
 * own. Returns false when memory runs out. */
static bool reroute(ps_bargaining *b, uint32_t index)
{
    packet *p = &b->packets.items[index];
    bool has_trip = p->is_booked;
    if (has_trip)
        cancel(b, index);
    if (!draw_corridor(b, p) || !ps_price_corridor(&b->pricing, draw_window(b, p)))
        return false;
    if (b->pricing.cost < (has_trip ? trip_cost(b, p) : PS_OVERFLOW)) {
        ps_slotted_leg *end = b->fresh.items + b->options->network->node_count;
        uint32_t hops = ps_trace_cheapest(&b->pricing, end);
        bool is_taken = is_simple(b, end - hops, hops);
        if (is_taken && !set_legs(b, p, end - hops, hops))
            return false;
        has_trip |= is_taken;
    }
    if (has_trip)
        book(b, index);
    else
        unsettle(b, index);
    return true;
}

/* Now and then any packet moves, which makes room for others. */
static bool move(ps_bargaining *b)
{
    b->moves++;
    b->work += MOVE_WORK;
    if (b->moves >= b->next_decay) {
        ps_board_decay(&b->board);
        b->next_decay = b->moves + (int64_t)(T[15] * (double)(50 + b->packets.count)) +
                        (int64_t)b->board.row_count * b->board.length / 100;
    }
    if (ps_random_below(&b->random, MOVES_PER_RANDOM_MOVE) == 0)
        return reroute(b, ps_random_below(&b->random, (uint32_t)b->packets.count));
    uint32_t *place = &b->unsettled[ps_random_below(&b->random, b->unsettled_count)],
             index = *place;
    packet *p = &b->packets.items[index];
    *place = b->unsettled[--b->unsettled_count];
    p->is_unsettled = false;
    return (p->is_booked && !penalize(b, p)) || reroute(b, index);
}

ps_status ps_bargain(ps_bargaining *b, int64_t work_limit)
{
    while (!ps_is_settled(b) && b->work < work_limit)
        if (!move(b))
            return ps_out_of_memory(b->context);
    return PS_OK;
}

/* Limits. */

static bool is_late(ps_bargaining *b, const packet *p)
{
    time_trip(b, p);
    return ps_leg_arrival(b->options->network, &b->timed.items[p->hops - 1]) >
           b->limit * b->slotting->ticks;
}

static bool reaches_past(const ps_bargaining *b, const packet *p, int32_t slots)
{
    for (const ps_slotted_leg *leg = legs_of(b, p); leg < legs_of(b, p) + p->hops; leg++)
        if (leg->slot + b->slotting->links[leg->link].span > slots)
            return true;
    return false;
}

/* A new period changes only the bookings that wrap around. A late packet is left without a trip. */
void ps_bargaining_set_limit(ps_bargaining *b, int32_t limit)
{
    int32_t kept = (int32_t)ps_min(limit, b->limit);
    b->limit = limit;
    for (uint32_t i = 0; i < b->packets.count; i++) {
        const packet *p = &b->packets.items[i];
        if (p->is_booked && (b->is_periodic ? reaches_past(b, p, kept) : is_late(b, p)))
            cancel(b, i);
    }
    if (b->is_periodic)
        ps_board_resize(&b->board, limit);
    for (uint32_t i = 0; i < b->packets.count; i++) {
        const packet *p = &b->packets.items[i];
        if (!p->is_booked && (b->is_periodic || !is_late(b, p)))
            book(b, i);
        else if (!p->is_booked)
            unsettle(b, i);
    }
    b->work += LEG_WORK * (int64_t)b->legs.count;
}

/* From trips and back. */

static void find_routes(const ps_traffic *routes, uint32_t source, uint32_t destination, packet *p)
{
    const ps_demand *all = routes->demands.items;
    size_t low = 0, high = routes->demands.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        const ps_demand *route = &all[middle];
        if (route->source != source ? route->source < source : route->destination < destination)
            low = middle + 1;
        else
            high = middle;
    }
    while (high < routes->demands.count && all[high].source == source &&
           all[high].destination == destination)
        high++;
    p->first_route = (uint32_t)low;
    p->route_count = (uint32_t)(high - low);
}

/* Adds the trip's packet, if its pair stands for its orbit. Each start is put off to a slot's
 * beginning. Returns false when memory runs out. */
static bool add_packet(ps_bargaining *b, const ps_trip *trip, const ps_leg *legs)
{
    const ps_link *links = b->options->network->links;
    uint32_t source = links[legs->link].from, destination = links[legs[trip->hops - 1].link].to;
    if (!ps_represents_orbit(b->group, source, destination))
        return true;
    ps_time ticks = b->slotting->ticks, unwaited = 0;
    int64_t shift = 0;
    for (uint32_t k = 0; k < trip->hops; k++) {
        int64_t later = ps_max(shift, ps_divide_up(legs[k].start - unwaited, ticks));
        int64_t waited = k > 0 ? later - shift + b->slotting->links[legs[k - 1].link].is_early : 0;
        b->fresh.items[k] = (ps_slotted_leg){unwaited / ticks + later, waited, legs[k].link};
        unwaited += b->slotting->links[legs[k].link].advance;
        shift = later;
    }
    packet p = {.release = trip->release, .fixed = trip->fixed};
    find_routes(b->options->routes, source, destination, &p);
    return set_legs(b, &p, b->fresh.items, trip->hops) && PS_PUSH(&b->arena, b->packets, p);
}

ps_status ps_bargaining_init(ps_bargaining *b, const ps_trips *trips, int32_t most_slots)
{
    const ps_tightening *options = b->options;
    const ps_network *network = options->network;
    int64_t window = ps_min(WINDOW_PER_SPAN * b->slotting->usual_span, PS_WIDEST_WINDOW);
    b->random = (ps_random){ps_mix(options->seed)};
    /* Without a period, one more slot keeps a rounded booking from wrapping around. */
    b->board = (ps_board){b->slotting,    options->buffer,
                          most_slots + 1, (int32_t)ps_min(window, most_slots + 1),
                          &b->random,     .work = &b->work};
    b->corridors = (ps_corridors){network, b->slotting, &b->random, &b->work, .arena = &b->arena};
    b->pricing = (ps_pricing){&b->board, &b->corridors, .arena = &b->arena};
    PS_NEW(&b->arena, b->unsettled, trips->trips.count);
    PS_NEW(&b->arena, b->visited_in, network->node_count);
    if (!PS_RESERVE(&b->arena, b->path, network->node_count) ||
        !PS_RESERVE(&b->arena, b->fresh, network->node_count) ||
        !PS_RESERVE(&b->arena, b->timed, network->node_count) || !ps_corridors_init(&b->corridors))
        return ps_out_of_memory(b->context);
    uint32_t most_hops = 0;
    for (size_t i = 0; i < trips->trips.count; i++) {
        const ps_trip *trip = &trips->trips.items[i];
        most_hops = (uint32_t)ps_max(most_hops, trip->hops);
        if (!add_packet(b, trip, ps_legs_of(trips, trip)))
            return ps_out_of_memory(b->context);
    }
    return ps_board_init(&b->board, network, options->lengths, most_hops, &b->arena, b->context);
}

ps_status ps_bargaining_save(ps_bargaining *b, ps_trips *trips)
{
    ps_trips_clear(trips);
    for (const packet *p = b->packets.items; p < b->packets.items + b->packets.count; p++) {
        time_trip(b, p);
        if (!ps_trips_add(trips, b->options->network, (ps_trip){0, p->hops, p->fixed, p->release},
                          b->timed.items))
            return ps_out_of_memory(b->context);
    }
    if (!ps_add_images(b->group, b->options->network, trips))
        return ps_out_of_memory(b->context);
    b->work += LEG_WORK * (int64_t)trips->legs.count;
    return PS_OK;
}
