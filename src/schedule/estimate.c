/* The estimates rest on one fact. Let a path send a job every x ticks, and let its last link have
 * service s. Job j of the flow is then delivered from j x + 1 to (j + 1) x + s ticks after that
 * link's part of the flow starts, plus the link's delay. */
#include "schedule/estimate.h"

#include <stdlib.h>

struct ps_link_estimate {
    int64_t deliveries, paths; /* the flow's jobs, and its paths, that end at this link */
    int64_t queue;             /* the most jobs that can wait here during the flow */
    int64_t inbound;           /* the jobs in transit to this link when the flow starts */
};

ps_status ps_estimate_init(ps_estimate *e, ps_engine *batch, const ps_steady_flow *flow)
{
    const ps_details *details = batch->options->details;
    *e = (ps_estimate){.batch = batch, .flow = flow};
    PS_NEW(&batch->arena, e->links, batch->shop->machine_count);
    return ps_details_init(&e->sample_details, batch->shop, details && details->snapshot_room > 0,
                           &batch->arena, batch->context);
}

ps_status ps_estimate_add_delivery(ps_estimate *e, uint32_t type, ps_time time)
{
    ps_meter_deliveries(&e->batch->meter, type, 1, time, 0);
    return PS_PUSH(&e->batch->arena, e->delivery_times, time) ? PS_OK
                                                              : ps_out_of_memory(e->batch->context);
}

/* Adds the flow's deliveries for the path whose final class is `last`. Each job counts as delivered
 * in the middle of its range of times. */
static void add_deliveries(ps_estimate *e, const ps_class *last)
{
    const ps_steady_flow *flow = e->flow;
    ps_details *details = e->batch->options->details;
    ps_timing timing = ps_class_timing(e->batch, last);
    int64_t jobs = flow->jobs[last->type];
    ps_wide sum = (ps_wide)jobs * (flow->start + flow->lags[last->machine] + timing.delay) +
                  (ps_wide)jobs * (flow->length + timing.service + 1) / 2;
    e->doubled_error += flow->length + (ps_wide)jobs * (timing.service - 1) + 1;
    e->links[last->machine].deliveries += jobs;
    e->links[last->machine].paths++;
    e->batch->outcome.delivery_sum += sum;
    if (details) {
        details->deliveries[last->type].sum += sum;
        details->deliveries[last->type].jobs += jobs;
    }
}

/* During the flow, a class's queue can exceed the jobs that it starts with, waiting or inbound, by
 * one job while its window is open, and by the jobs that arrive during its machine's lag. */
void ps_estimate_flow(ps_estimate *e, const ps_engine *sample)
{
    const ps_steady_flow *flow = e->flow;
    for (uint32_t c = 0; c < sample->shop->stage_count; c++) {
        const ps_class *class = &sample->classes[c];
        int64_t jobs = flow->jobs[class->type];
        if (class->next == PS_NONE) {
            if (jobs > 0)
                add_deliveries(e, class);
            continue;
        }
        const ps_class *next = &sample->classes[class->next];
        struct ps_link_estimate *link = &e->links[next->machine];
        link->inbound += class->sent - next->sent;
        link->queue += class->sent - next->sent + (jobs > 0) +
                       ps_divide_up((ps_wide)flow->lags[next->machine] * jobs, flow->length);
    }
    for (uint32_t m = 0; m < sample->shop->machine_count; m++)
        e->links[m].inbound -= sample->machines[m].queue;
}

/* Whether to count the jobs that must have been delivered by some time, or all that may have
 * been. */
typedef enum { SURELY, POSSIBLY } certainty;

/* The number of the sample's jobs that are delivered by this time. */
static int64_t emulated_by(const ps_estimate *e, ps_time time)
{
    size_t low = 0, high = e->delivery_times.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (e->delivery_times.items[middle] <= time)
            low = middle + 1;
        else
            high = middle;
    }
    return (int64_t)low;
}

/* A lower or upper bound on the jobs of the batch that are delivered by this time. In the flow, a
 * link's deliveries keep to their total rate, to within one job for each path. */
