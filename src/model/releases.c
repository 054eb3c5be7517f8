#include "model/releases.h"

#include <math.h>
#include <stdlib.h>

/* Keeps a load's random numbers apart from others that come from the same seed. */
enum { SEED_OFFSET = 3 };

enum { BURSTS_PER_REPORT = 1 << 20 };

/* A Bernoulli process of a source. */
struct ps_emitter {
    uint32_t first, end; /* the source's demands, without `end` */
    double log_idle;     /* the logarithm of the probability of a tick without a packet */
};

/* The end of the run of demands with the same source as the `first`. */
static size_t source_end(const ps_traffic *traffic, size_t first)
{
    const ps_demand *demands = traffic->demands.items;
    size_t end = first;
    while (end < traffic->demands.count && demands[end].source == demands[first].source)
        end++;
    return end;
}

static uint32_t emitter_count(const ps_network *network, uint32_t source, bool by_capacity)
{
    return by_capacity ? network->out.first[source + 1] - network->out.first[source] : 1;
}

/* The packets in a tick of one of the source's emitters, at a load of 1. */
static double emitter_rate(const ps_network *network, uint32_t source, bool by_capacity,
                           uint32_t index)
{
    const struct ps_arc *arcs = network->out.arcs + network->out.first[source];
    return by_capacity ? 1 / (double)network->links[arcs[index].link].service : 1;
}

static double source_rate(const ps_network *network, uint32_t source, bool by_capacity)
{
    double rate = 0;
    for (uint32_t i = 0; i < emitter_count(network, source, by_capacity); i++)
        rate += emitter_rate(network, source, by_capacity, i);
    return rate;
}

static double all_sources_rate(const ps_network *network, const ps_traffic *traffic,
                               bool by_capacity)
{
    double rate = 0;
    for (size_t first = 0; first < traffic->demands.count; first = source_end(traffic, first))
        rate += source_rate(network, traffic->demands.items[first].source, by_capacity);
    return rate;
}

static int64_t packets_of(const ps_traffic *traffic, size_t first, size_t end)
{
    int64_t sum = 0;
    for (size_t i = first; i < end; i++)
        sum += traffic->demands.items[i].packets;
    return sum;
}

/* The weight of all demands of the source whose kept ones begin at `first`. */
static int64_t weight_with_lost(const ps_traffic *weights, ps_load load, size_t first)
{
    const ps_traffic *all = load.with_lost ? load.with_lost : weights;
    const ps_demand *demand = ps_traffic_find(all, &weights->demands.items[first]);
    while (demand > all->demands.items && demand[-1].source == demand->source)
        demand--;
    first = (size_t)(demand - all->demands.items);
    return packets_of(all, first, source_end(all, first));
}

void ps_load_rates(const ps_network *network, const ps_traffic *weights, ps_load load,
                   double *rates)
{
    const ps_demand *demands = weights->demands.items;
    for (size_t first = 0, end; first < weights->demands.count; first = end) {
        double sum = (double)weight_with_lost(weights, load, first);
        double rate = source_rate(network, demands[first].source, load.by_capacity);
        end = source_end(weights, first);
        for (size_t i = first; i < end; i++)
            rates[i] = rate * ((double)demands[i].packets / sum);
    }
}

/* Releases from a file. */

static int by_time_and_demand(const void *left, const void *right)
{
    const ps_burst *a = left, *b = right;
    return a->time != b->time ? PS_COMPARE(a->time, b->time) : PS_COMPARE(a->demand, b->demand);
}

/* What a demand's rows hold in all; and what those so far hold, before and after scaling. */
typedef struct {
    int64_t all, seen, given;
} row_sums;

/* Rounding the running sum, and not each burst, keeps every demand's total exact. Bursts of one
 * demand and tick are merged, and empty ones are dropped. */
