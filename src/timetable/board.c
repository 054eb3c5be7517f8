#include "timetable/board.h"

enum { RANGE_WORK = 12, SLOT_WORK = 3 };

/* These were fitted on meshes, tori and fat trees of 16 to 256 hosts. Results change little within
 * a factor of two, but the history must decay in full slots too, or the packets never settle. */
enum {
    CONFLICT_PRICE = 160,
    HISTORY_STEP = 8,
    HISTORY_PERCENT_KEPT = 70, /* by one decay */
    HOP_PRICE = 8,
    WAIT_PRICE = 6,
    LARGEST_TOLL = 15,
    NOISE = 7,
};

struct ps_board_row {
    int64_t room;
    int32_t span;
    ps_price base;
    uint8_t noise; /* a mask for random bits that break ties */
};

struct ps_board_slot {
    uint32_t load;
    uint32_t holders; /* the exclusive or of the packets' numbers */
    int32_t history;
};

static struct ps_board_slot *slots_of(const ps_board *board, uint32_t row)
{
    return board->slots + (size_t)row * (size_t)board->most_length;
}

static inline int32_t after(const ps_board *board, int32_t slot)
{
    return slot + 1 < board->length ? slot + 1 : 0;
}

static inline int64_t price_of(const struct ps_board_row *row, const struct ps_board_slot *slot)
{
    return slot->history + CONFLICT_PRICE * ps_max(0, slot->load + 1 - row->room);
}

static inline void set_cost(ps_board *board, uint32_t r, int32_t slot, int64_t price)
{
    const struct ps_board_row *row = &board->rows[r];
    int64_t noise = (int64_t)(ps_random_bits(board->random) & row->noise);
    ps_price *costs = board->costs + r * board->stride;
    int32_t end = board->length + board->window + PS_PRICE_LANES;
    for (; slot < end; slot += board->length)
        costs[slot] = (ps_price)ps_min(PS_DEAREST, row->base + noise + price);
}

/* A start that books several slots costs their mean price, and half a conflict more if any of them
 * is taken. So even a slight overlap is dear. */
static void reprice_spans(ps_board *board, uint32_t r, int32_t first, int64_t count)
{
    const struct ps_board_row *row = &board->rows[r];
    const struct ps_board_slot *slots = slots_of(board, r);
    int64_t sum = 0, taken = 0;
    int32_t start = ps_wrap_slot(board, first + (int64_t)(board->length - 1) * (row->span - 1));
    int32_t end = start;
    int64_t starts = ps_min(board->length, count + row->span - 1);
    for (int64_t i = 1 - row->span; i < starts; i++, end = after(board, end)) {
        sum += price_of(row, &slots[end]);
        taken += slots[end].load > 0;
        if (i < 0)
            continue;
        set_cost(board, r, start, sum / row->span + (taken > 0 ? CONFLICT_PRICE / 2 : 0));
        sum -= price_of(row, &slots[start]);
        taken -= slots[start].load > 0;
        start = after(board, start);
    }
    *board->work += SLOT_WORK * (2 * starts + row->span);
}

/* Updates the costs that depend on these slots. */
static inline void reprice(ps_board *board, uint32_t r, int32_t first, int64_t count)
{
    const struct ps_board_row *row = &board->rows[r];
    *board->work += RANGE_WORK + SLOT_WORK * count;
    if (row->span > 1) {
        reprice_spans(board, r, first, count);
        return;
    }
    for (int32_t slot = first; count > 0; count--, slot = after(board, slot))
        set_cost(board, r, slot, price_of(row, &slots_of(board, r)[slot]));
}

