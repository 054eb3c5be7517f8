/* Scheduling in rounds. At a round's start each machine plans a batch of each class, from the jobs
 * that it holds then, and sends the batches back to back in order of class. */
#ifndef PS_ROUNDS_H
#define PS_ROUNDS_H

#include "schedule/engine.h"

typedef struct {
    void *state;

    /* The end of the first round that ends after `now`; the one before it ended at `*start`,
     * which this moves up to the round's own start. */
    ps_time (*round_end)(void *state, ps_time *start, ps_time now);

    /* Sets `batch` for each class of the machine. The last job must start within `ticks`. */
    void (*plan)(void *state, uint32_t machine, ps_time ticks, int64_t *batch);

    ps_time end;    /* of the last round; or 0, to go on until every job is done */
    ps_time length; /* of a round, to foresee a slow run; or 0 if the rounds grow */
} ps_rounds;

/* Where no sink wants the hops of a unit shop, this counts whole rounds; the outcome is the
 * same. */
ps_status ps_run_rounds(ps_engine *engine, const ps_rounds *rounds);

/* `round_end` for rounds of one length. */
static inline ps_time ps_even_round_end(ps_time length, ps_time *start, ps_time now)
{
    *start = now - now % length;
    return ps_add(*start, length);
}

#endif
