/* Scheduling a job shop: the algorithms, their options, and the function that runs one. */
#ifndef PS_SCHEDULE_H
#define PS_SCHEDULE_H

#include "base/words.h"
#include "model/timetable.h"
#include "schedule/meter.h"

typedef struct ps_algorithm ps_algorithm; /* a row of ps_algorithms; the first is the default */
extern const ps_menu ps_algorithms;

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
    double effort;        /* multiplies the default limits on work; 0 counts as 1 */
    int64_t many_hops;    /* `sync` uses steady flow from this many hops; 0 for the default */
    const ps_stage *plan; /* optional: an order of all operations, to follow instead */
    const ps_timetable *timetable; /* optional: the time of every operation, to follow instead */
    const int64_t
        *buffer;         /* optional: the most jobs past their first stage that wait at a machine */
    const ps_sink *sink; /* optional: receives every hop */
    ps_time sink_first;  /* the sink can do without the hops that start before it */
    ps_time sink_end;    /* unless 0, the sink can do without the hops that start from then on */
    ps_details *details; /* optional: receives statistics by machine and by type */
    bool general;        /* take no fast path; the schedule is the same */
} ps_schedule_options;

/* The options that only some algorithms take. */
enum {
    PS_TAKES_ROUND = 1,
    PS_TAKES_TRIES = 2,
    PS_TAKES_STEPS = 4,
    PS_TAKES_STOCKS = 8,
    PS_TAKES_BUFFER = 16,
    PS_TAKES_RELEASES = 32, /* a shop with a deal */
};
bool ps_algorithm_takes(const ps_algorithm *algorithm, unsigned option);

/* A rough estimate of the running time, in emulated hops. It is the number of operations, but is
 * capped if the algorithm can count jobs in bulk and the run allows that (`countable`). It is 0 if
 * the algorithm would refuse so many operations. */
int64_t ps_algorithm_effort(const ps_algorithm *algorithm, int64_t operations, bool countable);

/* The estimated cost of `sync` on the shop, including its trial runs, in hops on unit links. */
int64_t ps_sync_hops(const ps_shop *shop);

/* Refuses more steps or hops than the algorithm can take. */
ps_status ps_check_operations(const ps_algorithm *algorithm, int64_t operations,
                              ps_context *context);

/* Refuses buffers or releases that the algorithm, with these options, cannot take. */
ps_status ps_check_model(const ps_schedule_options *options, bool has_releases,
                         ps_context *context);

ps_status ps_schedule(const ps_shop *shop, const ps_schedule_options *options, ps_outcome *outcome,
                      ps_context *context);

#endif
