/* What the engine measures as it goes: the outcome, and any details. None of it keeps a record per
 * job. */
#ifndef PS_METER_H
#define PS_METER_H

#include "schedule/engine.h"

void ps_meter_start(ps_engine *engine);

/* Counts jobs that end at `first`, `first + spacing`, and so on. A type's come in order of time. So
 * do all others, unless the caller has first noted the percentiles that fall among them. */
void ps_meter_deliveries(ps_engine *engine, uint32_t type, int64_t jobs, ps_time first,
                         ps_time spacing);

/* How many jobs have ended by the percentile of this index. */
static inline int64_t ps_percentile_rank(const ps_shop *shop, size_t index)
{
    return ps_divide_up((ps_wide)shop->jobs * ps_percents[index], 100);
}

/* Notes when the job of `next_rank` ends, and moves on to the next percentile. */
void ps_meter_percentile(ps_engine *engine, ps_time time);

/* The length up to which a machine's queue is no news. */
static inline int64_t ps_meter_record(const ps_engine *engine, uint32_t machine)
{
    const ps_details *details = engine->options->details;
    return details ? details->max_queues[machine] : engine->outcome.max_queue;
}

static inline void ps_meter_queue(ps_engine *engine, uint32_t machine, int64_t queue)
{
    ps_details *details = engine->options->details;
    engine->outcome.max_queue = ps_max(engine->outcome.max_queue, queue);
    if (details)
        details->max_queues[machine] = ps_max(details->max_queues[machine], queue);
}

/* Takes a snapshot if one is due; or returns NULL. */
ps_snapshot *ps_meter_snapshot(ps_engine *engine);

#endif
