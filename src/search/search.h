/* Improves a schedule's paths and times together, and raises the lower bound on its makespan. The
 * schedule stays valid and never gets longer, and every rise of the bound comes with a proof. */
#ifndef PS_SEARCH_H
#define PS_SEARCH_H

#include "model/instance.h"
#include "model/proof.h"
#include "model/trips.h"

typedef struct {
    const ps_instance *instance; /* its buffer is ignored */
    uint64_t seed;
    int64_t work;       /* the limit on work; a unit takes about a nanosecond */
    double deadline;    /* on the clock of ps_seconds; INFINITY for none */
    bool schedule_only; /* leave out the methods for the bound and for links that differ */
    uint32_t
        pinned; /* so many of the first trips must stay as they are; it needs `schedule_only` */
    const int64_t *lengths; /* optional, by link: how scarce it is throughout */
} ps_search_options;

/* The best schedule and the best lower bound so far. The search updates both in place. */
typedef struct {
    ps_trips *trips;
    ps_time lower_bound;
    ps_proof proof;         /* its bound is at most `lower_bound` */
    const char *stopped_by; /* "effort", "time-limit" or "size"; NULL if no gap is left */
    int64_t work;           /* that the search has done */
} ps_incumbent;

/* Whether the time-expanded network up to this makespan is small enough to build. */
bool ps_can_expand(const ps_network *network, ps_time makespan);

/* Searches until the makespan meets the lower bound, a limit is reached, or no method can go on. A
 * better proof is allocated in `arena`, and the caller's original proof is not written to. */
ps_status ps_search(const ps_search_options *options, ps_incumbent *incumbent, ps_arena *arena,
                    ps_context *context);

#endif
