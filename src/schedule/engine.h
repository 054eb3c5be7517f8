/* The engine: a discrete-event simulation of a job shop. It moves jobs from machine to machine, and
 * asks a policy which job a free machine starts next.
 *
 * The jobs of one type at one stage form a class. They never overtake each other, so the state of a
 * class is two counters, and memory does not depend on the number of jobs.
 *
 * A job holds its machine for the stage's service time, and reaches its next stage after a further
 * delay. In a unit shop every service is 1 and every delay is 0. */
#ifndef PS_ENGINE_H
#define PS_ENGINE_H

#include "base/heap.h"
#include "schedule/feed.h"
#include "schedule/options.h"

typedef struct {
    int64_t waiting, sent; /* the jobs that wait at this stage, and those that have started it */
    uint32_t next;         /* the class of the following stage, or PS_NONE */
    uint32_t machine, type, stage;
} ps_class;

typedef struct {
    uint32_t first, end; /* its classes are first to end - 1, by type and then stage */
    int64_t waiting;     /* summed over its classes */
    int64_t queue;       /* the waiting jobs that are past their first stage */
} ps_machine;

typedef struct {
    const ps_shop *shop;
    const ps_schedule_options *options;
    ps_context *context;
    ps_class *classes;
    ps_machine *machines;
    const uint32_t *original_types; /* by type of an unfolded shop; otherwise NULL */
    uint32_t *first_classes;        /* by type: the class of its first stage */
    uint32_t most_classes;          /* of any one machine */
    bool unit;                      /* the shop is a unit shop */
    bool has_releases;              /* jobs reach their first stage over time, not all at 0 */
    ps_time now;
    int64_t operations;    /* started so far */
    int64_t next_progress; /* the count of operations at which to report progress */
    ps_outcome outcome;
    ps_meter meter;
    ps_arena arena; /* policies allocate here too */

    /* Private. */
    PS_VECTOR(ps_entry) events; /* a heap by time */
    ps_feed *feed;              /* NULL unless the shop has a path assignment */
    ps_time *wake_at;           /* by machine: the wake-up last asked for, while it is pending */
} ps_engine;

#define PS_NEVER PS_OVERFLOW

/* The jobs that have arrived in one step. They are counted as waiting already. */
typedef struct {
    uint32_t *classes; /* of each job, in order of arrival */
    uint32_t *woken;   /* those of the classes in which no job waited before */
    size_t count, woken_count;
} ps_arrivals;

/* Returns false if memory runs out. */
typedef bool ps_arrival_hook(void *state, const ps_arrivals *arrivals);

typedef struct {
    void *state;
    ps_arrival_hook *arrive; /* optional */

    /* Returns the class whose first waiting job the free machine starts now, or PS_NONE to leave
     * the machine idle. It is called at time 0, when the machine becomes free, when a job arrives
     * there, and at the times given to ps_engine_wake. */
    uint32_t (*pick)(void *state, uint32_t machine);

    /* In place of `pick`, for a policy whose machines choose independently: does the same for all
     * the machines of a step. It lists the chosen classes in their order, and returns how many. */
    size_t (*pick_all)(void *state, const uint32_t *machines, size_t count, uint32_t *chosen);

    /* No job starts at or after this time; 0 for no such limit. */
    ps_time end;

    /* Optional, and needs ps_engine_hold_jobs. Returns the release time of a type's job, which must
     * not exceed the congestion. It is called once for each job, in order, and a type's times must
     * not decrease. */
    ps_time (*release)(void *state, uint32_t type, int64_t job);
} ps_policy;

/* Makes a fresh engine, in which no job has started. All jobs wait at their first stage, unless the
 * shop or the option `pace` releases them over time. Free the engine's arena whether or not this
 * succeeds. */
ps_status ps_engine_init(ps_engine *engine, const ps_shop *shop, const ps_schedule_options *options,
                         ps_context *context);

/* Removes all jobs of a fresh engine from their first stages, to be released over time. */
ps_status ps_engine_hold_jobs(ps_engine *engine);

/* A policy may set a waiting job aside, as it arrives or before the run. The job still counts in
 * its machine's queue, but cannot start until ps_engine_return_job makes it arrive again, at the
 * given time. ps_engine_return_job returns false if memory runs out. */
void ps_engine_set_job_aside(ps_engine *engine, uint32_t class);
bool ps_engine_return_job(ps_engine *engine, uint32_t class, ps_time time);

/* Makes the engine call the policy's `pick` for the machine at this time, if the machine is free
 * then. The time may be now. If memory runs out, the run ends with that error. */
void ps_engine_wake(ps_engine *engine, uint32_t machine, ps_time time);

/* Runs the policy until no event is pending. */
ps_status ps_engine_run(ps_engine *engine, const ps_policy *policy);

/* The factor on the default limits on work. */
static inline double ps_effort(const ps_engine *engine)
{
    return engine->options->effort > 0 ? engine->options->effort : 1;
}

/* The functions below keep the engine's books. They also serve algorithms that move jobs without
 * ps_engine_run. */

/* The type's number in the shop as it was before any unfolding, by which sinks and statistics know
 * it. */
static inline uint32_t ps_original_type(const ps_engine *engine, uint32_t type)
{
    return engine->original_types ? engine->original_types[type] : type;
}

/* The release time of a type's job: the later of the shop's own and, with the option `pace`, an
 * even spacing of the type's jobs over the congestion. Multiples of the golden ratio give the paced
 * types evenly spread phases, so that their first jobs do not all come at once. */
static inline ps_time ps_engine_release(const ps_engine *engine, uint32_t type, int64_t job)
{
    const uint32_t golden_fraction = 2654435769U; /* 2^32 divided by the golden ratio */
    const ps_job_type *jobs = &engine->shop->types[type];
    ps_wide period = engine->shop->congestion;
    ps_wide phase = period * (uint32_t)(type * golden_fraction) >> 32;
    ps_wide paced = engine->options->pace ? (job * period + phase) / jobs->jobs : 0;
    return ps_max(ps_release_time(jobs, job), (ps_time)paced);
}

/* The service and delay of the next job that the class will start. */
static inline ps_timing ps_next_timing(const ps_engine *engine, const ps_class *class)
{
    return ps_job_timing(engine->shop, class->type, class->stage, class->sent);
}

/* The service and delay of the class's stage. Where services are random, this is the mean. */
static inline ps_timing ps_class_timing(const ps_engine *engine, const ps_class *class)
{
    return ps_stage_timing(engine->shop, &engine->shop->types[class->type], class->stage);
}

static inline void ps_engine_add_jobs(ps_engine *engine, ps_class *class, int64_t jobs)
{
    ps_machine *machine = &engine->machines[class->machine];
    class->waiting += jobs;
    machine->waiting += jobs;
    machine->queue += class->stage > 0 ? jobs : 0;
}

/* Counts so many of the class's waiting jobs as started. The caller moves them to their next
 * stage. */
static inline void ps_engine_send_jobs(ps_engine *engine, ps_class *class, int64_t jobs)
{
    ps_engine_add_jobs(engine, class, -jobs);
    class->sent += jobs;
    engine->operations += jobs;
}

/* Tells the sinks that the class's first waiting job starts now. */
ps_status ps_engine_emit(ps_engine *engine, const ps_class *class);

/* Takes and returns a snapshot of the queues if one is due; otherwise returns NULL. */
ps_snapshot *ps_engine_snapshot(ps_engine *engine);

/* Reports progress now and then, and fails if the run was cancelled. It is cheap to call often. */
ps_status ps_engine_report_progress(ps_engine *engine);

#endif
