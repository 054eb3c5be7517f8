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
    int64_t next_rank; /* the count of deliveries that completes the next percentile */

    /* Private. */
    size_t percentiles_found;
    ps_time next_snapshot, snapshot_interval;
} ps_meter;

/* Allocates the arrays of `details`, with room for snapshots only if `snapshots` is true. */
ps_status ps_details_init(ps_details *details, const ps_shop *shop, bool snapshots, ps_arena *arena,
                          ps_context *context);

void ps_meter_init(ps_meter *meter, const ps_shop *shop, ps_outcome *outcome, ps_details *details);

/* Counts jobs of a type that end at `first`, `first + spacing`, and so on. Calls for one type must
 * come in order of time. Calls for different types may be out of order only if the caller has
 * already given ps_meter_percentile the percentiles that fall among those jobs. */
void ps_meter_deliveries(ps_meter *meter, uint32_t type, int64_t jobs, ps_time first,
                         ps_time spacing);

/* The number of jobs that make up ps_percents[index] percent of the shop, rounded up. */
static inline int64_t ps_percentile_rank(const ps_shop *shop, size_t index)
{
    return ps_divide_up((ps_wide)shop->jobs * ps_percents[index], 100);
}

/* Records the time at which `next_rank` jobs have ended, and moves on to the next percentile. */
void ps_meter_percentile(ps_meter *meter, ps_time time);

/* The longest queue so far: the machine's own if details are kept, and otherwise the shop's. Only a
 * longer queue at this machine changes a statistic. */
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

/* Makes a snapshot due now, if any are taken. */
static inline void ps_meter_force_snapshot(ps_meter *meter)
{
    if (meter->details && meter->details->snapshot_room > 0)
        meter->next_snapshot = 0;
}

/* Starts a snapshot if one is due, or returns NULL. The caller fills in its queues. */
ps_snapshot *ps_meter_snapshot(ps_meter *meter, ps_time now);

#endif
