/* Scheduling in rounds. At a round's start each machine plans a batch of each class, from the jobs
 * that it holds then, and sends the batches back to back in order of class. */
#ifndef PS_ROUNDS_H
#define PS_ROUNDS_H

#include "schedule/engine.h"

typedef struct {
    void *state;

    /* Sets batch[c], the number of jobs to send, for each class c of the machine. The last of these
     * jobs must start within `ticks`. */
    void (*plan)(void *state, uint32_t machine, ps_time ticks, int64_t *batch);

    ps_time length; /* of a round */
    ps_time end;    /* of the last round; or 0, to go on until every job is done */
} ps_rounds;

/* Runs a fresh engine in rounds. For a unit shop with no sink and no releases over time, it moves
 * each round's batches at once instead of emulating every hop. The outcome is the same. */
ps_status ps_run_rounds(ps_engine *engine, const ps_rounds *rounds);

#endif
