#include "search/negotiation.h"

#include <string.h>

enum { MOVE_WORK = 100, LEG_WORK = 4 };

/* The width of a proposal's window, for each slot of the busiest link's service. */
enum { WINDOW_PER_SPAN = 128 };

/* A round has BASE_MOVES_PER_ROUND moves, one more for each packet, and one more for every
 * SLOTS_PER_MOVE slots, which pays for the pass over them that ends it. */
enum { BASE_MOVES_PER_ROUND = 50, SLOTS_PER_MOVE = 100 };

/* History decays in every round at first. The last conflicts of a tight timetable need a longer
 * memory, so for the rest of a cycle it decays less often. */
enum { ROUNDS_PER_CYCLE = 400, FORGETFUL_ROUNDS = 100, ROUNDS_PER_LATE_DECAY = 10 };

/* This share of the moves reroutes any packet, which makes room for others. */
static const double ANY_PACKET_SHARE = 0.02;

static ps_slotted_leg *legs_of(const ps_negotiation *n, const ps_packet *p)
{
    return n->legs.items + p->first;
}

/* Bookings. */

static inline ps_slot_range service_range(const ps_negotiation *n, const ps_slotted_leg *leg)
{
    const ps_slotted_link *link = &n->slots.slotting->links[leg->link];
    return (ps_slot_range){link->row, leg->slot, link->span};
}

static inline ps_slot_range wait_range(const ps_negotiation *n, const ps_slotted_leg *leg)
{
    return (ps_slot_range){ps_buffer_row(&n->slots, n->slots.slotting->links[leg->link].row),
                           leg->slot - leg->waited, leg->waited};
}

static void unsettle(ps_negotiation *n, uint32_t index)
{
    if (index < n->proposer.rules.pinned)
        return;
    if (!n->is_unsettled[index])
        n->unsettled[n->unsettled_count++] = index;
    n->is_unsettled[index] = true;
}

/* A packet that overbooks a slot stays unsettled until it is out of conflict. So no slot is
 * overbooked once all packets are settled. */
static void book_range(ps_negotiation *n, ps_slot_range range, uint32_t index)
{
    uint32_t rival = index;
    if (!ps_slots_book(&n->slots, range, index, &rival))
        return;
    unsettle(n, index);
    unsettle(n, rival);
}

/* A trip is first moved by whole periods, so that it starts within the first. */
static void book(ps_negotiation *n, uint32_t index)
{
    ps_packet *p = &n->packets.items[index];
    ps_slotted_leg *legs = legs_of(n, p);
    int64_t laps = legs->slot - ps_wrap_slot(&n->slots, legs->slot);
    n->is_booked[index] = true;
    for (ps_slotted_leg *leg = legs; leg < legs + p->hops; leg++) {
        leg->slot -= laps;
        book_range(n, service_range(n, leg), index);
        if (leg->waited > 0)
            book_range(n, wait_range(n, leg), index);
    }
}

static void cancel(ps_negotiation *n, uint32_t index)
{
    ps_packet *p = &n->packets.items[index];
    n->is_booked[index] = false;
    for (const ps_slotted_leg *leg = legs_of(n, p); leg < legs_of(n, p) + p->hops; leg++) {
        ps_slots_cancel(&n->slots, service_range(n, leg), index);
        if (leg->waited > 0)
            ps_slots_cancel(&n->slots, wait_range(n, leg), index);
    }
}

/* Returns whether the packet is in conflict. */
static bool penalize(ps_negotiation *n, const ps_packet *p)
{
    bool is_in_conflict = false;
    for (const ps_slotted_leg *leg = legs_of(n, p); leg < legs_of(n, p) + p->hops; leg++) {
        is_in_conflict |= ps_slots_penalize(&n->slots, service_range(n, leg));
        if (leg->waited > 0)
            is_in_conflict |= ps_slots_penalize(&n->slots, wait_range(n, leg));
    }
    return is_in_conflict;
}

static int64_t trip_cost(const ps_negotiation *n, const ps_packet *p)
{
    int64_t cost = 0;
    for (const ps_slotted_leg *leg = legs_of(n, p); leg < legs_of(n, p) + p->hops; leg++) {
        cost += ps_slot_cost(&n->slots, service_range(n, leg).row, leg->slot);
        for (int64_t slot = leg->slot - leg->waited; slot < leg->slot; slot++)
            cost += ps_slot_cost(&n->slots, wait_range(n, leg).row, slot);
    }
    return cost;
}

