/* One try of Shmoys, Stein and Wein's algorithm, with its intermediate schedules, for the tests to
 * inspect. shmoys.c defines the terms. */
#ifndef PS_SHMOYS_H
#define PS_SHMOYS_H

#include "base/random.h"
#include "schedule/engine.h"

/* One operation, with its start after each phase of the algorithm. */
typedef struct {
    ps_time length;  /* its service plus its delay, rounded up to a power of two */
    ps_time delayed; /* its start when each job is delayed at random and then never waits */
    ps_time spread;  /* its start after spreading, which is the start of its fragment */
    ps_time start;   /* its start after flattening */
    uint32_t class, machine;
} ps_piece;

/* Makes one random schedule of an unfolded shop, and returns its makespan. It fills a piece for
 * each class, in order of fragment. */
ps_time ps_shmoys_try(const ps_engine *engine, ps_random *random, ps_piece *pieces);

#endif
