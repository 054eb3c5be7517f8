/* Each wait is given a place in the buffer: of those that are free at its arrival, the one that was
 * left last; or else a new one. With the waits in order of their ends, this uses the fewest places.
 * For the k-th latest of the ticks at which the places were left is always one past the last tick
 * that k waits share. */
#include "verify/queues.h"

#include <assert.h>

/* The tick at which a place was left. These are in ascending order, and are numbered from 1. */
struct ps_wait_end {
    ps_time tick;
    size_t current; /* its own number; or a lower one, once the place has been taken again */
};

/* The number of the latest end up to this one whose place has not been taken again; or 0. */
static size_t find_current(struct ps_wait_end *ends, size_t number)
{
    size_t found = number;
    while (found > 0 && ends[found - 1].current != found)
        found = ends[found - 1].current;
    while (number != found) {
        size_t next = ends[number - 1].current;
        ends[number - 1].current = found;
        number = next;
    }
    return found;
}

static size_t count_ends_by(const ps_wait_history *history, ps_time tick)
{
    size_t low = 0, high = history->ends.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (history->ends.items[middle].tick <= tick)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void drop_old_ends(ps_wait_history *history)
{
    struct ps_wait_end *ends = history->ends.items;
    size_t kept = 0;
    for (size_t i = 0; i < history->ends.count; i++)
        if (ends[i].current == i + 1) {
            ends[kept] = (struct ps_wait_end){ends[i].tick, kept + 1};
            kept++;
        }
    history->ends.count = kept;
}

bool ps_add_wait(ps_wait_history *history, ps_time arrival, ps_time start, ps_arena *arena)
{
    assert(arrival < start);
    size_t place = find_current(history->ends.items, count_ends_by(history, arrival));
    if (place > 0)
        history->ends.items[place - 1].current = place - 1;
    else
        history->longest++;
    if (history->ends.count >= 2 * (size_t)history->longest)
        drop_old_ends(history);
    struct ps_wait_end end = {start, history->ends.count + 1};
    return PS_PUSH(arena, history->ends, end);
}

ps_time ps_fullest_tick(const ps_wait_history *history)
{
    assert(history->longest > 0);
    size_t i = 0;
    while (history->ends.items[i].current != i + 1)
        i++;
    return history->ends.items[i].tick - 1;
}
