#include "schedule/latency.h"

#include <stdlib.h>

enum { MOST_RANGES = 1 << 16 };

struct ps_latency_range {
    ps_time number; /* its latencies, shifted right by `width_bits` */
    int64_t packets;
};

void ps_latency_init(ps_latency_meter *meter, const ps_releases *releases, ps_latency *latency,
                     ps_arena *arena)
{
    ps_time duration = releases->load.duration;
    *meter = (ps_latency_meter){latency, duration > 0 ? duration : PS_OVERFLOW, .arena = arena};
}

static bool add_to_range(ps_latency_meter *meter, ps_time number, int64_t packets)
{
    uint64_t *place = ps_map_put(meter->arena, &meter->places, (uint64_t)number);
    if (!place)
        return false;
    if (*place == 0) {
        if (!PS_PUSH(meter->arena, meter->ranges, (struct ps_latency_range){number, 0}))
            return false;
        *place = meter->ranges.count;
    }
    meter->ranges.items[*place - 1].packets += packets;
    return true;
}

/* The wider ranges are no more than the narrower ones, so they are written over them. */
static bool widen_ranges(ps_latency_meter *meter)
{
    size_t count = meter->ranges.count;
    for (size_t i = 0; i < count; i++)
        ps_map_remove(&meter->places, (uint64_t)meter->ranges.items[i].number);
    meter->ranges.count = 0;
    meter->width_bits++;
    for (size_t i = 0; i < count; i++)
        if (!add_to_range(meter, meter->ranges.items[i].number / 2, meter->ranges.items[i].packets))
            return false;
    return true;
}

bool ps_latency_add(ps_latency_meter *meter, ps_time release, ps_time arrival)
{
    ps_latency *latency = meter->latency;
    latency->sum += arrival - release;
    latency->most = ps_max(latency->most, arrival - release);
    latency->accepted += arrival <= meter->end;
    while (meter->ranges.count == MOST_RANGES)
        if (!widen_ranges(meter))
            return false;
    return add_to_range(meter, (arrival - release) >> meter->width_bits, 1);
}

static int by_number(const void *left, const void *right)
{
    const struct ps_latency_range *a = left, *b = right;
    return PS_COMPARE(a->number, b->number);
}

void ps_latency_finish(ps_latency_meter *meter)
{
    ps_latency *latency = meter->latency;
    const struct ps_latency_range *ranges = meter->ranges.items;
    if (meter->ranges.count == 0)
        return;
    qsort(meter->ranges.items, meter->ranges.count, sizeof *ranges, by_number);
    ps_wide all = 0, seen = 0;
    for (size_t i = 0; i < meter->ranges.count; i++)
        all += ranges[i].packets;
    latency->error = (INT64_C(1) << meter->width_bits) - 1;
    for (size_t i = 0, found = 0; found < PS_PERCENTILES; i++) {
        ps_time highest = ranges[i].number << meter->width_bits | latency->error;
        seen += ranges[i].packets;
        for (; found < PS_PERCENTILES && 100 * seen >= ps_percents[found] * all; found++)
            latency->percentiles[found] = ps_min(highest, latency->most);
    }
}
