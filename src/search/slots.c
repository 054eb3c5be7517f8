#include "search/slots.h"

#include <math.h>

enum { RANGE_WORK = 12, SLOT_WORK = 3 };

enum { CONFLICT_PRICE = 160, WAIT_PRICE = 6, NOISE = 7 };

/* These were fitted on meshes, tori and fat trees of 16 to 256 hosts. With a finite buffer, history
 * must decay in booked slots too, or the packets never settle. Without one, the last conflicts of a
 * tight schedule need the longer memory. */
static const struct ps_prices {
    int hop, largest_toll, history_step;
    int percent_kept; /* of a history cost, by one decay */
    bool decays_when_booked;
} with_buffer = {8, 15, 8, 70, true}, without_buffer = {16, 640, 6, 90, false};

struct ps_slot_row {
    int64_t room;
    int32_t span;
    ps_price base;
    uint8_t noise; /* a mask for random bits that break ties */
};

struct ps_slot {
    uint32_t load;
    uint32_t holders; /* the exclusive or of the packets' numbers */
    ps_price history, toll;
};

static struct ps_slot *slots_of(const ps_slots *slots, uint32_t row)
{
    return slots->items + (size_t)row * (size_t)slots->most_length;
}

static inline int32_t after(const ps_slots *slots, int32_t slot)
{
    return slot + 1 < slots->length ? slot + 1 : 0;
}

static inline int64_t price_of(const struct ps_slot_row *row, const struct ps_slot *slot)
{
    return slot->history + slot->toll + CONFLICT_PRICE * ps_max(0, slot->load + 1 - row->room);
}

static inline void set_cost(ps_slots *slots, uint32_t r, int32_t slot, int64_t price)
{
    const struct ps_slot_row *row = &slots->rows[r];
    int64_t noise = (int64_t)(ps_random_bits(&slots->space->random) & row->noise);
    if (slots->float_costs) {
        slots->float_costs[r * slots->stride + (size_t)slot] = (float)(row->base + noise + price);
        return;
    }
    ps_price *costs = slots->costs + r * slots->stride;
    int32_t end = slots->length + slots->window + PS_PRICE_LANES;
    for (; slot < end; slot += slots->length)
        costs[slot] = (ps_price)ps_min(PS_HIGHEST_COST, row->base + noise + price);
}

/* A start that books several slots costs their mean price, and half a conflict more if any of them
 * is taken. So even a slight overlap is expensive. */
static void reprice_spans(ps_slots *slots, uint32_t r, int32_t first, int64_t count)
{
    const struct ps_slot_row *row = &slots->rows[r];
    const struct ps_slot *items = slots_of(slots, r);
    int64_t sum = 0, taken = 0;
    int32_t start = ps_wrap_slot(slots, first + (int64_t)(slots->length - 1) * (row->span - 1));
    int32_t end = start;
    int64_t starts = ps_min(slots->length, count + row->span - 1);
    for (int64_t i = 1 - row->span; i < starts; i++, end = after(slots, end)) {
        sum += price_of(row, &items[end]);
        taken += items[end].load > 0;
        if (i < 0)
            continue;
        set_cost(slots, r, start, sum / row->span + (taken > 0 ? CONFLICT_PRICE / 2 : 0));
        sum -= price_of(row, &items[start]);
        taken -= items[start].load > 0;
        start = after(slots, start);
    }
    slots->space->work += SLOT_WORK * (2 * starts + row->span);
}

/* Updates the costs that depend on these slots. */
static inline void reprice(ps_slots *slots, uint32_t r, int32_t first, int64_t count)
{
    const struct ps_slot_row *row = &slots->rows[r];
    slots->space->work += RANGE_WORK + SLOT_WORK * count;
    if (row->span > 1) {
        reprice_spans(slots, r, first, count);
        return;
    }
    for (int32_t slot = first; count > 0; count--, slot = after(slots, slot))
        set_cost(slots, r, slot, price_of(row, &slots_of(slots, r)[slot]));
}

static void reprice_all(ps_slots *slots)
{
    for (uint32_t r = 0; r < slots->row_count; r++)
        reprice(slots, r, 0, slots->length);
}

static ps_status allocate(ps_slots *slots, ps_arena *arena)
{
    slots->row_count = slots->slotting->row_count * (slots->buffer > 0 ? 2 : 1);
    slots->length = slots->most_length;
    slots->stride = (size_t)slots->most_length + (size_t)slots->window + PS_PRICE_LANES;
    PS_NEW(arena, slots->rows, slots->row_count);
    PS_NEW(arena, slots->items, slots->row_count * (size_t)slots->most_length);
    if (slots->buffer == PS_UNLIMITED)
        PS_NEW(arena, slots->float_costs, slots->row_count * slots->stride);
    else if (PS_NEW(arena, slots->costs, slots->row_count * slots->stride + PS_PRICE_LANES))
        slots->costs += PS_PRICE_LANES; /* a search reads the waits before its window too */
    return ps_arena_check(arena, slots->space->context);
}

