/* A timing wheel (Varghese and Lauck, 1987): events of the near future, in a list for each tick.
 * Adding one and taking one cost the same however many are pending, where a heap would slow down
 * with the packets on a long link. */
#ifndef PS_WHEEL_H
#define PS_WHEEL_H

#include "model/network.h"

typedef struct {
    uint32_t item, next;
} ps_wheel_event;

typedef struct {
    uint32_t ticks;  /* a power of two: an event must lie less far ahead than this */
    size_t count;    /* of the pending events */
    uint32_t *heads; /* by tick, modulo `ticks`: the first event, if its bit in `bits` is set */
    uint64_t *bits;
    uint64_t *summary; /* a bit for each word of `bits` that is not 0 */
    PS_VECTOR(ps_wheel_event) events;
    uint32_t unused; /* the first of a list of events that can be used again, or PS_NONE */
    ps_arena *arena;
} ps_wheel;

/* Makes room for events that lie this far ahead, up to a limit. The arena notes a lack of memory.
 */
static inline void ps_wheel_init(ps_wheel *wheel, ps_time ahead, ps_arena *arena)
{
    enum { FEWEST_TICKS = 64 * 64, MOST_TICKS = 1 << 18 };
    *wheel = (ps_wheel){FEWEST_TICKS, .unused = PS_NONE, .arena = arena};
    while (wheel->ticks <= ahead && wheel->ticks < MOST_TICKS)
        wheel->ticks *= 2;
    PS_NEW(arena, wheel->heads, wheel->ticks);
    PS_NEW(arena, wheel->bits, wheel->ticks / 64);
    PS_NEW(arena, wheel->summary, wheel->ticks / 64 / 64);
}

static inline bool ps_wheel_has(const ps_wheel *wheel, ps_time time)
{
    uint32_t tick = (uint32_t)time & (wheel->ticks - 1);
    return wheel->count > 0 && wheel->bits[tick / 64] >> tick % 64 & 1;
}

/* Returns false if memory runs out. */
static inline bool ps_wheel_add(ps_wheel *wheel, ps_time time, uint32_t item)
{
    uint32_t tick = (uint32_t)time & (wheel->ticks - 1), event = wheel->unused;
    if (event != PS_NONE)
        wheel->unused = wheel->events.items[event].next;
    else if (wheel->events.count < PS_NONE && PS_RESERVE(wheel->arena, wheel->events, 1))
        event = (uint32_t)wheel->events.count++;
    else
        return false;
    wheel->events.items[event] =
        (ps_wheel_event){item, ps_wheel_has(wheel, time) ? wheel->heads[tick] : PS_NONE};
    wheel->heads[tick] = event;
    wheel->bits[tick / 64] |= UINT64_C(1) << tick % 64;
    wheel->summary[tick / 64 / 64] |= UINT64_C(1) << tick / 64 % 64;
    wheel->count++;
    return true;
}

/* Removes one of the events at this time, in no set order, and returns its item. */
static inline uint32_t ps_wheel_take(ps_wheel *wheel, ps_time time)
{
    uint32_t tick = (uint32_t)time & (wheel->ticks - 1), event = wheel->heads[tick];
    wheel->heads[tick] = wheel->events.items[event].next;
    if (wheel->heads[tick] == PS_NONE && (wheel->bits[tick / 64] ^= UINT64_C(1) << tick % 64) == 0)
        wheel->summary[tick / 64 / 64] ^= UINT64_C(1) << tick / 64 % 64;
    wheel->events.items[event].next = wheel->unused;
    wheel->unused = event;
    wheel->count--;
    return wheel->events.items[event].item;
}

/* The time of the first event, none of which is before `now`; or PS_OVERFLOW. */
static inline ps_time ps_wheel_next(const ps_wheel *wheel, ps_time now)
{
    if (wheel->count == 0)
        return PS_OVERFLOW;
    uint32_t mask = wheel->ticks - 1, tick = (uint32_t)now & mask;
    uint64_t bits = wheel->bits[tick / 64] >> tick % 64;
    if (bits != 0)
        return now + __builtin_ctzll(bits);
    uint32_t word = (tick / 64 + 1) & mask / 64;
    while ((bits = wheel->summary[word / 64] >> word % 64) == 0)
        word = ((word | 63) + 1) & mask / 64;
    word += (uint32_t)__builtin_ctzll(bits);
    return now + ((64 * word + (uint32_t)__builtin_ctzll(wheel->bits[word]) - tick) & mask);
}

#endif
