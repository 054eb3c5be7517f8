#include "timetable/rerouting.h"

#include <string.h>

enum { MOVE_WORK = 100, LEG_WORK = 4 };

/* The shifts that a move looks at, for each slot of the busiest link's service. */
enum { WINDOW_PER_SPAN = 128 };

/* A round has a move for each packet, and some more: a fixed number, and one for so many slots,
 * which pays for a pass over them. */
enum { BASE_MOVES_PER_ROUND = 50, SLOTS_PER_MOVE = 100 };

/* History decays in every round at first. The last conflicts of a tight timetable need a longer
 * memory, so for the rest of a cycle it decays less often. */
enum { ROUNDS_PER_CYCLE = 400, FORGETFUL_ROUNDS = 100, ROUNDS_PER_LATE_DECAY = 10 };

/* The shares of moves that make each choice. They were fitted with the prices in board.c. */
static const double ANY_PACKET_SHARE = 0.02, OTHER_ROUTE_SHARE = 0.35, PATH_ALONE_SHARE = 0.15,
                    STRAY_SHARE = 0.4;

enum { LONGEST_DETOUR = 2 }; /* in hops, that one move adds */

struct ps_rerouted_packet {
    size_t first;                      /* of its legs */
    uint32_t hops, capacity;           /* legs that are used, and reserved */
    uint32_t first_route, route_count; /* those of its pair, in the options */
    ps_time release;
    bool fixed, is_booked, is_unsettled;
};

typedef struct ps_rerouted_packet packet;

static ps_slotted_leg *legs_of(const ps_rerouter *r, const packet *p)
{
    return r->legs.items + p->first;
}

/* Bookings. */

static inline ps_slot_range service_range(const ps_rerouter *r, const ps_slotted_leg *leg)
{
    const ps_slotted_link *link = &r->slotting->links[leg->link];
    return (ps_slot_range){link->row, leg->slot, link->span};
}

static inline ps_slot_range wait_range(const ps_rerouter *r, const ps_slotted_leg *leg)
{
    return (ps_slot_range){ps_buffer_row(&r->board, r->slotting->links[leg->link].row),
                           leg->slot - leg->waited, leg->waited};
}

static void unsettle(ps_rerouter *r, uint32_t index)
{
    if (!r->packets.items[index].is_unsettled)
        r->unsettled[r->unsettled_count++] = index;
    r->packets.items[index].is_unsettled = true;
}

/* Whoever books a slot beyond its room stays unsettled until it is out of conflict. So no slot is
 * overbooked once all are settled. */
static void book_range(ps_rerouter *r, ps_slot_range range, uint32_t index)
{
    uint32_t rival = index;
    if (!ps_board_book(&r->board, range, index, &rival))
        return;
    unsettle(r, index);
    unsettle(r, rival);
}

/* A period's trips start within it. */
static void book(ps_rerouter *r, uint32_t index)
{
    packet *p = &r->packets.items[index];
    ps_slotted_leg *legs = legs_of(r, p);
    int64_t laps = legs->slot - ps_wrap_slot(&r->board, legs->slot);
    p->is_booked = true;
    for (ps_slotted_leg *leg = legs; leg < legs + p->hops; leg++) {
        leg->slot -= laps;
        book_range(r, service_range(r, leg), index);
        if (leg->waited > 0)
            book_range(r, wait_range(r, leg), index);
    }
}

static void cancel(ps_rerouter *r, uint32_t index)
{
    packet *p = &r->packets.items[index];
    p->is_booked = false;
    for (const ps_slotted_leg *leg = legs_of(r, p); leg < legs_of(r, p) + p->hops; leg++) {
        ps_board_cancel(&r->board, service_range(r, leg), index);
        if (leg->waited > 0)
            ps_board_cancel(&r->board, wait_range(r, leg), index);
    }
}

/* Returns whether the packet is in conflict. */
static bool penalize(ps_rerouter *r, const packet *p)
{
    bool is_in_conflict = false;
    for (const ps_slotted_leg *leg = legs_of(r, p); leg < legs_of(r, p) + p->hops; leg++) {
        is_in_conflict |= ps_board_penalize(&r->board, service_range(r, leg));
        if (leg->waited > 0)
            is_in_conflict |= ps_board_penalize(&r->board, wait_range(r, leg));
    }
    return is_in_conflict;
}

