/* Follows a timetable. A trip's arrivals and waits recur with the period, so the statistics are
 * worked out from the trips, in time that does not grow with their repeats. They are exact. Hops
 * are made one by one only for a sink. */
#include "schedule/algorithms.h"

#include <stdlib.h>

/* A packet's stay in a buffer, in the first period. */
typedef struct {
    ps_time arrival, start;
    int64_t repeats;
    uint32_t machine;
} stay;

typedef struct {
    ps_engine *engine;
    const ps_timetable *timetable;
    const ps_trips *trips;
    ps_time period;    /* without repeats, one that is longer than the schedule */
    ps_time *arrivals; /* by trip, in the first period */
    PS_VECTOR(stay) stays;
} follower;

static ps_time leg_arrival(const follower *f, const ps_leg *leg)
{
    ps_timing timing = ps_machine_timing(f->engine->shop, leg->link);
    return leg->start + timing.service + timing.delay;
}

/* How often something that first happens at `first` has happened by `time`. */
static int64_t times_by(const follower *f, ps_time first, int64_t repeats, ps_time time)
{
    return time < first ? 0 : ps_min(repeats, (time - first) / f->period + 1);
}

static int64_t delivered_by(const follower *f, ps_time time)
{
    int64_t delivered = 0;
    for (size_t i = 0; i < f->trips->trips.count; i++)
        delivered += times_by(f, f->arrivals[i], ps_repeats_of(f->timetable, i), time);
    return delivered;
}

