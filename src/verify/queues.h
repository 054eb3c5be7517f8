/* The longest queue at a link, from its packets' waits in order of their ends. That is the order
 * of a schedule's rows, which name the link that a packet waits for only when it leaves. */
#ifndef PS_VERIFY_QUEUES_H
#define PS_VERIFY_QUEUES_H

#include "model/network.h"

/* It starts as {0}, and takes memory in proportion to `longest`. */
typedef struct {
    int64_t longest; /* the most waits that share a tick */
    PS_VECTOR(struct ps_wait_end) ends;
} ps_wait_history;

/* Adds a wait from `arrival` up to, and not including, `start`, which is later than any start
 * before. It takes logarithmic time on average, and is false when memory runs out. */
bool ps_add_wait(ps_wait_history *history, ps_time arrival, ps_time start, ps_arena *arena);

/* The last tick that `longest` waits share. There must be a wait. */
ps_time ps_fullest_tick(const ps_wait_history *history);

#endif
