/* Follows a timetable. The statistics are worked out from the trips, in time that does not grow
 * with their repeats. Hops are made one by one only for a sink. */
#include "schedule/algorithms.h"
#include "schedule/stays.h"

typedef struct {
    ps_engine *engine;
    const ps_timetable *timetable;
    const ps_trips *trips;
    ps_legs_by_link legs;
    ps_series *deliveries; /* by trip */
} follower;

static int64_t delivered_by(const follower *f, ps_time time)
{
    int64_t delivered = 0;
    for (size_t i = 0; i < f->trips->trips.count; i++)
        delivered += ps_times_by(f->deliveries[i], time);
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
        f->deliveries[i] = ps_arrivals_of(f->timetable, f->engine->shop, i,
                                          &ps_legs_of(f->trips, trip)[trip->hops - 1]);
        int64_t jobs = f->deliveries[i].count;
        ps_time first = f->deliveries[i].first, last = ps_last_of(f->deliveries[i]);
        ps_wide sum = ((ps_wide)first + last) * jobs / 2;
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
        if (!ps_latency_add(meter, f->trips->trips.items[i].release, f->deliveries[i].first))
            return ps_out_of_memory(f->engine->context);
    ps_latency_finish(meter);
    return PS_OK;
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
    }
}

/* The hops of one leg that are still to be made. */
typedef struct {
    ps_series starts;
    uint32_t machine, type, stage;
} pending_leg;

/* An entry has a leg's next start, and its index in `legs`. Those are in order of link, and so are
 * the hops of one tick. */
typedef struct {
    pending_leg *legs;
    ps_entry *unbegun; /* sorted */
    size_t count, next_unbegun;

    /* The legs that have begun. With a period they recur in the same order, so a ring buffer of
     * `count` places holds them. Without one they are a heap, with at most one for each link. */
    ps_entry *begun;
    size_t first_begun, begun_count;
    bool is_periodic;

    /* The packets of one path are numbered in the order in which they cross each link. */
    size_t *first_class; /* by type */
    int64_t *sent;       /* by class */
} emitter;

/* It passes over the hops that the sink can do without. */
static void list_legs(const follower *f, emitter *e)
{
    const ps_shop *shop = f->engine->shop;
    for (size_t type = 1; type < shop->type_count; type++)
        e->first_class[type] = e->first_class[type - 1] + shop->types[type - 1].stages;
    for (size_t i = 0; i < f->trips->legs.count; i++) {
        ps_leg_place place = f->legs.places[i];
        const ps_leg *leg = ps_legs_of(f->trips, &f->trips->trips.items[place.trip]) + place.stage;
        pending_leg own = {ps_starts_of(f->timetable, shop, place.trip, leg), leg->link,
                           f->timetable->types[place.trip], place.stage};
        int64_t passed = ps_times_by(own.starts, f->engine->options->sink_first - 1);
        e->sent[e->first_class[own.type] + own.stage] += passed;
        own.starts.count -= passed;
        if (own.starts.count == 0)
            continue;
        e->legs[e->count] = own;
        e->unbegun[e->count] =
            (ps_entry){own.starts.first + passed * own.starts.spacing, (uint32_t)e->count};
        e->count++;
    }
    ps_sort_entries(e->unbegun, e->count);
}

static ps_entry take_next(emitter *e)
{
    if (e->next_unbegun < e->count &&
        (e->begun_count == 0 ||
         ps_precedes(e->unbegun[e->next_unbegun], e->begun[e->first_begun], NULL)))
        return e->unbegun[e->next_unbegun++];
    if (!e->is_periodic)
        return ps_heap_pop(e->begun, e->begun_count--, NULL);
    ps_entry next = e->begun[e->first_begun];
    e->first_begun = e->first_begun + 1 < e->count ? e->first_begun + 1 : 0;
    e->begun_count--;
    return next;
}

static void put_back(emitter *e, ps_entry entry)
{
    size_t place = e->first_begun + e->begun_count++;
    if (e->is_periodic)
        e->begun[place < e->count ? place : place - e->count] = entry;
    else
        ps_heap_push(e->begun, place, entry, NULL);
}

static ps_status emit_until(ps_engine *engine, emitter *e, ps_time end)
{
    const ps_shop *shop = engine->shop;
    while (e->next_unbegun < e->count || e->begun_count > 0) {
        ps_entry next = take_next(e);
        if (next.key >= end)
            break;
        pending_leg *own = &e->legs[next.item];
        ps_hop hop = {next.key,
                      own->machine,
                      own->type,
                      own->stage,
                      .job = shop->types[own->type].first_job +
                             e->sent[e->first_class[own->type] + own->stage]++,
                      .end = next.key + ps_machine_timing(shop, own->machine).service};
        engine->operations++;
        PS_TRY(ps_sink_take(engine->options->sink, &hop));
        PS_TRY(ps_engine_report_progress(engine));
        if (--own->starts.count > 0)
            put_back(e, (ps_entry){next.key + own->starts.spacing, next.item});
    }
    return PS_OK;
}

static ps_status emit_hops(const follower *f)
{
    ps_engine *engine = f->engine;
    emitter e = {.is_periodic = f->timetable->period > 0};
    PS_NEW(&engine->arena, e.legs, f->trips->legs.count);
    PS_NEW(&engine->arena, e.unbegun, f->trips->legs.count);
    PS_NEW(&engine->arena, e.begun, f->trips->legs.count);
    PS_NEW(&engine->arena, e.first_class, engine->shop->type_count);
    PS_NEW(&engine->arena, e.sent, engine->shop->stage_count);
    PS_TRY(ps_arena_check(&engine->arena, engine->context));
    list_legs(f, &e);
    ps_time first = engine->options->sink_first, end = engine->outcome.makespan;
    if (engine->options->sink_end > 0)
        end = ps_min(end, engine->options->sink_end);
    ps_warn_if_slow(engine->context,
                    (double)engine->shop->operations * (double)(end - first) /
                        (double)engine->outcome.makespan,
                    "use fewer packets, or ask for no hops");
    return emit_until(engine, &e, end);
}

ps_status ps_follow_timetable(ps_engine *engine, const ps_timetable *timetable)
{
    const ps_schedule_options *options = engine->options;
    follower f = {engine, timetable, .trips = &timetable->trips};
    PS_NEW(&engine->arena, f.deliveries, f.trips->trips.count);
    PS_TRY(ps_sort_legs_by_link(f.trips, engine->shop->machine_count, &f.legs, &engine->arena,
                                engine->context));
    measure_deliveries(&f);
    if (engine->feed)
        PS_TRY(measure_latency(&f));
    if (options->details && options->details->snapshot_room > 0)
        take_snapshots(&f, options->details);
    PS_TRY(ps_measure_stays(engine, timetable, &f.legs));
    return options->sink ? emit_hops(&f) : PS_OK;
}
