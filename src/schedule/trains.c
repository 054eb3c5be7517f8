/* Cuts streams of packets into trains. train_dispatch.c times them. */
#include "schedule/trains.h"

#include <math.h>

static ps_time slowest_service(const ps_train_options *options, const ps_trip *stream)
{
    const ps_leg *legs = ps_legs_of(&options->streams->timetable.trips, stream);
    ps_time service = 1;
    for (uint32_t k = 0; k < stream->hops; k++)
        service = ps_max(service, ps_machine_timing(options->shop, legs[k].link).service);
    return service;
}

static int64_t trains_of(const ps_train_options *options, size_t stream, ps_time duration)
{
    ps_time service =
        slowest_service(options, &options->streams->timetable.trips.trips.items[stream]);
    return (options->streams->timetable.repeats[stream] - 1) / ps_max(1, duration / service) + 1;
}

static int64_t count_legs(const ps_train_options *options, ps_time duration, int64_t *trains)
{
    const ps_trips *streams = &options->streams->timetable.trips;
    int64_t legs = *trains = 0;
    for (size_t i = 0; i < streams->trips.count; i++) {
        int64_t own = trains_of(options, i, duration);
        *trains = ps_add(*trains, own);
        legs = ps_add(legs, ps_multiply(own, streams->trips.items[i].hops));
    }
    return legs;
}

/* The least time for which a train may hold a link, such that the trains have at most the options'
 * legs, or not far more than the streams themselves. It bisects on the logarithm. */
static ps_time choose_duration(const ps_train_options *options)
{
    int64_t trains, fewest = (int64_t)options->streams->timetable.trips.legs.count;
    int64_t most = ps_max(options->legs, fewest + fewest / 4);
    if (count_legs(options, 1, &trains) <= most)
        return 1;
    double low = 1, high = 0x1p62;
    while (high > 1.05 * low) {
        double middle = sqrt(low * high);
        *(count_legs(options, (ps_time)middle, &trains) <= most ? &high : &low) = middle;
    }
    return (ps_time)high;
}

/* A train is due when its share of the stream is. Multiples of the golden ratio give the streams
 * evenly spread phases. */
static void cut_stream(const ps_train_options *options, size_t index, int64_t count,
                       ps_timetable *trains)
{
    const ps_timetable *streams = &options->streams->timetable;
    ps_trip train = streams->trips.trips.items[index];
    const ps_leg *legs = ps_legs_of(&streams->trips, &train);
    const ps_time *widths = options->streams->widths.items + train.first;
    double phase = fmod((double)index * 1.618033988749895, 1);
    int64_t packets = streams->repeats[index];
    for (int64_t n = 0; n < count; n++) {
        size_t number = trains->trips.trips.count++;
        double share = ((double)n + phase) / (double)count;
        train.first = trains->trips.legs.count;
        trains->trips.trips.items[number] = train;
        trains->repeats[number] = packets / count + (n < packets % count);
        if (streams->types)
            trains->types[number] = streams->types[index];
        for (uint32_t k = 0; k < train.hops; k++)
            trains->trips.legs.items[trains->trips.legs.count++] =
                (ps_leg){legs[k].start + (ps_time)(share * (double)widths[k]), legs[k].link};
    }
}

ps_status ps_cut_trains(const ps_train_options *options, ps_timetable *trains, ps_context *context)
{
    ps_time duration = choose_duration(options);
    ps_arena *arena = &trains->trips.arena;
    int64_t count, legs = count_legs(options, duration, &count);
    if (legs >= PS_NONE || !PS_RESERVE(arena, trains->trips.trips, (size_t)count) ||
        !PS_RESERVE(arena, trains->trips.legs, (size_t)legs) ||
        !PS_NEW(arena, trains->repeats, (size_t)count) ||
        (options->streams->timetable.types && !PS_NEW(arena, trains->types, (size_t)count)))
        return ps_out_of_memory(context);
    for (size_t i = 0; i < options->streams->timetable.trips.trips.count; i++)
        cut_stream(options, i, trains_of(options, i, duration), trains);
    bool has_trains = false;
    for (int64_t i = 0; i < count; i++)
        has_trains |= trains->repeats[i] > 1;
    trains->repeats = has_trains ? trains->repeats : NULL;
    return PS_OK;
}

ps_status ps_streams_of_shop(const ps_shop *shop, ps_streams *streams, ps_context *context)
{
    ps_timetable *timetable = &streams->timetable;
    ps_trips *trips = &timetable->trips;
    if (!PS_RESERVE(&trips->arena, trips->trips, shop->type_count) ||
        !PS_RESERVE(&trips->arena, trips->legs, shop->stage_count) ||
        !PS_RESERVE(&trips->arena, streams->widths, shop->stage_count) ||
        !PS_NEW(&trips->arena, timetable->repeats, shop->type_count) ||
        !PS_NEW(&trips->arena, timetable->types, shop->type_count))
        return ps_out_of_memory(context);
    for (uint32_t i = 0; i < shop->type_count; i++) {
        const ps_job_type *type = &shop->types[i];
        ps_time time = 0, width = shop->lower_bound - ps_type_time(shop, type);
        trips->trips.items[trips->trips.count++] =
            (ps_trip){trips->legs.count, .hops = type->stages};
        timetable->repeats[i] = type->jobs;
        timetable->types[i] = i;
        for (uint32_t k = 0; k < type->stages; k++) {
            ps_timing timing = ps_stage_timing(shop, type, k);
            trips->legs.items[trips->legs.count++] = (ps_leg){time, type->machines[k]};
            streams->widths.items[streams->widths.count++] = width;
            time += timing.service + timing.delay;
        }
    }
    return PS_OK;
}
