/* The bookings and prices of a timetable's slots. Each link has a row of slots with room for one
 * packet, and its buffer has a row with room for as many as it holds. A slot may be overbooked.
 * Rows are cyclic: a slot is taken modulo their length.
 *
 * A slot's price is the conflicts that one more packet would have there, plus a history cost, which
 * grows while the slot is overbooked and slowly decays. */
#ifndef PS_BOARD_H
#define PS_BOARD_H

#include "base/random.h"
#include "timetable/slotting.h"

typedef int16_t ps_price;

enum {
    PS_PRICE_LANES = 8,    /* prices are read so many at a time */
    PS_DEAREST = 2000,     /* no cost on the board is higher */
    PS_WIDEST_WINDOW = 512 /* in slots */
};

typedef struct {
    const ps_slotting *slotting;
    int64_t buffer;
    int32_t most_length; /* of the rows */
    int32_t window;      /* the most slots that are read in one go */
    ps_random *random;
    int64_t *work;

    /* Set by ps_board_init. */
    int32_t length;
    uint32_t row_count;
    size_t stride;

    /* By row and slot: the cost of starting on the link, or of waiting in the buffer. The first
     * costs are repeated after the last, so that a window need not wrap. */
    ps_price *costs;

    /* Private. */
    struct ps_board_row *rows;
    struct ps_board_slot *slots;
} ps_board;

/* Slots of one row that a packet books. */
typedef struct {
    uint32_t row;
    int64_t first, count;
} ps_slot_range;

/* The caller first sets the members up to `work`. A link's toll is in proportion to its length, if
 * `lengths` is not NULL. `most_hops` is that of the usual paths. */
ps_status ps_board_init(ps_board *board, const ps_network *network, const int64_t *lengths,
                        uint32_t most_hops, ps_arena *arena, ps_context *context);

static inline uint32_t ps_buffer_row(const ps_board *board, uint32_t link_row)
{
    return link_row + board->slotting->row_count;
}

static inline int32_t ps_wrap_slot(const ps_board *board, int64_t slot)
{
    return (int32_t)(slot < board->length ? slot : slot % board->length);
}

static inline const ps_price *ps_costs_from(const ps_board *board, uint32_t row, int64_t slot)
{
    return board->costs + row * board->stride + ps_wrap_slot(board, slot);
}

/* Returns whether a slot is now overbooked. If so, and one packet had it alone, that packet is put
 * in `*rival`. */
bool ps_board_book(ps_board *board, ps_slot_range range, uint32_t packet, uint32_t *rival);
void ps_board_cancel(ps_board *board, ps_slot_range range, uint32_t packet);

/* Raises the history cost of the overbooked slots, and returns whether there is one. The new cost
 * shows once the range is cancelled. */
bool ps_board_penalize(ps_board *board, ps_slot_range range);

/* Lowers every history cost. */
void ps_board_decay(ps_board *board);

/* No booking may reach past the shorter of the old and the new length. */
void ps_board_resize(ps_board *board, int32_t length);

#endif
