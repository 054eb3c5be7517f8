/* The statistics of a schedule, measured as it is made: the outcome, and any details. None of it
 * keeps a record per job. */
#ifndef PS_METER_H
#define PS_METER_H

#include "model/result.h"

typedef struct {
    const ps_shop *shop;
    ps_outcome *outcome;
    ps_details *details; /* optional */
    int64_t delivered;
    int64_t next_rank; /* the count of deliveries at which the next percentile falls */

    /* Private. */
    size_t percentiles_found;
    ps_time next_snapshot, snapshot_interval;
} ps_meter;

/* Makes the room for details, with or without that for snapshots. */
ps_status ps_details_init(ps_details *details, const ps_shop *shop, bool snapshots, ps_arena *arena,
                          ps_context *context);

void ps_meter_init(ps_meter *meter, const ps_shop *shop, ps_outcome *outcome, ps_details *details);

/* Counts jobs that end at `first`, `first + spacing`, and so on. Calls for one type must come in
 * order of time. So must calls for different types, unless the caller has first noted the
 * percentiles that fall among them. */
void ps_meter_deliveries(ps_meter *meter, uint32_t type, int64_t jobs, ps_time first,
                         ps_time spacing);

/* How many jobs have ended by the percentile of this index. */
static inline int64_t ps_percentile_rank(const ps_shop *shop, size_t index)
{
    return ps_divide_up((ps_wide)shop->jobs * ps_percents[index], 100);
}

/* Notes when the job of `next_rank` ends, and moves on to the next percentile. */
void ps_meter_percentile(ps_meter *meter, ps_time time);

/* A queue at this machine changes no statistic unless it is longer than this. */
static inline int64_t ps_meter_record(const ps_meter *meter, uint32_t machine)
{
    return meter->details ? meter->details->max_queues[machine] : meter->outcome->max_queue;
}

static inline void ps_meter_queue(ps_meter *meter, uint32_t machine, int64_t queue)
{
    ps_details *details = meter->details;
    meter->outcome->max_queue = ps_max(meter->outcome->max_queue, queue);
    if (details)
        details->max_queues[machine] = ps_max(details->max_queues[machine], queue);
}

/* Starts a snapshot if one is due, or returns NULL. The caller fills in its queues. */
ps_snapshot *ps_meter_snapshot(ps_meter *meter, ps_time now);

#endif