static int64_t trip_cost(const ps_rerouter *r, const packet *p)
{
    int64_t cost = 0;
    for (const ps_slotted_leg *leg = legs_of(r, p); leg < legs_of(r, p) + p->hops; leg++) {
        cost += *ps_costs_from(&r->board, service_range(r, leg).row, leg->slot);
        for (int64_t slot = leg->slot - leg->waited; slot < leg->slot; slot++)
            cost += *ps_costs_from(&r->board, wait_range(r, leg).row, slot);
    }
    return cost;
}

/* Puts the packet's trip, in ticks, in `timed`. */
static void time_trip(ps_rerouter *r, const packet *p)
{
    ps_time ticks = r->slotting->ticks, unwaited = 0;
    for (uint32_t k = 0; k < p->hops; k++) {
        ps_slotted_leg leg = legs_of(r, p)[k];
        r->timed.items[k] =
            (ps_leg){leg.slot * ticks + (ticks > 1 ? unwaited % ticks : 0), leg.link};
        unwaited += r->slotting->links[leg.link].advance;
    }
    r->work += LEG_WORK * (int64_t)p->hops;
}

/* Moves. */

/* Builds a random corridor around the packet's own path, or around one of its pair's routes.
 * Returns false when memory runs out. */
static bool draw_corridor(ps_rerouter *r, const packet *p)
{
    const uint32_t *guide = r->path.items;
    uint32_t hops = p->hops;
    if (!p->fixed && ps_random_real(&r->random) < OTHER_ROUTE_SHARE) {
        uint32_t route = p->first_route + ps_random_below(&r->random, p->route_count);
        guide = r->options->routes->demands.items[route].links;
        hops = r->options->routes->demands.items[route].hops;
    } else {
        for (uint32_t k = 0; k < hops; k++)
            r->path.items[k] = legs_of(r, p)[k].link;
    }
    if (p->fixed || !r->slotting->is_open || ps_random_real(&r->random) < PATH_ALONE_SHARE)
        return ps_corridor_of_path(&r->corridors, guide, hops);
    bool strays = ps_random_real(&r->random) < STRAY_SHARE;
    int64_t most_hops =
        ps_min(hops + (strays ? ps_random_below(&r->random, LONGEST_DETOUR + 1) : 0),
               r->options->network->node_count - 1);
    if (r->options->max_hops > 0)
        most_hops = ps_min(most_hops, r->options->max_hops);
    return ps_corridor_around(&r->corridors, guide, hops, (uint32_t)most_hops, strays);
}

/* The time by which every trip must end, or PS_OVERFLOW. */
static ps_time end_of_trips(const ps_rerouter *r)
{
    return ps_add(ps_multiply(r->limit, r->slotting->ticks),
                  r->is_periodic ? r->options->overhang : 0);
}

/* Where trips have an end, a window that would stick out is moved inside. So the first and last
 * shifts, which are the hardest to fill, are in as many windows as any. */
static ps_shift_window draw_window(ps_rerouter *r, const packet *p)
{
    int32_t width = r->board.window;
    if (end_of_trips(r) == PS_OVERFLOW)
        return (ps_shift_window){ps_random_below(&r->random, (uint32_t)r->limit),
                                 (int32_t)ps_min(width, r->limit + 1), PS_OVERFLOW};
    int64_t first = ps_divide_up(p->release, r->slotting->ticks);
    int64_t shifts = ps_max(1, r->limit + 1 - first);
    width = (int32_t)ps_min(width, shifts);
    int64_t drawn = (int64_t)ps_random_below(&r->random, (uint32_t)(shifts + width)) - width;
    return (ps_shift_window){first + ps_max(0, ps_min(drawn, shifts - width)), width,
                             end_of_trips(r)};
}

static bool is_simple(ps_rerouter *r, const ps_slotted_leg *legs, uint32_t hops)
{
    for (uint32_t k = 0; k < hops; k++) {
        int64_t *visited_in = &r->visited_in[r->options->network->links[legs[k].link].to];
        if (*visited_in == r->moves)
            return false;
        *visited_in = r->moves;
    }
    return true;
}