static void scale_bursts(ps_releases *releases, row_sums *sums)
{
    ps_burst *bursts = releases->bursts.items;
    size_t kept = 0;
    for (size_t i = 0; i < releases->bursts.count; i++) {
        ps_burst burst = bursts[i];
        row_sums *own = &sums[burst.demand];
        ps_wide packets = releases->traffic.demands.items[burst.demand].packets;
        own->seen += burst.packets;
        burst.packets = (int64_t)((packets * own->seen + own->all / 2) / own->all) - own->given;
        own->given += burst.packets;
        if (kept > 0 && by_time_and_demand(&bursts[kept - 1], &burst) == 0)
            bursts[kept - 1].packets += burst.packets;
        else if (burst.packets > 0)
            bursts[kept++] = burst;
    }
    releases->bursts.count = kept;
    releases->last = kept > 0 ? bursts[kept - 1].time : 0;
}

ps_status ps_releases_from_rows(const ps_network *network, const ps_traffic *traffic,
                                bool by_capacity, ps_releases *releases, ps_arena *arena,
                                ps_context *context)
{
    row_sums *sums;
    *releases = (ps_releases){*traffic, .load.by_capacity = by_capacity,
                              .capacity = all_sources_rate(network, traffic, by_capacity)};
    if (!PS_NEW(arena, sums, traffic->demands.count) ||
        !PS_RESERVE(arena, releases->bursts, traffic->timed.count))
        return ps_out_of_memory(context);
    for (size_t i = 0; i < traffic->timed.count; i++) {
        const ps_timed_demand *row = &traffic->timed.items[i];
        const ps_demand *demand = ps_traffic_find(traffic, &row->demand);
        if (!demand || row->demand.packets == 0)
            continue;
        uint32_t index = (uint32_t)(demand - traffic->demands.items);
        sums[index].all += row->demand.packets;
        releases->bursts.items[releases->bursts.count++] =
            (ps_burst){row->release, row->demand.packets, index};
    }
    if (releases->bursts.count > 0)
        qsort(releases->bursts.items, releases->bursts.count, sizeof(ps_burst), by_time_and_demand);
    scale_bursts(releases, sums);
    ps_release(arena, sums);
    return PS_OK;
}

/* Releases under a load. */

/* The tick of an emitter's first packet from `from` on. The idle ticks before it are geometrically
 * distributed. */
static ps_time draw_time(ps_burst_reader *reader, const struct ps_emitter *emitter, ps_time from)
{
    double idle = log(1 - ps_random_real(&reader->random)) / emitter->log_idle;
    ps_time time = idle < 0x1p62 ? ps_add(from, (ps_time)idle) : PS_OVERFLOW;
    return time < reader->releases->load.duration ? time : PS_OVERFLOW;
}

static uint32_t draw_demand(ps_burst_reader *reader, const struct ps_emitter *emitter)
{
    const int64_t *sums = reader->releases->weight_sums;
    int64_t before = emitter->first > 0 ? sums[emitter->first - 1] : 0;
    ps_wide bits = ps_random_bits(&reader->random) >> 1;
    int64_t drawn = before + (int64_t)(bits * (sums[emitter->end - 1] - before) >> 63);
    uint32_t low = emitter->first;
    for (uint32_t count = emitter->end - emitter->first; count > 1; count -= count / 2)
        low += (uint32_t)ps_select(sums[low + count / 2 - 1] <= drawn, count / 2, 0);
    return low;
}

void ps_bursts_advance(ps_burst_reader *reader)
{
    const ps_releases *releases = reader->releases;
    if (reader->read < releases->bursts.count) {
        reader->next = releases->bursts.items[reader->read++];
    } else if (releases->emitters.count > 0 && reader->due->key < PS_OVERFLOW) {
        ps_entry due = *reader->due;
        const struct ps_emitter *emitter = &releases->emitters.items[due.item];
        reader->next = (ps_burst){due.key, 1, draw_demand(reader, emitter)};
        due.key = draw_time(reader, emitter, due.key + 1);
        ps_heap_replace(reader->due, releases->emitters.count, due, NULL);
    } else {
        reader->next = (ps_burst){.time = PS_OVERFLOW};
    }
}

