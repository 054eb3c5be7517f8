/* Non-delay priority dispatching, the policy of most algorithms: a free machine starts the waiting
 * job of least rank, and never idles while a job waits. Ties that the ranking does not settle go to
 * the lowest type, then the lowest stage. */
#ifndef PS_RANKING_H
#define PS_RANKING_H

#include "base/heap.h"
#include "schedule/engine.h"

/* A job that has become the first to wait in its class. Jobs are counted from 0. */
typedef struct {
    uint32_t class;
    int64_t job;
    int64_t rank;
} ps_head;

typedef struct {
    void *state;

    /* Sets the ranks of some heads, each of a different class. Every job is ranked once. */
    void (*rank)(void *state, ps_head *heads, size_t count);
    int64_t range; /* no rank has a greater magnitude */

    ps_arrival_hook *arrive; /* optional, as in ps_policy; precedes `rank` */
    ps_tiebreak ties;        /* optional: compares classes of equal rank */
} ps_ranking;

/* The widest range at which ranks are compared quickly, provided that there is no tiebreak. Ranks
 * that are real numbers are scaled to it, and then truncated. */
int64_t ps_rank_range(const ps_engine *engine);

/* With a buffer in the engine's options, the first of these calls the second. */
ps_status ps_run_ranking(ps_engine *engine, const ps_ranking *ranking);
ps_status ps_run_gated_ranking(ps_engine *engine, const ps_ranking *ranking);

#endif