/* Puts the packet's trip, in ticks, in `timed`. */
static void time_trip(ps_negotiation *n, const ps_packet *p)
{
    ps_time ticks = n->slots.slotting->ticks, unwaited = 0;
    for (uint32_t k = 0; k < p->hops; k++) {
        ps_slotted_leg leg = legs_of(n, p)[k];
        n->timed[k] = (ps_leg){leg.slot * ticks + (ticks > 1 ? unwaited % ticks : 0), leg.link};
        unwaited += n->slots.slotting->links[leg.link].advance;
    }
    n->slots.space->work += LEG_WORK * (int64_t)p->hops;
}

/* Moves. */

/* Returns false when memory runs out. */
static bool set_legs(ps_negotiation *n, ps_packet *p, const ps_slotted_leg *legs, uint32_t hops)
{
    if (hops > p->capacity) {
        if (!PS_RESERVE(&n->arena, n->legs, hops))
            return false;
        p->first = n->legs.count;
        p->capacity = hops;
        n->legs.count += hops;
    }
    p->hops = hops;
    memcpy(legs_of(n, p), legs, hops * sizeof *legs);
    return true;
}

/* Gives a packet the proposed trip, if there is one, and otherwise books its own again. */
static ps_status reroute(ps_negotiation *n, uint32_t index)
{
    ps_packet *p = &n->packets.items[index];
    ps_proposer *proposer = &n->proposer;
    bool had_trip = n->is_booked[index];
    if (had_trip)
        cancel(n, index);
    PS_TRY(ps_propose_trip(proposer, p, legs_of(n, p), had_trip ? trip_cost(n, p) : PS_OVERFLOW));
    if (proposer->hops > 0 && !set_legs(n, p, proposer->legs, proposer->hops))
        return ps_out_of_memory(n->slots.space->context);
    if (had_trip || proposer->hops > 0)
        book(n, index);
    else
        unsettle(n, index);
    return PS_OK;
}

static void start_round(ps_negotiation *n)
{
    if (n->rounds % ROUNDS_PER_CYCLE < FORGETFUL_ROUNDS || n->rounds % ROUNDS_PER_LATE_DECAY == 0)
        ps_slots_decay(&n->slots);
    n->rounds++;
    n->next_round = n->moves + BASE_MOVES_PER_ROUND + (int64_t)n->packets.count +
                    (int64_t)n->slots.row_count * n->slots.length / SLOTS_PER_MOVE;
}

static ps_status move(ps_negotiation *n)
{
    ps_workspace *space = n->slots.space;
    n->moves++;
    space->work += MOVE_WORK;
    if (n->moves >= n->next_round)
        start_round(n);
    uint32_t pinned = n->proposer.rules.pinned;
    if (ps_random_real(&space->random) < ANY_PACKET_SHARE)
        return reroute(n, pinned +
                              ps_random_below(&space->random, (uint32_t)n->packets.count - pinned));
    uint32_t *place = &n->unsettled[ps_random_below(&space->random, n->unsettled_count)];
    uint32_t index = *place;
    *place = n->unsettled[--n->unsettled_count];
    n->is_unsettled[index] = false;
    bool must_move = !n->is_booked[index] || penalize(n, &n->packets.items[index]);
    return must_move ? reroute(n, index) : PS_OK;
}

ps_status ps_negotiate(ps_negotiation *n, int64_t work_limit)
{
    while (!ps_is_settled(n) && n->slots.space->work < work_limit)
        PS_TRY(move(n));
    return PS_OK;
}

/* Limits. */

static bool is_late(ps_negotiation *n, const ps_packet *p)
{
    time_trip(n, p);
    return ps_leg_arrival(n->slots.space->network, &n->timed[p->hops - 1]) >
           ps_end_of_trips(&n->proposer);
}

static bool reaches_past(const ps_negotiation *n, const ps_packet *p, int32_t slots)
{
    for (const ps_slotted_leg *leg = legs_of(n, p); leg < legs_of(n, p) + p->hops; leg++)
        if (leg->slot + n->slots.slotting->links[leg->link].span > slots)
            return true;
    return false;
}

/* A new period changes only the bookings that wrap around. A late packet is left without a trip. */
void ps_negotiation_set_limit(ps_negotiation *n, int32_t limit)
{
    int32_t kept = (int32_t)ps_min(limit, n->proposer.limit);
    n->proposer.limit = limit;
    n->rounds = 0;
    for (uint32_t i = 0; i < n->packets.count; i++) {
        const ps_packet *p = &n->packets.items[i];
        if (n->is_booked[i] &&
            ((n->proposer.rules.is_periodic && reaches_past(n, p, kept)) || is_late(n, p)))
            cancel(n, i);
    }
    if (n->proposer.rules.is_periodic)
        ps_slots_resize(&n->slots, limit);
    for (uint32_t i = 0; i < n->packets.count; i++) {
        const ps_packet *p = &n->packets.items[i];
        if (!n->is_booked[i] && !is_late(n, p))
            book(n, i);
        else if (!n->is_booked[i])
            unsettle(n, i);
    }
    n->slots.space->work += LEG_WORK * (int64_t)n->legs.count;
}