static ps_time time_of_delivery(const follower *f, int64_t rank)
{
    ps_time low = 0, high = f->engine->outcome.makespan;
    while (low < high) {
        ps_time middle = low + (high - low) / 2;
        if (delivered_by(f, middle) < rank)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void measure_deliveries(follower *f)
{
    ps_outcome *outcome = &f->engine->outcome;
    ps_details *details = f->engine->options->details;
    for (size_t i = 0; i < f->trips->trips.count; i++) {
        const ps_trip *trip = &f->trips->trips.items[i];
        int64_t jobs = ps_repeats_of(f->timetable, i);
        ps_time first = leg_arrival(f, &ps_legs_of(f->trips, trip)[trip->hops - 1]);
        ps_time last = first + (jobs - 1) * f->period;
        ps_wide sum = ((ps_wide)first + last) * jobs / 2;
        f->arrivals[i] = first;
        outcome->makespan = ps_max(outcome->makespan, last);
        outcome->delivery_sum += sum;
        if (details) {
            ps_deliveries *own = &details->deliveries[f->timetable->types[i]];
            *own = (ps_deliveries){own->jobs > 0 ? ps_min(own->first, first) : first,
                                   ps_max(own->last, last), own->sum + sum, own->jobs + jobs};
        }
    }
    for (size_t i = 0; i < PS_PERCENTILES; i++)
        outcome->percentiles[i] = time_of_delivery(f, ps_percentile_rank(f->engine->shop, i));
}

/* A timetable with releases has no repeats. */
static ps_status measure_latency(const follower *f)
{
    ps_latency_meter *meter = &f->engine->feed->meter;
    for (size_t i = 0; i < f->trips->trips.count; i++)
        if (!ps_latency_add(meter, f->trips->trips.items[i].release, f->arrivals[i]))
            return ps_out_of_memory(f->engine->context);
    ps_latency_finish(meter);
    return PS_OK;
}

static int by_machine(const void *left, const void *right)
{
    const stay *a = left, *b = right;
    return PS_COMPARE(a->machine, b->machine);
}

/* The functions that return a truth value are false when memory runs out. */

static bool list_stays(follower *f)
{
    for (size_t i = 0; i < f->trips->trips.count; i++) {
        const ps_leg *legs = ps_legs_of(f->trips, &f->trips->trips.items[i]);
        for (uint32_t k = 1; k < f->trips->trips.items[i].hops; k++) {
            stay s = {leg_arrival(f, &legs[k - 1]), legs[k].start, ps_repeats_of(f->timetable, i),
                      legs[k].link};
            if (s.arrival < s.start && !PS_PUSH(&f->engine->arena, f->stays, s))
                return false;
        }
    }
    if (f->stays.count > 0)
        qsort(f->stays.items, f->stays.count, sizeof(stay), by_machine);
    return true;
}

typedef PS_VECTOR(ps_entry) queue_changes;

/* Once every stay of a machine has begun, its queue is never longer than it was a period before. So
 * the longest comes within a period of the last beginning. */
static bool measure_queue(follower *f, const stay *first, const stay *end, queue_changes *changes)
{
    enum { LEAVES, ARRIVES }; /* in the order in which they count within a tick */
    ps_time last = 0;
    for (const stay *s = first; s < end; s++)
        last = ps_max(last, ps_add(s->arrival, f->period));
    changes->count = 0;
    for (const stay *s = first; s < end; s++) {
        for (int64_t r = times_by(f, s->arrival, s->repeats, last); r-- > 0;) {
            if (!PS_RESERVE(&f->engine->arena, *changes, 2))
                return false;
            changes->items[changes->count++] = (ps_entry){s->arrival + r * f->period, ARRIVES};
            changes->items[changes->count++] = (ps_entry){s->start + r * f->period, LEAVES};
        }
    }
    ps_sort_entries(changes->items, changes->count);
    int64_t queue = 0;
    for (size_t i = 0; i < changes->count; i++) {
        queue += changes->items[i].item == ARRIVES ? 1 : -1;
        ps_meter_queue(&f->engine->meter, first->machine, queue);
    }
    return true;
}

static bool measure_queues(follower *f)
{
    queue_changes changes = {0};
    if (!list_stays(f))
        return false;
    const stay *stays = f->stays.items;
    for (size_t first = 0, end = 0; first < f->stays.count; first = end) {
        while (end < f->stays.count && stays[end].machine == stays[first].machine)
            end++;
        if (!measure_queue(f, stays + first, stays + end, &changes))
            return false;
    }
    return true;
}

static void take_snapshots(const follower *f, ps_details *details)
{
    ps_time makespan = f->engine->outcome.makespan;
    ps_time intervals = ps_max(1, ps_min(makespan, (ps_time)details->snapshot_room - 1));
    for (ps_time n = 0; n <= intervals; n++) {
        ps_snapshot *snapshot = &details->snapshots[details->snapshot_count++];
        ps_time time = (ps_time)((ps_wide)makespan * n / intervals);
        snapshot->time = time;
        snapshot->delivered = delivered_by(f, time);
        for (size_t i = 0; i < f->stays.count; i++) {
            const stay *s = &f->stays.items[i];
            snapshot->queues[s->machine] +=
                times_by(f, s->arrival, s->repeats, time) - times_by(f, s->start, s->repeats, time);
        }
    }
}

/* One leg of a trip, as the hop of its first packet. */
typedef struct {
    ps_hop hop;
    ps_time phase; /* of its start within a period */
    int64_t repeats;
} recurring_hop;

static int by_phase(const void *left, const void *right)
{
    const recurring_hop *a = left, *b = right;
    return a->phase != b->phase               ? PS_COMPARE(a->phase, b->phase)
           : a->hop.machine != b->hop.machine ? PS_COMPARE(a->hop.machine, b->hop.machine)
                                              : PS_COMPARE(a->hop.job, b->hop.job);
}

/* A type's packets are numbered trip by trip. */
static void list_hops(const follower *f, int64_t *numbered, recurring_hop *hops)
{
    const ps_shop *shop = f->engine->shop;
    for (size_t i = 0; i < f->trips->trips.count; i++) {
        const ps_trip *trip = &f->trips->trips.items[i];
        uint32_t type = f->timetable->types[i];
        int64_t repeats = ps_repeats_of(f->timetable, i);
        for (uint32_t k = 0; k < trip->hops; k++) {
            ps_leg leg = ps_legs_of(f->trips, trip)[k];
            ps_hop hop = {leg.start,
                          leg.link,
                          type,
                          k,
                          .job = shop->types[type].first_job + numbered[type],
                          .end = leg.start + ps_machine_timing(shop, leg.link).service};
            hops[trip->first + k] = (recurring_hop){hop, leg.start % f->period, repeats};
        }
        numbered[type] += repeats;
    }
    qsort(hops, f->trips->legs.count, sizeof *hops, by_phase);
}

static ps_status emit_period(const follower *f, const recurring_hop *hops, int64_t period)
{
    ps_engine *engine = f->engine;
    for (const recurring_hop *own = hops; own < hops + f->trips->legs.count; own++) {
        ps_hop hop = own->hop;
        int64_t repeat = period - hop.start / f->period;
        if (repeat < 0 || repeat >= own->repeats)
            continue;
        hop.start += repeat * f->period;
        hop.end += repeat * f->period;
        hop.job += repeat;
        engine->operations++;
        PS_TRY(ps_sink_take(engine->options->sink, &hop));
        PS_TRY(ps_engine_report_progress(engine));
    }
    return PS_OK;
}

static ps_status emit_hops(const follower *f)
{
    ps_engine *engine = f->engine;
    recurring_hop *hops;
    int64_t *numbered;
    PS_NEW(&engine->arena, hops, f->trips->legs.count);
    PS_NEW(&engine->arena, numbered, engine->shop->type_count);
    PS_TRY(ps_arena_check(&engine->arena, engine->context));
    list_hops(f, numbered, hops);
    ps_time first = engine->options->sink_first, end = engine->outcome.makespan;
    if (engine->options->sink_end > 0)
        end = ps_min(end, engine->options->sink_end);
    ps_warn_if_slow(engine->context,
                    (double)engine->shop->operations * (double)(end - first) /
                        (double)engine->outcome.makespan,
                    "use fewer packets, or ask for no hops");
    for (int64_t period = first / f->period; period <= (end - 1) / f->period; period++)
        PS_TRY(emit_period(f, hops, period));
    return PS_OK;
}

ps_status ps_follow_timetable(ps_engine *engine, const ps_timetable *timetable)
{
    const ps_schedule_options *options = engine->options;
    follower f = {engine, timetable, &timetable->trips,
                  .period = timetable->period > 0 ? timetable->period : PS_OVERFLOW};
    if (!PS_NEW(&engine->arena, f.arrivals, f.trips->trips.count) || !measure_queues(&f))
        return ps_out_of_memory(engine->context);
    measure_deliveries(&f);
    if (engine->feed)
        PS_TRY(measure_latency(&f));
    if (options->details && options->details->snapshot_room > 0)
        take_snapshots(&f, options->details);
    return options->sink ? emit_hops(&f) : PS_OK;
}