ps_status ps_board_init(ps_board *board, const ps_network *network, const int64_t *lengths,
                        uint32_t most_hops, ps_arena *arena, ps_context *context)
{
    board->row_count = board->slotting->row_count * (board->buffer > 0 ? 2 : 1);
    board->length = board->most_length;
    board->stride = (size_t)board->most_length + (size_t)board->window + PS_PRICE_LANES;
    PS_NEW(arena, board->rows, board->row_count);
    PS_NEW(arena, board->slots, board->row_count * (size_t)board->most_length);
    PS_NEW(arena, board->costs, board->row_count * board->stride + PS_PRICE_LANES);
    PS_TRY(ps_arena_check(arena, context));
    board->costs += PS_PRICE_LANES; /* a window looks back for the waits before its first slot */

    double longest = 1;
    for (uint32_t e = 0; lengths && e < network->link_count; e++)
        longest = (double)lengths[e] > longest ? (double)lengths[e] : longest;

    /* On very long paths the hops' own prices must leave room for those of conflicts. */
    int shrink = 0;
    while ((int64_t)most_hops * HOP_PRICE >> shrink > PS_DEAREST / 2)
        shrink++;
    for (uint32_t e = 0; e < network->link_count; e++) {
        const ps_slotted_link *link = &board->slotting->links[e];
        if (link->row == PS_NONE)
            continue;
        int toll = lengths ? (int)(LARGEST_TOLL * (double)lengths[e] / longest) : 0;
        board->rows[link->row] =
            (struct ps_board_row){1, (int32_t)link->span, (ps_price)((HOP_PRICE + toll) >> shrink),
                                  (uint8_t)(NOISE >> shrink)};
        if (board->buffer > 0)
            board->rows[ps_buffer_row(board, link->row)] =
                (struct ps_board_row){board->buffer, 1, WAIT_PRICE, 0};
    }
    for (uint32_t r = 0; r < board->row_count; r++)
        reprice(board, r, 0, board->length);
    return PS_OK;
}

bool ps_board_book(ps_board *board, ps_slot_range range, uint32_t packet, uint32_t *rival)
{
    struct ps_board_slot *slots = slots_of(board, range.row);
    int32_t first = ps_wrap_slot(board, range.first), at = first;
    bool is_overbooked = false;
    for (int64_t i = 0; i < range.count; i++, at = after(board, at)) {
        struct ps_board_slot *slot = &slots[at];
        if (slot->load >= board->rows[range.row].room) {
            is_overbooked = true;
            *rival = slot->load == 1 ? slot->holders : *rival;
        }
        slot->load++;
        slot->holders ^= packet;
    }
    reprice(board, range.row, first, range.count);
    return is_overbooked;
}

void ps_board_cancel(ps_board *board, ps_slot_range range, uint32_t packet)
{
    struct ps_board_slot *slots = slots_of(board, range.row);
    int32_t first = ps_wrap_slot(board, range.first), at = first;
    for (int64_t i = 0; i < range.count; i++, at = after(board, at)) {
        slots[at].load--;
        slots[at].holders ^= packet;
    }
    reprice(board, range.row, first, range.count);
}

bool ps_board_penalize(ps_board *board, ps_slot_range range)
{
    struct ps_board_slot *slots = slots_of(board, range.row);
    const struct ps_board_row *row = &board->rows[range.row];
    int32_t at = ps_wrap_slot(board, range.first);
    bool is_overbooked = false;
    for (int64_t i = 0; i < range.count; i++, at = after(board, at)) {
        if (slots[at].load <= row->room)
            continue;
        is_overbooked = true;
        slots[at].history = (int32_t)ps_min(PS_DEAREST, slots[at].history + HISTORY_STEP);
    }
    *board->work += RANGE_WORK / 2 + range.count;
    return is_overbooked;
}

void ps_board_decay(ps_board *board)
{
    for (uint32_t r = 0; r < board->row_count; r++) {
        struct ps_board_slot *slots = slots_of(board, r);
        for (int32_t at = 0; at < board->length; at++) {
            if (slots[at].history == 0)
                continue;
            slots[at].history = slots[at].history * HISTORY_PERCENT_KEPT / 100;
            reprice(board, r, at, 1);
        }
    }
    *board->work += (int64_t)board->row_count * board->length;
}

/* Costs change only where the row's end has moved, and where its beginning is repeated. */
void ps_board_resize(ps_board *board, int32_t length)
{
    int32_t kept = (int32_t)ps_min(length, board->length);
    board->length = length;
    for (uint32_t r = 0; r < board->row_count; r++)
        reprice(board, r, kept - 1,
                ps_min(length, length - kept + 1 + board->window + PS_PRICE_LANES));
}