/* From trips and back. */

/* Adds the trip's packet, if its pair represents its orbit. Each start is rounded up to the
 * beginning of a slot. Returns false when memory runs out. */
static bool add_packet(ps_negotiation *n, const ps_trip *trip, const ps_leg *legs)
{
    const ps_link *links = n->slots.space->network->links;
    uint32_t source = links[legs->link].from, destination = links[legs[trip->hops - 1].link].to;
    if (!ps_represents_orbit(n->group, source, destination))
        return true;
    ps_time ticks = n->slots.slotting->ticks, unwaited = 0;
    int64_t shift = 0;
    bool has_buffer = n->slots.buffer != PS_UNLIMITED;
    for (uint32_t k = 0; k < trip->hops; k++) {
        int64_t later = k > 0 && has_buffer && !n->proposer.rules.may_wait
                            ? shift
                            : ps_max(shift, ps_divide_up(legs[k].start - unwaited, ticks));
        int64_t waited = k > 0 && has_buffer
                             ? later - shift + n->slots.slotting->links[legs[k - 1].link].is_early
                             : 0;
        n->slotted[k] = (ps_slotted_leg){unwaited / ticks + later, waited, legs[k].link};
        unwaited += n->slots.slotting->links[legs[k].link].advance;
        shift = later;
    }
    ps_packet p = {.release = trip->release, .fixed = trip->fixed};
    ps_find_packet_routes(&n->proposer, source, destination, &p);
    return set_legs(n, &p, n->slotted, trip->hops) && PS_PUSH(&n->arena, n->packets, p);
}

ps_status ps_negotiation_init(ps_negotiation *n, ps_workspace *space, const ps_trip_rules *rules,
                              const ps_group *group, const ps_trips *trips, int32_t most_slots)
{
    /* Without a period, one more slot keeps a rounded booking from wrapping around. */
    int32_t length = most_slots + 1;
    int64_t window = ps_min(WINDOW_PER_SPAN * rules->slotting->usual_span, PS_WIDEST_WINDOW);
    *n = (ps_negotiation){.group = group,
                          .slots = {space, rules->slotting, rules->buffer, length,
                                    .window = (int32_t)ps_min(window, length)}};
    uint32_t most_hops = 0;
    for (size_t i = 0; i < trips->trips.count; i++)
        most_hops = (uint32_t)ps_max(most_hops, trips->trips.items[i].hops);
    PS_NEW(&n->arena, n->unsettled, trips->trips.count);
    PS_NEW(&n->arena, n->is_unsettled, trips->trips.count);
    PS_NEW(&n->arena, n->is_booked, trips->trips.count);
    PS_NEW(&n->arena, n->timed, space->network->node_count);
    PS_NEW(&n->arena, n->slotted, space->network->node_count);
    PS_TRY(ps_slots_init(&n->slots, rules->lengths, most_hops, &n->arena));
    PS_TRY(ps_proposer_init(&n->proposer, rules, &n->slots, &n->arena));
    for (const ps_trip *trip = trips->trips.items; trip < trips->trips.items + trips->trips.count;
         trip++)
        if (!add_packet(n, trip, ps_legs_of(trips, trip)))
            return ps_out_of_memory(space->context);
    return PS_OK;
}

void ps_negotiation_free(ps_negotiation *n)
{
    ps_arena_free(&n->arena);
}

ps_status ps_negotiation_save(ps_negotiation *n, ps_trips *trips)
{
    ps_trips_clear(trips);
    for (const ps_packet *p = n->packets.items; p < n->packets.items + n->packets.count; p++) {
        time_trip(n, p);
        if (!ps_trips_add(trips, n->slots.space->network,
                          (ps_trip){0, p->hops, p->fixed, p->release}, n->timed))
            return ps_out_of_memory(n->slots.space->context);
    }
    if (!ps_add_images(n->group, n->slots.space->network, trips))
        return ps_out_of_memory(n->slots.space->context);
    n->slots.space->work += LEG_WORK * (int64_t)trips->legs.count;
    return PS_OK;
}
