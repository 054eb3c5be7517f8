#include "schedule/meter.h"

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

static int64_t next_rank(const ps_engine *engine)
{
    if (engine->percentiles_found >= PS_PERCENTILES)
        return PS_OVERFLOW;
    return ps_percentile_rank(engine->shop, engine->percentiles_found);
}

void ps_meter_start(ps_engine *engine)
{
    const ps_details *details = engine->options->details;
    engine->next_rank = next_rank(engine);
    engine->next_snapshot = details && details->snapshot_room > 0 ? 0 : PS_NEVER;
    engine->snapshot_interval = 1;
}

void ps_meter_percentile(ps_engine *engine, ps_time time)
{
    engine->outcome.percentiles[engine->percentiles_found++] = time;
    engine->next_rank = next_rank(engine);
}

void ps_meter_deliveries(ps_engine *engine, uint32_t type, int64_t jobs, ps_time first,
                         ps_time spacing)
{
    ps_time last = first + (jobs - 1) * spacing;
    ps_wide sum = jobs == 1 ? first : ((ps_wide)first + last) * jobs / 2;
    engine->outcome.delivery_sum += sum;
    engine->outcome.makespan = ps_max(engine->outcome.makespan, last);
    while (engine->next_rank - engine->delivered <= jobs)
        ps_meter_percentile(engine, first + (engine->next_rank - engine->delivered - 1) * spacing);
    engine->delivered += jobs;
    if (engine->options->details) {
        ps_deliveries *own = &engine->options->details->deliveries[ps_origin(engine, type)];
        *own = (ps_deliveries){own->jobs > 0 ? own->first : first, last, own->sum + sum,
                               own->jobs + jobs};
    }
}

/* The makespan is not known ahead. So when the room is full the interval doubles, and only the
 * first snapshot of each interval stays. */
static void thin_out(ps_engine *engine, ps_details *details)
{
    ps_time interval = engine->snapshot_interval = ps_multiply(engine->snapshot_interval, 2);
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

ps_snapshot *ps_meter_snapshot(ps_engine *engine)
{
    if (engine->now < engine->next_snapshot)
        return NULL;
    ps_details *details = engine->options->details;
    while (details->snapshot_count == details->snapshot_room)
        thin_out(engine, details);
    ps_snapshot *snapshot = &details->snapshots[details->snapshot_count++];
    snapshot->time = engine->now;
    snapshot->delivered = engine->delivered;
    for (uint32_t m = 0; m < engine->shop->machine_count; m++)
        snapshot->queues[m] = engine->machines[m].queue;
    engine->next_snapshot =
        ps_add(engine->now - engine->now % engine->snapshot_interval, engine->snapshot_interval);
    return snapshot;
}