ps_status ps_bursts_open(ps_burst_reader *reader, const ps_releases *releases, ps_arena *arena,
                         ps_context *context)
{
    *reader = (ps_burst_reader){.releases = releases,
                                .random = {ps_mix(releases->load.seed + SEED_OFFSET)}};
    if (!PS_NEW(arena, reader->due, releases->emitters.count))
        return ps_out_of_memory(context);
    for (uint32_t i = 0; i < releases->emitters.count; i++)
        ps_heap_push(reader->due, i,
                     (ps_entry){draw_time(reader, &releases->emitters.items[i], 0), i}, NULL);
    ps_bursts_advance(reader);
    return PS_OK;
}

/* Also finds the time of the last release. */
static ps_status count_from(const ps_releases *releases, ps_time time, ps_traffic *later,
                            ps_time *last, ps_arena *arena, ps_context *context)
{
    ps_burst_reader reader;
    PS_TRY(ps_traffic_multiply(&releases->traffic, 0, later, arena, context));
    PS_TRY(ps_bursts_open(&reader, releases, arena, context));
    double span = (double)ps_max(releases->load.duration, releases->last + 1);
    for (size_t n = 1; reader.next.time < PS_OVERFLOW; n++, ps_bursts_advance(&reader)) {
        *last = reader.next.time;
        if (*last >= time)
            later->demands.items[reader.next.demand].packets += reader.next.packets;
        if (n % BURSTS_PER_REPORT == 0)
            PS_TRY(ps_progress(context, "counting releases", (double)*last / span));
    }
    ps_release(arena, reader.due);
    return PS_OK;
}

ps_status ps_released_from(const ps_releases *releases, ps_time time, ps_traffic *later,
                           ps_arena *arena, ps_context *context)
{
    ps_time last;
    return count_from(releases, time, later, &last, arena, context);
}

static bool add_emitters(ps_releases *releases, const ps_network *network, size_t first, size_t end,
                         ps_arena *arena)
{
    uint32_t source = releases->traffic.demands.items[first].source;
    bool by_capacity = releases->load.by_capacity;
    double kept = (double)packets_of(&releases->traffic, first, end) /
                  (double)weight_with_lost(&releases->traffic, releases->load, first);
    for (uint32_t i = 0; i < emitter_count(network, source, by_capacity); i++) {
        double chance = releases->load.share * kept * emitter_rate(network, source, by_capacity, i);
        if (!PS_PUSH(arena, releases->emitters,
                     (struct ps_emitter){(uint32_t)first, (uint32_t)end, log1p(-chance)}))
            return false;
    }
    return true;
}

ps_status ps_releases_from_load(const ps_network *network, const ps_traffic *weights, ps_load load,
                                ps_releases *releases, ps_arena *arena, ps_context *context)
{
    *releases =
        (ps_releases){*weights,
                      .capacity = all_sources_rate(
                          network, load.with_lost ? load.with_lost : weights, load.by_capacity),
                      .load = load};
    double expected = load.share * releases->capacity * (double)load.duration;
    if (expected >= 0x1p62)
        return ps_reject(context, "the number of packets overflows 64 bits; shorten --duration");
    ps_warn_if_slow(context, expected, "shorten --duration");
    if (!PS_NEW(arena, releases->weight_sums, weights->demands.count))
        return ps_out_of_memory(context);
    int64_t sum = 0;
    for (size_t i = 0; i < weights->demands.count; i++) {
        sum += weights->demands.items[i].packets;
        releases->weight_sums[i] = sum;
    }
    for (size_t first = 0; first < weights->demands.count; first = source_end(weights, first))
        if (!add_emitters(releases, network, first, source_end(weights, first), arena))
            return ps_out_of_memory(context);
    ps_traffic drawn;
    PS_TRY(count_from(releases, 0, &drawn, &releases->last, arena, context));
    releases->traffic = drawn;
    return PS_OK;
}
