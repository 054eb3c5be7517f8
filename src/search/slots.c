/* Every change to a slot reprices it at once, with new noise, and updates the arc costs that depend
 * on it. A search for trips can therefore read the arc costs at any time. */
#include "search/slots.h"

enum { BOOKING_WORK = 25, SLOT_WORK = 6 };

/* Prices are in units of one conflict. These constants were fitted on all-to-all and permutation
 * traffic in networks of 64 to 200 nodes. Results change little within a factor of two. */
static const float HOP_PRICE = 0.1F, HOP_NOISE = 0.03F, HISTORY_STEP = 0.1F, LARGEST_TOLL = 4;

/* Each decay multiplies an empty slot's history cost by HISTORY_DECAY, or clears the cost if it is
 * below NEGLIGIBLE_HISTORY. */
static const float HISTORY_DECAY = 0.9F, NEGLIGIBLE_HISTORY = 0.02F;

struct ps_slot {
    float history, toll;
    uint32_t load;
    uint32_t bookings;         /* head of the list of bookings that start here, or PS_NONE */
    uint32_t overbooked_index; /* its position in `overbooked`, while its load exceeds 1 */
};

static uint32_t slot_of(const ps_slots *s, const ps_booking *booking)
{
    return s->group->orbit_of_link[booking->link] * (uint32_t)s->arc_costs.stride +
           (uint32_t)booking->start;
}

static ps_tick service_at(const ps_slots *s, uint32_t slot)
{
    return ps_service_ticks(s->space, s->group->link_of_orbit[slot / s->arc_costs.stride]);
}

/* Recomputes the prices of `count` slots from `first` on, and the arc cost of each start whose
 * service would hold one of them. With a service of 1, the price is itself the arc cost. */
static void reprice(ps_slots *s, uint32_t first, ps_tick count, ps_tick service)
{
    float *prices = service == 1 ? s->arc_costs.rows : s->prices;
    for (uint32_t i = first; i < first + (uint32_t)count; i++) {
        const struct ps_slot *slot = &s->slots[i];
        float hop = HOP_PRICE + HOP_NOISE * (float)ps_random_real(&s->space->random);
        prices[i] = ((float)slot->load + slot->history + slot->toll + hop) / (float)service;
    }
    s->space->work += SLOT_WORK * (int64_t)count;
    if (service == 1 || service > (ps_tick)s->arc_costs.stride)
        return;
    ps_tick tick = (ps_tick)(first % s->arc_costs.stride);
    ps_tick from = (ps_tick)ps_max(0, tick - service + 1);
    ps_tick to = (ps_tick)ps_min(tick + count - 1, (ps_tick)s->arc_costs.stride - service);
    ps_sum_slot_prices(s->arc_costs.rows + first - tick, s->prices + first - tick, from, to,
                       service);
    s->space->work += SLOT_WORK * (int64_t)(count + service);
}

static size_t slot_count(const ps_slots *s)
{
    return s->group->orbit_count * s->arc_costs.stride;
}

static void reprice_all(ps_slots *s)
{
    for (uint32_t first = 0; first < slot_count(s); first += (uint32_t)s->arc_costs.stride)
        reprice(s, first, (ps_tick)s->arc_costs.stride, service_at(s, first));
}

ps_status ps_slots_init(ps_slots *s, ps_workspace *space, const ps_group *group, ps_tick horizon,
                        ps_arena *arena)
{
    *s =
        (ps_slots){space, group, arena,
                   .arc_costs = {NULL, ps_arc_cost_stride(horizon), group->orbit_of_link, horizon}};
    PS_NEW(arena, s->arc_costs.rows, slot_count(s));
    PS_NEW(arena, s->prices, slot_count(s));
    PS_NEW(arena, s->slots, slot_count(s));
    PS_TRY(ps_arena_check(arena, space->context));
    for (size_t i = 0; i < slot_count(s); i++)
        s->slots[i].bookings = PS_NONE;
    space->work += SLOT_WORK * (int64_t)slot_count(s);
    return PS_OK;
}