ps_status ps_slots_init(ps_slots *slots, const int64_t *lengths, uint32_t most_hops,
                        ps_arena *arena)
{
    const ps_network *network = slots->space->network;
    const struct ps_prices *prices = slots->buffer == PS_UNLIMITED ? &without_buffer : &with_buffer;
    slots->prices = prices;
    PS_TRY(allocate(slots, arena));

    double longest = 1;
    for (uint32_t e = 0; lengths && e < network->link_count; e++)
        longest = (double)lengths[e] > longest ? (double)lengths[e] : longest;

    /* On very long paths the hops' own prices must leave room for those of conflicts. */
    int shrink = 0;
    while (slots->costs && (int64_t)most_hops * prices->hop >> shrink > PS_HIGHEST_COST / 2)
        shrink++;
    for (uint32_t e = 0; e < network->link_count; e++) {
        const ps_slotted_link *link = &slots->slotting->links[e];
        if (link->row == PS_NONE)
            continue;
        int toll = lengths ? (int)(prices->largest_toll * (double)lengths[e] / longest) : 0;
        slots->rows[link->row] = (struct ps_slot_row){1, (int32_t)ps_min(link->span, slots->length),
                                                      (ps_price)((prices->hop + toll) >> shrink),
                                                      (uint8_t)(NOISE >> shrink)};
        if (slots->buffer > 0)
            slots->rows[ps_buffer_row(slots, link->row)] =
                (struct ps_slot_row){slots->buffer, 1, WAIT_PRICE, 0};
    }
    reprice_all(slots);
    return PS_OK;
}

/* The links of an orbit share a row, which gets the highest of their tolls. */
void ps_slots_set_tolls(ps_slots *slots, const ps_proof *proof, ps_time horizon)
{
    const ps_stretch *stretches = proof->stretches.items;
    ps_time middle = (proof->bound - 1) / 2, growth = horizon - (proof->bound - 1);
    double longest = 1;
    for (size_t i = 0; i < slots->row_count * (size_t)slots->most_length; i++)
        slots->items[i].toll = 0;
    for (size_t i = 0; i < proof->stretches.count; i++)
        longest = fmax(longest, (double)stretches[i].length);
    for (size_t i = 0; i < proof->stretches.count; i++) {
        ps_stretch s = stretches[i];
        struct ps_slot *items = slots_of(slots, slots->slotting->links[s.link].row);
        int64_t toll = lround(slots->prices->largest_toll * (double)s.length / longest);
        ps_time last = s.last + (s.last >= middle ? growth : 0);
        for (ps_time t = s.first + (s.first > middle ? growth : 0); t <= last; t++)
            items[t].toll = (ps_price)ps_max(items[t].toll, toll);
        slots->space->work += RANGE_WORK + last - s.first;
    }
    reprice_all(slots);
}

bool ps_slots_book(ps_slots *slots, ps_slot_range range, uint32_t packet, uint32_t *rival)
{
    struct ps_slot *items = slots_of(slots, range.row);
    int32_t first = ps_wrap_slot(slots, range.first), at = first;
    bool is_overbooked = false;
    for (int64_t i = 0; i < range.count; i++, at = after(slots, at)) {
        struct ps_slot *slot = &items[at];
        if (slot->load >= slots->rows[range.row].room) {
            is_overbooked = true;
            *rival = slot->load == 1 ? slot->holders : *rival;
        }
        slot->load++;
        slot->holders ^= packet;
    }
    reprice(slots, range.row, first, range.count);
    return is_overbooked;
}

void ps_slots_cancel(ps_slots *slots, ps_slot_range range, uint32_t packet)
{
    struct ps_slot *items = slots_of(slots, range.row);
    int32_t first = ps_wrap_slot(slots, range.first), at = first;
    for (int64_t i = 0; i < range.count; i++, at = after(slots, at)) {
        items[at].load--;
        items[at].holders ^= packet;
    }
    reprice(slots, range.row, first, range.count);
}

bool ps_slots_penalize(ps_slots *slots, ps_slot_range range)
{
    struct ps_slot *items = slots_of(slots, range.row);
    const struct ps_slot_row *row = &slots->rows[range.row];
    int32_t at = ps_wrap_slot(slots, range.first);
    bool is_overbooked = false;
    for (int64_t i = 0; i < range.count; i++, at = after(slots, at)) {
        if (items[at].load <= row->room)
            continue;
        is_overbooked = true;
        items[at].history =
            (ps_price)ps_min(PS_HIGHEST_COST, items[at].history + slots->prices->history_step);
    }
    slots->space->work += RANGE_WORK / 2 + range.count;
    return is_overbooked;
}

void ps_slots_decay(ps_slots *slots)
{
    for (uint32_t r = 0; r < slots->row_count; r++) {
        struct ps_slot *items = slots_of(slots, r);
        for (int32_t at = 0; at < slots->length; at++) {
            if (items[at].history == 0 ||
                (items[at].load > 0 && !slots->prices->decays_when_booked))
                continue;
            items[at].history = (ps_price)(items[at].history * slots->prices->percent_kept / 100);
            reprice(slots, r, at, 1);
        }
    }
    slots->space->work += (int64_t)slots->row_count * slots->length;
}

/* Costs change only where the row's end has moved, and where its beginning is repeated. */
void ps_slots_resize(ps_slots *slots, int32_t length)
{
    int32_t kept = (int32_t)ps_min(length, slots->length);
    slots->length = length;
    for (uint32_t r = 0; r < slots->row_count; r++)
        reprice(slots, r, kept - 1,
                ps_min(length, length - kept + 1 + slots->window + PS_PRICE_LANES));
}
