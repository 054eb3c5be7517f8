/* The engine: it moves jobs from machine to machine, and asks a policy which goes next.
 *
 * The jobs of one type at one stage form a class. They keep their order, so a class is two
 * counters, and memory does not depend on the number of jobs. */
#ifndef PS_ENGINE_H
#define PS_ENGINE_H

#include "base/heap.h"
#include "schedule/schedule.h"

typedef struct {
    int64_t waiting, sent;
    uint32_t next; /* the class of the following stage, or PS_NONE */
    uint32_t machine, type, stage;
} ps_class;

typedef struct {
    uint32_t first, end;   /* its classes, which are in order of type and stage */
    int64_t waiting, sent; /* jobs of all its classes */
    int64_t queue;         /* those waiting that are past their first stage */
} ps_machine;

typedef struct {
    const ps_shop *shop;
    const ps_schedule_options *options;
    ps_context *context;
    ps_class *classes;
    ps_machine *machines;
    const uint32_t
        *original_types;     /* by type, where the shop is unfolded: the type that sinks know */
    uint32_t *first_classes; /* by type: the class of its first stage */
    bool unit;               /* every stage has service 1 and no delay */
    bool has_releases;       /* jobs are released over time, and arrive at their first stage too */
    ps_time now;
    int64_t operations, next_progress;
    ps_outcome outcome;
    ps_meter meter;
    ps_arena arena; /* for policies too */

    /* Private. */
    PS_VECTOR(ps_entry) events; /* a heap by time */
    ps_time *wake_at;           /* by machine: the time of its latest wake-up that is pending */
} ps_engine;

#define PS_NEVER PS_OVERFLOW

typedef struct {
    void *state;

    /* Optional. A job has joined the class, which counts it already. False if out of memory. */
    bool (*arrive)(void *state, uint32_t class);

    /* The class whose first job a free machine starts now; or PS_NONE, if it is to idle. A machine
     * is asked at the start, when it becomes free, when a job arrives and when it is woken. */
    uint32_t (*pick)(void *state, uint32_t machine);

    /* The policy starts nothing from this time on; or 0. */
    ps_time end;

    /* Optional, after ps_engine_hold_jobs: when a type's job is released, at the congestion or
     * before. It is asked once for each job, in order, and never goes back in time. */
    ps_time (*release)(void *state, uint32_t type, int64_t job);
} ps_policy;

/* All jobs wait at their first stage, unless they come over time. Free the engine's arena whether
 * or not this succeeds. */
ps_status ps_engine_init(ps_engine *engine, const ps_shop *shop, const ps_schedule_options *options,
                         ps_context *context);

/* Takes the jobs of a fresh engine back, to be released over time. */
ps_status ps_engine_hold_jobs(ps_engine *engine);

/* A policy may set a waiting job aside, as it arrives or before the run. The job still counts as
 * queued, and arrives once more at the later time to which it is returned. The second function is
 * false when memory runs out. */
void ps_engine_set_job_aside(ps_engine *engine, uint32_t class);
bool ps_engine_return_job(ps_engine *engine, uint32_t class, ps_time time);

/* Has the policy asked about the machine at this time, which may be now, if it is free then. If
 * memory runs out, the run ends with that error. */
void ps_engine_wake(ps_engine *engine, uint32_t machine, ps_time time);

/* Runs until nothing more happens. */
ps_status ps_engine_run(ps_engine *engine, const ps_policy *policy);

static inline double ps_effort(const ps_engine *engine)
{
    return engine->options->effort > 0 ? engine->options->effort : 1;
}

/* The rest is the bookkeeping, for what moves jobs without ps_engine_run. */

static inline uint32_t ps_original_type(const ps_engine *engine, uint32_t type)
{
    return engine->original_types ? engine->original_types[type] : type;
}

/* When a type's job is there, by the shop and by any pacing. Paced types start at phases that the
 * golden ratio spreads evenly, or all their first jobs would come at once. */
static inline ps_time ps_engine_release(const ps_engine *engine, uint32_t type, int64_t job)
{
    const ps_job_type *jobs = &engine->shop->types[type];
    ps_wide period = engine->shop->congestion,
            phase = period * (uint32_t)(type * 2654435769U) >> 32;
    ps_wide paced = engine->options->pace ? (job * period + phase) / jobs->jobs : 0;
    return ps_max(ps_release_time(jobs, job), (ps_time)paced);
}

/* That of the class's first job. */
static inline ps_timing ps_next_timing(const ps_engine *engine, const ps_class *class)
{
    return ps_job_timing(engine->shop, class->type, class->stage, class->sent);
}

/* The mean, where each job has its own. */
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

static inline void ps_engine_send_jobs(ps_engine *engine, ps_class *class, int64_t jobs)
{
    ps_engine_add_jobs(engine, class, -jobs);
    class->sent += jobs;
    engine->machines[class->machine].sent += jobs;
    engine->operations += jobs;
}

/* Tells the sinks that the class's first job starts now. */
ps_status ps_engine_emit(ps_engine *engine, const ps_class *class);

/* Takes a snapshot of the queues if one is due; or returns NULL. */
ps_snapshot *ps_engine_snapshot(ps_engine *engine);

/* Call it often; it also notices a cancellation. */
ps_status ps_engine_report_progress(ps_engine *engine);

#endif
