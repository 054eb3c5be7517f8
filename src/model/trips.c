#include "model/trips.h"

#include "model/path_assignment.h"

#include <stdlib.h>
#include <string.h>

bool ps_trips_add(ps_trips *trips, const ps_network *network, ps_trip trip, const ps_leg *legs)
{
    trip.first = trips->legs.count;
    if (!PS_RESERVE(&trips->arena, trips->legs, trip.hops) ||
        !PS_PUSH(&trips->arena, trips->trips, trip))
        return false;
    memcpy(trips->legs.items + trip.first, legs, trip.hops * sizeof *legs);
    trips->legs.count += trip.hops;
    trips->makespan = ps_max(trips->makespan, ps_leg_arrival(network, &legs[trip.hops - 1]));
    return true;
}

ps_status ps_trips_copy(const ps_trips *trips, ps_trips *copy, ps_context *context)
{
    if (!PS_RESERVE(&copy->arena, copy->trips, trips->trips.count + 1) ||
        !PS_RESERVE(&copy->arena, copy->legs, trips->legs.count + 1))
        return ps_out_of_memory(context);
    for (size_t i = 0; i < trips->trips.count; i++)
        copy->trips.items[copy->trips.count++] = trips->trips.items[i];
    for (size_t i = 0; i < trips->legs.count; i++)
        copy->legs.items[copy->legs.count++] = trips->legs.items[i];
    copy->makespan = trips->makespan;
    return PS_OK;
}

/* A counting sort. `first` is two places ahead while it counts, and one while it places. */
ps_status ps_sort_legs_by_link(const ps_trips *trips, uint32_t link_count, ps_legs_by_link *sorted,
                               ps_arena *arena, ps_context *context)
{
    PS_NEW(arena, sorted->places, trips->legs.count);
    PS_NEW(arena, sorted->first, (size_t)link_count + 2);
    PS_TRY(ps_arena_check(arena, context));
    for (size_t i = 0; i < trips->legs.count; i++)
        sorted->first[trips->legs.items[i].link + 2]++;
    for (uint32_t e = 0; e < link_count; e++)
        sorted->first[e + 2] += sorted->first[e + 1];
    for (uint32_t i = 0; i < trips->trips.count; i++) {
        const ps_leg *legs = ps_legs_of(trips, &trips->trips.items[i]);
        for (uint32_t k = 0; k < trips->trips.items[i].hops; k++)
            sorted->places[sorted->first[legs[k].link + 1]++] = (ps_leg_place){i, k};
    }
    return PS_OK;
}

static ps_status note_start(void *state, const ps_hop *hop)
{
    ps_trips *trips = state;
    trips->legs.items[trips->trips.items[hop->job].first + hop->stage] =
        (ps_leg){hop->start, hop->machine};
    return PS_OK;
}

ps_status ps_trips_record(ps_trips *trips, const ps_traffic *traffic, const ps_traffic *routes,
                          ps_sink *sink, ps_context *context)
{
    ps_trips_clear(trips);
    size_t legs = 0;
    for (size_t i = 0; i < routes->demands.count; i++) {
        const ps_demand *route = &routes->demands.items[i];
        const ps_demand *given = ps_traffic_find(traffic, route);
        for (int64_t packet = 0; packet < route->packets; packet++, legs += route->hops)
            if (!PS_PUSH(&trips->arena, trips->trips,
                         (ps_trip){legs, route->hops, given && packet < given->packets, 0}))
                return ps_out_of_memory(context);
    }
    if (!PS_RESERVE(&trips->arena, trips->legs, legs))
        return ps_out_of_memory(context);
    trips->legs.count = legs;
    *sink = (ps_sink){note_start, trips, NULL};
    return PS_OK;
}

/* A trip's path stays fixed only if its release is one of a demand with that path. */
static ps_status assign_releases(ps_trips *trips, const ps_shop *shop, ps_arena *scratch,
                                 ps_context *context)
{
    ps_path_assigner assigner;
    int64_t *assigned; /* by type */
    PS_NEW(scratch, assigned, shop->type_count);
    PS_TRY(ps_path_assigner_open(&assigner, shop->assignment, scratch, context));
    while (ps_path_assigner_time(&assigner) < PS_OVERFLOW) {
        ps_burst burst = assigner.bursts.next;
        uint32_t type = ps_path_assigner_take(&assigner);
        ps_trip *trip = &trips->trips.items[shop->types[type].first_job + assigned[type]++];
        trip->release = burst.time;
        trip->fixed = shop->assignment->releases->traffic.demands.items[burst.demand].links != NULL;
    }
    return PS_OK;
}

ps_status ps_trips_take_releases(ps_trips *trips, const ps_shop *shop, ps_context *context)
{
    ps_arena scratch = {0};
    ps_status status = shop->assignment ? assign_releases(trips, shop, &scratch, context) : PS_OK;
    ps_arena_free(&scratch);
    return status;
}

