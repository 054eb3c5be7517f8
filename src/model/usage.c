#include "model/usage.h"

#include <string.h>

/* The number of steps at or before the time. */
static size_t steps_until(const ps_usage *usage, ps_time time)
{
    size_t low = 0, count = usage->count;
    if (count == 0 || usage->items[count - 1].time <= time)
        return count;
    for (; count > 1; count -= count / 2)
        low += (size_t)ps_select(usage->items[low + count / 2 - 1].time <= time,
                                 (int64_t)(count / 2), 0);
    return low;
}

/* The level after so many steps. */
static int64_t level_after(const ps_usage *usage, size_t steps)
{
    return steps > 0 ? usage->items[steps - 1].level : 0;
}

ps_time ps_usage_first_gap(const ps_usage *usage, ps_time from, ps_time length)
{
    for (size_t i = steps_until(usage, from); i < usage->count; i++) {
        if (level_after(usage, i) == 0 && usage->items[i].time - from >= length)
            break;
        from = usage->items[i].time;
    }
    return from;
}

ps_time ps_usage_room_until(const ps_usage *usage, ps_time from, ps_time end, int64_t limit)
{
    for (size_t i = steps_until(usage, end - 1); end > from && level_after(usage, i) < limit; i--)
        end = i > 0 ? usage->items[i - 1].time : from;
    return ps_max(from, end);
}

static void remove_steps(ps_usage *usage, size_t first, size_t count)
{
    usage->count -= count;
    memmove(usage->items + first, usage->items + first + count,
            (usage->count - first) * sizeof *usage->items);
}

/* Returns the index of the step at the time, which is added if there is none. */
static size_t split_at(ps_usage *usage, ps_time time)
{
    size_t i = steps_until(usage, time);
    if (i > 0 && usage->items[i - 1].time == time)
        return i - 1;
    memmove(usage->items + i + 1, usage->items + i, (usage->count - i) * sizeof *usage->items);
    usage->items[i] = (ps_usage_step){time, level_after(usage, i)};
    usage->count++;
    return i;
}

static void drop_if_flat(ps_usage *usage, size_t i)
{
    if (usage->items[i].level == level_after(usage, i))
        remove_steps(usage, i, 1);
}

bool ps_usage_book(ps_usage *usage, ps_time from, ps_time end, ps_time now, ps_arena *arena)
{
    /* A full array forgets the past instead of growing, if that is over a quarter of it. */
    if (usage->count + 2 > usage->capacity && steps_until(usage, now) > usage->count / 4 + 1)
        remove_steps(usage, 0, steps_until(usage, now) - 1);
    if (!PS_RESERVE(arena, *usage, 2))
        return false;
    size_t first = split_at(usage, from), last = split_at(usage, end);
    for (size_t i = first; i < last; i++)
        usage->items[i].level++;
    drop_if_flat(usage, last);
    drop_if_flat(usage, first);
    return true;
}
