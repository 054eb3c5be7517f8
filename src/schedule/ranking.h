/* The policy of most algorithms: a free machine starts the waiting job of least rank, and never
 * idles. Ties go to the lowest type, then the lowest stage. */
#ifndef PS_RANKING_H
#define PS_RANKING_H

#include "base/heap.h"
#include "schedule/engine.h"

typedef struct {
    void *state;

    /* The rank of a class's job, counted from 0. It is asked once, when the job comes first. */
    int64_t (*rank)(void *state, uint32_t class, int64_t job);

    bool (*arrive)(void *state, uint32_t class); /* optional, as in ps_policy; comes before rank */
    ps_tiebreak ties;                            /* optional */
} ps_ranking;

ps_status ps_run_ranking(ps_engine *engine, const ps_ranking *ranking);

#endif