/* Returns false when memory runs out. */
static bool set_legs(ps_rerouter *r, packet *p, const ps_slotted_leg *legs, uint32_t hops)
{
    if (hops > p->capacity) {
        if (!PS_RESERVE(&r->arena, r->legs, hops))
            return false;
        p->first = r->legs.count;
        p->capacity = hops;
        r->legs.count += hops;
    }
    p->hops = hops;
    memcpy(legs_of(r, p), legs, hops * sizeof *legs);
    return true;
}

/* Gives a packet the cheapest trip in a random corridor and window, if that is cheaper than its
 * own. Returns false when memory runs out. */
static bool reroute(ps_rerouter *r, uint32_t index)
{
    packet *p = &r->packets.items[index];
    bool has_trip = p->is_booked;
    if (has_trip)
        cancel(r, index);
    if (!draw_corridor(r, p) || !ps_price_corridor(&r->pricing, draw_window(r, p)))
        return false;
    if (r->pricing.cost < (has_trip ? trip_cost(r, p) : PS_OVERFLOW)) {
        ps_slotted_leg *end = r->fresh.items + r->options->network->node_count;
        uint32_t hops = ps_trace_cheapest(&r->pricing, end);
        bool is_taken = is_simple(r, end - hops, hops);
        if (is_taken && !set_legs(r, p, end - hops, hops))
            return false;
        has_trip |= is_taken;
    }
    if (has_trip)
        book(r, index);
    else
        unsettle(r, index);
    return true;
}

static void start_round(ps_rerouter *r)
{
    if (r->rounds % ROUNDS_PER_CYCLE < FORGETFUL_ROUNDS || r->rounds % ROUNDS_PER_LATE_DECAY == 0)
        ps_board_decay(&r->board);
    r->rounds++;
    r->next_round = r->moves + BASE_MOVES_PER_ROUND + (int64_t)r->packets.count +
                    (int64_t)r->board.row_count * r->board.length / SLOTS_PER_MOVE;
}

/* Now and then any packet moves, which makes room for others. */
static bool move(ps_rerouter *r)
{
    r->moves++;
    r->work += MOVE_WORK;
    if (r->moves >= r->next_round)
        start_round(r);
    if (ps_random_real(&r->random) < ANY_PACKET_SHARE)
        return reroute(r, ps_random_below(&r->random, (uint32_t)r->packets.count));
    uint32_t *place = &r->unsettled[ps_random_below(&r->random, r->unsettled_count)],
             index = *place;
    packet *p = &r->packets.items[index];
    *place = r->unsettled[--r->unsettled_count];
    p->is_unsettled = false;
    return (p->is_booked && !penalize(r, p)) || reroute(r, index);
}

ps_status ps_reroute_until(ps_rerouter *r, int64_t work_limit)
{
    while (!ps_is_settled(r) && r->work < work_limit)
        if (!move(r))
            return ps_out_of_memory(r->context);
    return PS_OK;
}

/* Limits. */

static bool is_late(ps_rerouter *r, const packet *p)
{
    time_trip(r, p);
    return ps_leg_arrival(r->options->network, &r->timed.items[p->hops - 1]) > end_of_trips(r);
}

static bool reaches_past(const ps_rerouter *r, const packet *p, int32_t slots)
{
    for (const ps_slotted_leg *leg = legs_of(r, p); leg < legs_of(r, p) + p->hops; leg++)
        if (leg->slot + r->slotting->links[leg->link].span > slots)
            return true;
    return false;
}

