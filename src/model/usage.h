/* How much of a resource is booked at each time: a step function, which is 0 at first. It holds
 * only the steps, so the length of a tick does not matter. */
#ifndef PS_USAGE_H
#define PS_USAGE_H

#include "model/network.h"

/* The level from a time on, until the next step. */
typedef struct {
    ps_time time;
    int64_t level;
} ps_usage_step;

/* It starts as {0}. Neighbouring steps differ in level. */
typedef PS_VECTOR(ps_usage_step) ps_usage;

/* The first time, from `from` on, at which the level is 0 for `length` ticks. */
ps_time ps_usage_first_gap(const ps_usage *usage, ps_time from, ps_time length);

/* The first time, from `from` on, such that the level is below `limit` from then until `end`. It is
 * at most `end`. */
ps_time ps_usage_room_until(const ps_usage *usage, ps_time from, ps_time end, int64_t limit);

/* Raises the level by 1 from `from` until `end`, which is later. The time before `now` may be
 * forgotten. Returns false if memory runs out. */
bool ps_usage_book(ps_usage *usage, ps_time from, ps_time end, ps_time now, ps_arena *arena);

#endif
