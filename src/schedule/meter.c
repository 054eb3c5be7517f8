/* Delivery times, percentiles and queue snapshots, in memory that does not grow with the jobs. */
#include "schedule/meter.h"

/* MOST_SNAPSHOT_QUEUES limits the queue lengths in all snapshots together, so a shop with many
 * machines gets fewer snapshots. */
enum { FEWEST_SNAPSHOTS = 8, MOST_SNAPSHOTS = 200, MOST_SNAPSHOT_QUEUES = 200000 };

ps_status ps_details_init(ps_details *details, const ps_shop *shop, bool snapshots, ps_arena *arena,
                          ps_context *context)
{
    int64_t room = ps_min(MOST_SNAPSHOTS, MOST_SNAPSHOT_QUEUES / (shop->machine_count + 1));
    *details =
        (ps_details){.snapshot_room = snapshots ? (size_t)ps_max(FEWEST_SNAPSHOTS, room) : 0};
    PS_NEW(arena, details->max_queues, shop->machine_count);
    PS_NEW(arena, details->max_backlogs, shop->machine_count);
    PS_NEW(arena, details->deliveries, shop->type_count);
    PS_NEW(arena, details->snapshots, details->snapshot_room);
    for (size_t i = 0; i < details->snapshot_room && details->snapshots; i++)
        PS_NEW(arena, details->snapshots[i].queues, shop->machine_count);
    return ps_arena_check(arena, context);
}

static int64_t next_rank(const ps_meter *meter)
{
    if (meter->percentiles_found >= PS_PERCENTILES)
        return PS_OVERFLOW;
    return ps_percentile_rank(meter->shop, meter->percentiles_found);
}

void ps_meter_init(ps_meter *meter, const ps_shop *shop, ps_outcome *outcome, ps_details *details)
{
    *meter = (ps_meter){.shop = shop, .outcome = outcome, .details = details};
    meter->next_rank = next_rank(meter);
    meter->next_snapshot = details && details->snapshot_room > 0 ? 0 : PS_OVERFLOW;
    meter->snapshot_interval = 1;
}

void ps_meter_percentile(ps_meter *meter, ps_time time)
{
    meter->outcome->percentiles[meter->percentiles_found++] = time;
    meter->next_rank = next_rank(meter);
}

void ps_meter_deliveries(ps_meter *meter, uint32_t type, int64_t jobs, ps_time first,
                         ps_time spacing)
{
    ps_time last = first + (jobs - 1) * spacing;
    ps_wide sum = jobs == 1 ? first : ((ps_wide)first + last) * jobs / 2;
    meter->outcome->delivery_sum += sum;
    meter->outcome->makespan = ps_max(meter->outcome->makespan, last);
    while (meter->next_rank - meter->delivered <= jobs)
        ps_meter_percentile(meter, first + (meter->next_rank - meter->delivered - 1) * spacing);
    meter->delivered += jobs;
    if (meter->details) {
        ps_deliveries *own = &meter->details->deliveries[type];
        *own = (ps_deliveries){own->jobs > 0 ? own->first : first, last, own->sum + sum,
                               own->jobs + jobs};
    }
}

/* Doubles the interval between snapshots, and keeps only the first snapshot of each interval. The
 * makespan is not known ahead, so this is done whenever the room is full. Snapshots are swapped,
 * not overwritten, because each owns an array of queues. */
static void thin_out(ps_meter *meter, ps_details *details)
{
    ps_time interval = ps_multiply(meter->snapshot_interval, 2);
    meter->snapshot_interval = interval;
    ps_snapshot *all = details->snapshots;
    size_t kept = 1;
    for (size_t i = 1; i < details->snapshot_count; i++) {
        if (all[i].time / interval > all[kept - 1].time / interval) {
            ps_snapshot spare = all[kept];
            all[kept++] = all[i];
            all[i] = spare;
        }
    }
    details->snapshot_count = kept;
}

ps_snapshot *ps_meter_snapshot(ps_meter *meter, ps_time now)
{
    if (now < meter->next_snapshot)
        return NULL;
    ps_details *details = meter->details;
    while (details->snapshot_count == details->snapshot_room)
        thin_out(meter, details);
    ps_snapshot *snapshot = &details->snapshots[details->snapshot_count++];
    snapshot->time = now;
    snapshot->delivered = meter->delivered;
    meter->next_snapshot = ps_add(now - now % meter->snapshot_interval, meter->snapshot_interval);
    return snapshot;
}
