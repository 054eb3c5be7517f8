/* The options of one run of the engine. */
#ifndef PS_SCHEDULE_OPTIONS_H
#define PS_SCHEDULE_OPTIONS_H

#include "base/words.h"
#include "schedule/meter.h"

typedef struct ps_algorithm ps_algorithm; /* see solve/algorithms.h */

/* The numbers of nodes and of source-destination pairs, where a routing has chosen the shop's
 * paths. */
typedef struct {
    uint32_t nodes;
    size_t pairs;
} ps_routed_network;

typedef struct {
    const ps_algorithm *algorithm;
    ps_time round;     /* the length of a round; 0 for the default */
    int64_t tries;     /* random schedules that `shmoys` draws; 0 for the default */
    int64_t steps;     /* of the tabu search; 0 for the default */
    double time_limit; /* of `exact`, in seconds; INFINITY for none */

    /* For `safety-stock`: one stock for each buffer, or a single value that replaces every stock
     * that would be found by simulation. */
    ps_values stocks;
    bool pace; /* release each type's jobs evenly over the congestion, not all at 0 */
    ps_routed_network routed; /* for `sync-paper`; all 0 where the user gave the paths */
    uint64_t seed;
    double effort;      /* multiplies the default limits on work; 0 counts as 1 */
    int64_t trial_hops; /* that `sync` may spend on tuning, on unit links; 0 for the default */
    int64_t many_hops;  /* `sync` uses steady flow from this many hops; 0 for the default */

    /* Optional: the most jobs past their first stage that wait at a machine. */
    const int64_t *buffer;

    const ps_sink *sink; /* optional: receives every hop */
    ps_time sink_first;  /* the sink can do without the hops that start before it */
    ps_time sink_end;    /* unless 0, the sink can do without the hops that start from then on */
    ps_details *details; /* optional: receives statistics by machine and by type */
    bool general;        /* take no fast path; the schedule is the same */
} ps_schedule_options;

#endif