/* A new period changes only the bookings that wrap around. A late packet is left without a trip. */
void ps_rerouter_set_limit(ps_rerouter *r, int32_t limit)
{
    int32_t kept = (int32_t)ps_min(limit, r->limit);
    r->limit = limit;
    r->rounds = 0;
    for (uint32_t i = 0; i < r->packets.count; i++) {
        const packet *p = &r->packets.items[i];
        if (p->is_booked && ((r->is_periodic && reaches_past(r, p, kept)) || is_late(r, p)))
            cancel(r, i);
    }
    if (r->is_periodic)
        ps_board_resize(&r->board, limit);
    for (uint32_t i = 0; i < r->packets.count; i++) {
        const packet *p = &r->packets.items[i];
        if (!p->is_booked && !is_late(r, p))
            book(r, i);
        else if (!p->is_booked)
            unsettle(r, i);
    }
    r->work += LEG_WORK * (int64_t)r->legs.count;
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
static bool add_packet(ps_rerouter *r, const ps_trip *trip, const ps_leg *legs)
{
    const ps_link *links = r->options->network->links;
    uint32_t source = links[legs->link].from, destination = links[legs[trip->hops - 1].link].to;
    if (!ps_represents_orbit(r->group, source, destination))
        return true;
    ps_time ticks = r->slotting->ticks, unwaited = 0;
    int64_t shift = 0;
    for (uint32_t k = 0; k < trip->hops; k++) {
        int64_t later = k > 0 && !r->may_wait
                            ? shift
                            : ps_max(shift, ps_divide_up(legs[k].start - unwaited, ticks));
        int64_t waited = k > 0 ? later - shift + r->slotting->links[legs[k - 1].link].is_early : 0;
        r->fresh.items[k] = (ps_slotted_leg){unwaited / ticks + later, waited, legs[k].link};
        unwaited += r->slotting->links[legs[k].link].advance;
        shift = later;
    }
    packet p = {.release = trip->release, .fixed = trip->fixed};
    find_routes(r->options->routes, source, destination, &p);
    return set_legs(r, &p, r->fresh.items, trip->hops) && PS_PUSH(&r->arena, r->packets, p);
}

ps_status ps_rerouter_init(ps_rerouter *r, const ps_trips *trips, int32_t most_slots)
{
    const ps_tightening *options = r->options;
    const ps_network *network = options->network;
    int64_t window = ps_min(WINDOW_PER_SPAN * r->slotting->usual_span, PS_WIDEST_WINDOW);
    r->random = (ps_random){ps_mix(options->seed)};
    /* Without a period, one more slot keeps a rounded booking from wrapping around. */
    r->board = (ps_board){r->slotting,    options->buffer,
                          most_slots + 1, (int32_t)ps_min(window, most_slots + 1),
                          &r->random,     .work = &r->work};
    r->corridors = (ps_corridors){network, r->slotting, &r->random, &r->work, .arena = &r->arena};
    r->pricing =
        (ps_pricing){&r->board, &r->corridors,
                     r->may_wait ? (int)ps_min(ps_add(options->buffer, 1), PS_LONGEST_WAIT) : 0,
                     .arena = &r->arena};
    PS_NEW(&r->arena, r->unsettled, trips->trips.count);
    PS_NEW(&r->arena, r->visited_in, network->node_count);
    if (!PS_RESERVE(&r->arena, r->path, network->node_count) ||
        !PS_RESERVE(&r->arena, r->fresh, network->node_count) ||
        !PS_RESERVE(&r->arena, r->timed, network->node_count) || !ps_corridors_init(&r->corridors))
        return ps_out_of_memory(r->context);
    uint32_t most_hops = 0;
    for (size_t i = 0; i < trips->trips.count; i++) {
        const ps_trip *trip = &trips->trips.items[i];
        most_hops = (uint32_t)ps_max(most_hops, trip->hops);
        if (!add_packet(r, trip, ps_legs_of(trips, trip)))
            return ps_out_of_memory(r->context);
    }
    return ps_board_init(&r->board, network, options->lengths, most_hops, &r->arena, r->context);
}

ps_status ps_rerouter_save(ps_rerouter *r, ps_trips *trips)
{
    ps_trips_clear(trips);
    for (const packet *p = r->packets.items; p < r->packets.items + r->packets.count; p++) {
        time_trip(r, p);
        if (!ps_trips_add(trips, r->options->network, (ps_trip){0, p->hops, p->fixed, p->release},
                          r->timed.items))
            return ps_out_of_memory(r->context);
    }
    if (!ps_add_images(r->group, r->options->network, trips))
        return ps_out_of_memory(r->context);
    r->work += LEG_WORK * (int64_t)trips->legs.count;
    return PS_OK;
}
