/* The stages of Shmoys, Stein and Wein's schedule, which the tests look into. */
#ifndef PS_SHMOYS_H
#define PS_SHMOYS_H

#include "base/random.h"
#include "schedule/engine.h"

typedef struct {
    ps_time length;  /* rounded up to a power of two */
    ps_time delayed; /* its start once the jobs are delayed, and never wait */
    ps_time spread;  /* its start after spreading, which is its fragment's */
    ps_time start;   /* after flattening */
    uint32_t class, machine;
} ps_piece;

/* One try, on an unfolded shop. It fills a piece for each class, in order of fragment, and returns
 * the makespan. */
ps_time ps_shmoys_try(const ps_engine *engine, ps_random *random, ps_piece *pieces);

#endif