static int64_t delivered_by(const ps_estimate *e, ps_time time, certainty kind)
{
    const ps_shop *shop = e->batch->shop;
    const ps_steady_flow *flow = e->flow;
    int64_t jobs = emulated_by(e, time);
    for (uint32_t m = 0; m < shop->machine_count; m++) {
        const struct ps_link_estimate *link = &e->links[m];
        ps_timing timing = ps_machine_timing(shop, m);
        ps_time ticks = time - flow->start - flow->lags[m] - timing.delay -
                        (kind == SURELY ? timing.service : 1);
        if (ticks < 0 || link->paths == 0)
            continue;
        int64_t at_rate =
            ps_narrow((ps_wide)ps_min(ticks, flow->length) * link->deliveries / flow->length);
        int64_t margin = 0;
        if (kind == POSSIBLY)
            margin = link->paths;
        else if (ticks < flow->length)
            margin = 1 - link->paths;
        jobs += ps_max(0, ps_min(at_rate + margin, link->deliveries));
    }
    return jobs;
}

static ps_time first_time_with(const ps_estimate *e, int64_t deliveries, certainty kind)
{
    ps_time low = 0, high = e->batch->outcome.makespan;
    while (low < high) {
        ps_time middle = low + (high - low) / 2;
        if (delivered_by(e, middle, kind) < deliveries)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Spreads snapshots evenly over the batch's schedule. Each copies its queues from the sample's
 * latest snapshot up to the matching time. Every time within the flow matches the flow's start. */
static void take_snapshots(const ps_estimate *e, ps_details *details)
{
    const ps_snapshot *seen = e->sample_details.snapshots,
                      *end = seen + e->sample_details.snapshot_count;
    const ps_steady_flow *flow = e->flow;
    details->snapshot_count =
        (size_t)ps_min((int64_t)details->snapshot_room, e->batch->outcome.makespan);
    for (size_t i = 0; i < details->snapshot_count; i++) {
        ps_snapshot *snapshot = &details->snapshots[i];
        ps_time time = (ps_time)((ps_wide)e->batch->outcome.makespan * i / details->snapshot_count);
        ps_time sample_time = ps_max(ps_min(time, flow->start), time - flow->length);
        while (seen + 1 < end && seen[1].time <= sample_time)
            seen++;
        snapshot->time = time;
        int64_t fewest = delivered_by(e, time, SURELY);
        snapshot->delivered = fewest + (delivered_by(e, time, POSSIBLY) - fewest) / 2;
        for (uint32_t m = 0; m < e->batch->shop->machine_count; m++)
            snapshot->queues[m] = seen->queues[m];
    }
}

static int compare_times(const void *a, const void *b)
{
    return PS_COMPARE(*(const ps_time *)a, *(const ps_time *)b);
}

void ps_estimate_finish(ps_estimate *e)
{
    ps_engine *batch = e->batch;
    ps_outcome *outcome = &batch->outcome;
    if (!batch->unit) /* on unit links, the deliveries were recorded in order of time */
        qsort(e->delivery_times.items, e->delivery_times.count, sizeof *e->delivery_times.items,
              compare_times);
    outcome->has_queue_bounds = true;
    outcome->delivery_error = ps_divide_up(e->doubled_error, 2 * (ps_wide)batch->shop->jobs);
    for (size_t i = 0; i < PS_PERCENTILES; i++) {
        int64_t rank = ps_percentile_rank(batch->shop, i);
        ps_time earliest = first_time_with(e, rank, POSSIBLY),
                latest = first_time_with(e, rank, SURELY);
        outcome->percentiles[i] = earliest + (latest - earliest) / 2;
        outcome->delivery_error = ps_max(outcome->delivery_error, latest - outcome->percentiles[i]);
    }

    /* After the flow, the jobs that were inbound to a link at the flow's start may reach it sooner
     * than they do in the sample, so they are added to the sample's longest queue. */
    for (uint32_t m = 0; m < batch->shop->machine_count; m++)
        ps_meter_queue(
            &batch->meter, m,
            ps_max(e->links[m].queue, e->sample_details.max_queues[m] + e->links[m].inbound));
    if (batch->options->details)
        take_snapshots(e, batch->options->details);
}
