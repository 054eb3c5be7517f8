/* Non-delay priority dispatching, the policy of most algorithms: a free machine starts the waiting
 * job of least rank, and never idles while a job waits. Ties that the ranking does not settle go to
 * the lowest type, then the lowest stage. */
#ifndef PS_RANKING_H
#define PS_RANKING_H

#include "base/heap.h"
#include "schedule/engine.h"

/* Ranks that are real numbers are scaled to at most this magnitude, and then truncated. */
#define PS_RANK_RANGE 0x1p62

typedef struct {
    void *state;

    /* Returns the rank of a class's job; jobs are counted from 0. It is called once for each job,
     * when that job becomes the first to wait in its class. */
    int64_t (*rank)(void *state, uint32_t class, int64_t job);

    bool (*arrive)(void *state, uint32_t class); /* optional, as in ps_policy; precedes `rank` */
    ps_tiebreak ties;                            /* optional: compares classes of equal rank */
} ps_ranking;

ps_status ps_run_ranking(ps_engine *engine, const ps_ranking *ranking);

#endif
