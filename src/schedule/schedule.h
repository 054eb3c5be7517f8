/* Scheduling a shop. */
#ifndef PS_SCHEDULE_H
#define PS_SCHEDULE_H

#include "base/words.h"
#include "schedule/meter.h"

typedef struct ps_algorithm ps_algorithm; /* a row of ps_algorithms; the first is the default */
extern const ps_menu ps_algorithms;

/* The sizes of the network on which a routing has chosen the shop's paths. */
typedef struct {
    uint32_t nodes;
    size_t pairs;
} ps_routed_network;

typedef struct {
    const ps_algorithm *algorithm;
    ps_time round; /* here and below, 0 lets the algorithm choose */
    int64_t tries, steps;
    double time_limit; /* in seconds; this one is INFINITY for none */
    ps_values stocks;  /* one for all buffers that need more than a job, or one for each buffer */
    bool pace;         /* release each type's jobs evenly over the congestion, not all at 0 */
    ps_routed_network routed; /* for `sync-paper`; all 0 where the user gave the paths */
    uint64_t seed;
    double effort;        /* multiplies the default limits on work; 0 counts as 1 */
    int64_t many_hops;    /* from which `sync` sends a batch in steady flow; 0 for the default */
    const ps_stage *plan; /* optional: all operations in order, in place of the algorithm */
    const ps_sink *sink;  /* optional */
    ps_details *details;  /* optional */
    bool general;         /* take no fast path; the schedule is the same */
} ps_schedule_options;

/* The options that only some algorithms take. */
enum { PS_TAKES_ROUND = 1, PS_TAKES_TRIES = 2, PS_TAKES_STEPS = 4, PS_TAKES_STOCKS = 8 };
bool ps_algorithm_takes(const ps_algorithm *algorithm, unsigned option);

/* A guess, in steps: time grows with the operations, until they are counted in bulk, if the shop
 * allows that. */
int64_t ps_algorithm_effort(const ps_algorithm *algorithm, int64_t operations, bool countable);

/* What `sync` costs for the shop, with its rehearsals, in hops on unit links. */
int64_t ps_sync_hops(const ps_shop *shop);

/* Refuses more steps or hops than the algorithm can take. */
ps_status ps_check_operations(const ps_algorithm *algorithm, int64_t operations,
                              ps_context *context);

ps_status ps_schedule(const ps_shop *shop, const ps_schedule_options *options, ps_outcome *outcome,
                      ps_context *context);

#endif