void ps_slots_set_tolls(ps_slots *s, const ps_proof *proof)
{
    const ps_stretch *stretches = proof->stretches.items;
    int64_t max_length = 1;
    for (size_t i = 0; i < slot_count(s); i++)
        s->slots[i].toll = 0;
    for (size_t i = 0; i < proof->stretches.count; i++)
        max_length = ps_max(max_length, stretches[i].length);
    ps_time proof_horizon = proof->bound - 1;
    ps_time middle = proof_horizon / 2, growth = s->arc_costs.horizon - proof_horizon;
    for (size_t i = 0; i < proof->stretches.count; i++) {
        uint32_t orbit = s->group->orbit_of_link[stretches[i].link];
        struct ps_slot *row = s->slots + orbit * s->arc_costs.stride;
        float toll = LARGEST_TOLL * (float)stretches[i].length / (float)max_length /
                     (float)s->group->orbit_sizes[orbit];
        ps_time first = stretches[i].first + (stretches[i].first > middle ? growth : 0);
        ps_time last = stretches[i].last + (stretches[i].last >= middle ? growth : 0);
        for (ps_time t = first; t <= last; t++)
            row[t].toll += toll;
        s->space->work += SLOT_WORK + last - first;
    }
    reprice_all(s);
}

float ps_booking_cost(const ps_slots *s, const ps_booking *booking)
{
    return s->arc_costs.rows[slot_of(s, booking)];
}

bool ps_slots_book(ps_slots *s, uint32_t index)
{
    ps_booking *booking = &s->bookings.items[index];
    uint32_t first = slot_of(s, booking);
    ps_tick service = ps_service_ticks(s->space, booking->link);
    booking->next = s->slots[first].bookings;
    s->slots[first].bookings = index;
    for (uint32_t i = first; i < first + (uint32_t)service; i++) {
        s->slots[i].load++;
        bool became_overbooked = s->slots[i].load == 2;
        if (!became_overbooked)
            continue;
        s->slots[i].overbooked_index = (uint32_t)s->overbooked.count;
        if (!PS_PUSH(s->arena, s->overbooked, i))
            return false;
    }
    reprice(s, first, service, service);
    s->space->work += BOOKING_WORK;
    return true;
}

void ps_slots_cancel(ps_slots *s, uint32_t index)
{
    const ps_booking *booking = &s->bookings.items[index];
    uint32_t first = slot_of(s, booking);
    uint32_t *cursor = &s->slots[first].bookings;
    ps_tick service = ps_service_ticks(s->space, booking->link);
    while (*cursor != index)
        cursor = &s->bookings.items[*cursor].next;
    *cursor = booking->next;
    for (uint32_t i = first; i < first + (uint32_t)service; i++) {
        s->slots[i].load--;
        bool conflict_ended = s->slots[i].load == 1;
        if (!conflict_ended)
            continue;
        uint32_t last = s->overbooked.items[--s->overbooked.count];
        s->overbooked.items[s->slots[i].overbooked_index] = last;
        s->slots[last].overbooked_index = s->slots[i].overbooked_index;
    }
    reprice(s, first, service, service);
    s->space->work += BOOKING_WORK;
}

/* Draws one of the packets that hold a slot. All bookings of a row have the same service, so the
 * holders are the first `load` bookings met on walking back in time from the slot. */
static uint32_t draw_packet(ps_slots *s, uint32_t slot)
{
    uint32_t skipped = ps_random_below(&s->space->random, s->slots[slot].load);
    for (;; slot--)
        for (uint32_t b = s->slots[slot].bookings; b != PS_NONE; b = s->bookings.items[b].next)
            if (skipped-- == 0)
                return s->bookings.items[b].packet;
}

uint32_t ps_slots_penalize_conflict(ps_slots *s)
{
    uint32_t slot =
        s->overbooked.items[ps_random_below(&s->space->random, (uint32_t)s->overbooked.count)];
    ps_tick service = service_at(s, slot);
    if (s->slots[slot].history == 0 && !PS_PUSH(s->arena, s->with_history, slot))
        return PS_NONE;
    s->slots[slot].history += HISTORY_STEP * (float)service;
    reprice(s, slot, 1, service);
    return draw_packet(s, slot);
}

void ps_slots_decay_history(ps_slots *s)
{
    size_t kept = 0;
    for (size_t i = 0; i < s->with_history.count; i++) {
        uint32_t index = s->with_history.items[i];
        struct ps_slot *slot = &s->slots[index];
        if (slot->load == 0) {
            slot->history = slot->history < NEGLIGIBLE_HISTORY ? 0 : HISTORY_DECAY * slot->history;
            reprice(s, index, 1, service_at(s, index));
        }
        if (slot->history > 0)
            s->with_history.items[kept++] = index;
    }
    s->space->work += SLOT_WORK * (int64_t)s->with_history.count;
    s->with_history.count = kept;
}
