/* The bookings and prices of slots, for negotiated routing. Each link has a row of slots with room
 * for one packet. A finite buffer has a row too, with room for as many packets as it holds. A slot
 * may be overbooked. Rows are cyclic: a slot's number is taken modulo their length.
 *
 * A slot's price is the sum of:
 *  - a price for each conflict that one more packet would have there;
 *  - its history cost, which grows while the slot is overbooked, and decays;
 *  - its toll, which is high where the proof of the lower bound shows that slots are scarce;
 *  - a small base price, with noise to break ties. */
#ifndef PS_SLOTS_H
#define PS_SLOTS_H

#include "model/proof.h"
#include "search/cheapest.h"
#include "search/slotting.h"

typedef int16_t ps_price;

enum {
    PS_PRICE_LANES = 8,     /* the width of a vector of prices */
    PS_HIGHEST_COST = 2000, /* caps `costs`, so that sums fit in a ps_price */
    PS_WIDEST_WINDOW = 512  /* in slots */
};

typedef struct {
    ps_workspace *space;
    const ps_slotting *slotting;
    int64_t buffer;      /* or PS_UNLIMITED */
    int32_t most_length; /* of the rows */
    int32_t window;      /* the most slots that a search reads from one row */

    /* Set by ps_slots_init. */
    int32_t length;
    uint32_t row_count;
    size_t stride;

    /* By row and slot: the cost of starting on the link, or of waiting in the buffer. Each search
     * for trips needs its own type, so just one of these two is set. The first `costs` of a row are
     * repeated after the last, so that a window need not wrap around. */
    ps_price *costs;    /* with a finite buffer, for window_search.h */
    float *float_costs; /* without one, for cheapest.h */

    /* Private. */
    const struct ps_prices *prices;
    struct ps_slot_row *rows;
    struct ps_slot *items;
} ps_slots;

/* Consecutive slots of one row. */
typedef struct {
    uint32_t row;
    int64_t first, count;
} ps_slot_range;

/* The caller first sets the members up to `window`. If `lengths` is not NULL, all slots of a link
 * get a toll in proportion to its length. `most_hops` is that of the longest path so far. */
ps_status ps_slots_init(ps_slots *slots, const int64_t *lengths, uint32_t most_hops,
                        ps_arena *arena);

/* Sets each slot's toll in proportion to its length in a proof, for slots of one tick. The ticks by
 * which `horizon` exceeds the proof's horizon are inserted in the middle of the proof. */
void ps_slots_set_tolls(ps_slots *slots, const ps_proof *proof, ps_time horizon);

static inline uint32_t ps_buffer_row(const ps_slots *slots, uint32_t link_row)
{
    return link_row + slots->slotting->row_count;
}

static inline int32_t ps_wrap_slot(const ps_slots *slots, int64_t slot)
{
    return (int32_t)(slot < slots->length ? slot : slot % slots->length);
}

static inline const ps_price *ps_costs_from(const ps_slots *slots, uint32_t row, int64_t slot)
{
    return slots->costs + row * slots->stride + ps_wrap_slot(slots, slot);
}

static inline int64_t ps_slot_cost(const ps_slots *slots, uint32_t row, int64_t slot)
{
    return slots->costs ? *ps_costs_from(slots, row, slot)
                        : (int64_t)slots->float_costs[row * slots->stride + (size_t)slot];
}

/* Returns whether a slot of the range is now overbooked. If one packet had that slot to itself,
 * `*rival` is set to that packet. */
bool ps_slots_book(ps_slots *slots, ps_slot_range range, uint32_t packet, uint32_t *rival);
void ps_slots_cancel(ps_slots *slots, ps_slot_range range, uint32_t packet);

/* Raises the history cost of the range's overbooked slots, and returns whether there are any. The
 * costs are updated when the range is next cancelled. */
bool ps_slots_penalize(ps_slots *slots, ps_slot_range range);

/* Lowers the history costs. */
void ps_slots_decay(ps_slots *slots);

/* No booking may reach past the shorter of the old and the new length. */
void ps_slots_resize(ps_slots *slots, int32_t length);

#endif