typedef struct {
    ps_time start;
    ps_stage step;
} timed_step;

static int by_start(const void *left, const void *right)
{
    const timed_step *a = left, *b = right;
    return a->start != b->start           ? PS_COMPARE(a->start, b->start)
           : a->step.type != b->step.type ? PS_COMPARE(a->step.type, b->step.type)
                                          : PS_COMPARE(a->step.stage, b->step.stage);
}

/* One packet on the trip's path. `links` has the link of every leg. */
static ps_demand demand_of(const ps_trip *trip, const uint32_t *links, const ps_network *network)
{
    const uint32_t *path = links + trip->first;
    return (ps_demand){network->links[path[0]].from, network->links[path[trip->hops - 1]].to, 1,
                       path, trip->hops};
}

ps_status ps_trips_to_routes(const ps_trips *trips, const int64_t *repeats,
                             const ps_network *network, ps_traffic *routes,
                             uint32_t **route_of_trip, ps_arena *arena, ps_context *context)
{
    uint32_t *links;
    *routes = (ps_traffic){0};
    PS_NEW(arena, links, trips->legs.count);
    PS_NEW(arena, *route_of_trip, trips->trips.count);
    if (!PS_RESERVE(arena, routes->demands, trips->trips.count) || arena->failed)
        return ps_out_of_memory(context);
    for (size_t i = 0; i < trips->legs.count; i++)
        links[i] = trips->legs.items[i].link;
    for (size_t i = 0; i < trips->trips.count; i++) {
        routes->demands.items[i] = demand_of(&trips->trips.items[i], links, network);
        routes->demands.items[i].packets = repeats ? repeats[i] : 1;
    }
    routes->demands.count = trips->trips.count;
    PS_TRY(ps_traffic_settle(routes, context));
    for (size_t i = 0; i < trips->trips.count; i++) {
        ps_demand own = demand_of(&trips->trips.items[i], links, network);
        (*route_of_trip)[i] = (uint32_t)(ps_traffic_find(routes, &own) - routes->demands.items);
    }
    return PS_OK;
}

/* Time 0 of a trip is its release, and time k its start on link k - 1. */
static ps_time *time_of(ps_trips *trips, uint32_t index, uint32_t k)
{
    ps_trip *trip = &trips->trips.items[index];
    return k == 0 ? &trip->release : &trips->legs.items[trip->first + k - 1].start;
}

/* The n-th trip to leave a link can always be the n-th to start on the next. A trip's `fixed` goes
 * with its release. */
static void order_route(ps_trips *trips, const ps_entry *members, size_t count, ps_entry *times)
{
    for (uint32_t k = 0; k <= trips->trips.items[members->item].hops; k++) {
        for (size_t i = 0; i < count; i++)
            times[i] = (ps_entry){*time_of(trips, members[i].item, k),
                                  trips->trips.items[members[i].item].fixed};
        ps_sort_entries(times, count);
        for (size_t i = 0; i < count; i++) {
            *time_of(trips, members[i].item, k) = times[i].key;
            if (k == 0)
                trips->trips.items[members[i].item].fixed = times[i].item;
        }
    }
}

ps_status ps_trips_keep_order(ps_trips *trips, const uint32_t *route_of_trip, ps_context *context)
{
    size_t count = trips->trips.count;
    ps_entry *by_route;
    if (!PS_NEW(&trips->arena, by_route, 2 * count))
        return ps_out_of_memory(context);
    for (uint32_t i = 0; i < count; i++)
        by_route[i] = (ps_entry){route_of_trip[i], i};
    ps_sort_entries(by_route, count);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && by_route[end].key == by_route[first].key)
            end++;
        order_route(trips, by_route + first, end - first, by_route + count);
    }
    ps_release(&trips->arena, by_route);
    return PS_OK;
}

ps_status ps_trips_to_order(const ps_trips *trips, const uint32_t *route_of_trip, ps_stage **steps,
                            ps_arena *arena, ps_context *context)
{
    timed_step *timed;
    PS_NEW(arena, timed, trips->legs.count);
    PS_NEW(arena, *steps, trips->legs.count);
    PS_TRY(ps_arena_check(arena, context));
    for (size_t i = 0; i < trips->trips.count; i++) {
        const ps_trip *trip = &trips->trips.items[i];
        for (uint32_t k = 0; k < trip->hops; k++)
            timed[trip->first + k] =
                (timed_step){ps_legs_of(trips, trip)[k].start, {route_of_trip[i], k}};
    }
    qsort(timed, trips->legs.count, sizeof *timed, by_start);
    for (size_t i = 0; i < trips->legs.count; i++)
        (*steps)[i] = timed[i].step;
    ps_release(arena, timed);
    return PS_OK;
}
