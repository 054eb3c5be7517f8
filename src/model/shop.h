/* A job shop, which is what the engine schedules. Routed traffic is one: a link is a machine, a
 * path is a job type, and a packet is a job. */
#ifndef PS_SHOP_H
#define PS_SHOP_H

#include "model/traffic.h"

enum { PS_MAX_STAGES = 400000000 }; /* over all types */
enum { PS_MOST_DRAWN = 40 };

ps_status ps_check_stages(double count, ps_context *context);

typedef struct {
    ps_time service, delay;
} ps_timing;

typedef struct {
    int64_t jobs, ticks;
} ps_rate;

typedef struct {
    int64_t jobs;
    int64_t first_job; /* jobs are numbered through, type by type */
    const uint32_t *machines;
    uint32_t stages;
    const ps_timing *timings; /* by stage; NULL where the machines' apply */
    ps_time release;          /* before which none of its jobs is there */
    int64_t arrivals;         /* its last so many jobs come one by one, at the rate */
    ps_rate rate;
} ps_job_type;

typedef struct ps_shop {
    uint32_t machine_count;
    size_t type_count;
    ps_job_type *types;
    ps_timing *timings; /* by machine; NULL where every stage has service 1 and no delay */
    const char **machine_names, **type_names; /* NULL for a network */

    /* Optional: one job's own service, where the stage's is only the mean. It is a function of its
     * arguments and the seed, and at most PS_MOST_DRAWN times the mean. */
    ps_time (*draw)(const struct ps_shop *shop, uint32_t type, uint32_t stage, int64_t job);
    uint64_t seed;

    const struct ps_path_assignment
        *assignment; /* optional: when the jobs are released, in place of the types' times */

    /* Set by ps_shop_measure. */
    int64_t jobs, operations;
    size_t stage_count;
    ps_time *work; /* by machine */
    ps_time congestion, dilation;
    ps_time last_release;
    ps_time lower_bound; /* for these paths */
    struct {
        uint32_t machine;
        ps_time head, tail; /* the least time that any job needs before it and after it */
    } bottleneck;           /* the machine of the most work, with those two */
} ps_shop;

/* One stage of a type. */
typedef struct {
    uint32_t type, stage;
} ps_stage;

/* One job's turn on one machine. */
typedef struct {
    ps_time start;
    uint32_t machine, type, stage;
    uint32_t class; /* the engine's */
    int64_t job;
    ps_time end; /* of the service */
} ps_hop;

/* Takes the hops of a schedule in order of time, as they are made. */
typedef struct ps_sink {
    ps_status (*take)(void *state, const ps_hop *hop);
    void *state;
    const struct ps_sink *next;
} ps_sink;

/* Puts a sink in front of a chain. Either may be NULL. */
static inline const ps_sink *ps_chain_sinks(ps_sink *first, const ps_sink *rest)
{
    if (first)
        first->next = rest;
    return first ? first : rest;
}

static inline ps_status ps_sink_take(const ps_sink *chain, const ps_hop *hop)
{
    for (; chain; chain = chain->next)
        PS_TRY(chain->take(chain->state, hop));
    return PS_OK;
}

/* That of the stages which have none of their own. */
static inline ps_timing ps_machine_timing(const ps_shop *shop, uint32_t machine)
{
    return shop->timings ? shop->timings[machine] : (ps_timing){.service = 1};
}

static inline ps_timing ps_stage_timing(const ps_shop *shop, const ps_job_type *type,
                                        uint32_t stage)
{
    return type->timings ? type->timings[stage] : ps_machine_timing(shop, type->machines[stage]);
}

/* Below, a job is counted within its type. */

static inline ps_timing ps_job_timing(const ps_shop *shop, uint32_t type, uint32_t stage,
                                      int64_t job)
{
    ps_timing timing = ps_stage_timing(shop, &shop->types[type], stage);
    if (shop->draw)
        timing.service = shop->draw(shop, type, stage, job);
    return timing;
}

static inline ps_time ps_release_time(const ps_job_type *type, int64_t job)
{
    int64_t earlier = job - (type->jobs - type->arrivals);
    return earlier <= 0 ? type->release
                        : ps_add(type->release, ps_divide_up((ps_wide)earlier * type->rate.ticks,
                                                             ps_max(1, type->rate.jobs)));
}

/* The mean time that one job takes if it never waits. */
ps_time ps_type_time(const ps_shop *shop, const ps_job_type *type);

/* Type i is route i. The shop points into the routes. */
ps_status ps_shop_from_routes(const ps_network *network, const ps_traffic *routes, ps_shop *shop,
                              ps_arena *arena, ps_context *context);

/* Numbers the jobs and takes the measures. It refuses a shop in which doing one thing at a time
 * would overflow, so no schedule that keeps some job moving can. */
ps_status ps_shop_measure(ps_shop *shop, ps_arena *arena, ps_context *context);

#endif
