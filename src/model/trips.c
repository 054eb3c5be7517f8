#include "model/trips.h"

#include <stdlib.h>
#include <string.h>

bool ps_trips_add(ps_trips *trips, const ps_network *network, const ps_leg *legs, uint32_t hops,
                  bool fixed)
{
    if (!PS_RESERVE(&trips->arena, trips->legs, hops) ||
        !PS_PUSH(&trips->arena, trips->trips, (ps_trip){trips->legs.count, hops, fixed}))
        return false;
    memcpy(trips->legs.items + trips->legs.count, legs, hops * sizeof *legs);
    trips->legs.count += hops;
    const ps_leg *last = &legs[hops - 1];
    trips->makespan =
        ps_max(trips->makespan, last->start + ps_link_time(&network->links[last->link]));
    return true;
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
                         (ps_trip){legs, route->hops, given && packet < given->packets}))
                return ps_out_of_memory(context);
    }
    if (!PS_RESERVE(&trips->arena, trips->legs, legs))
        return ps_out_of_memory(context);
    trips->legs.count = legs;
    *sink = (ps_sink){note_start, trips, NULL};
    return PS_OK;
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

ps_status ps_trips_to_routes(const ps_trips *trips, const ps_network *network, ps_traffic *routes,
                             ps_stage **steps, ps_arena *arena, ps_context *context)
{
    const ps_trip *end = trips->trips.items + trips->trips.count;
    uint32_t *links;
    timed_step *timed;
    *routes = (ps_traffic){0};
    PS_NEW(arena, links, trips->legs.count);
    PS_NEW(arena, timed, trips->legs.count);
    PS_NEW(arena, *steps, trips->legs.count);
    if (!PS_RESERVE(arena, routes->demands, trips->trips.count) || arena->failed)
        return ps_out_of_memory(context);
    for (size_t i = 0; i < trips->legs.count; i++)
        links[i] = trips->legs.items[i].link;
    for (const ps_trip *trip = trips->trips.items; trip < end; trip++)
        routes->demands.items[routes->demands.count++] = demand_of(trip, links, network);
    PS_TRY(ps_traffic_settle(routes, context));

    for (const ps_trip *trip = trips->trips.items; trip < end; trip++) {
        ps_demand own = demand_of(trip, links, network);
        uint32_t type = (uint32_t)(ps_traffic_find(routes, &own) - routes->demands.items);
        for (uint32_t k = 0; k < trip->hops; k++)
            timed[trip->first + k] =
                (timed_step){trips->legs.items[trip->first + k].start, {type, k}};
    }
    qsort(timed, trips->legs.count, sizeof *timed, by_start);
    for (size_t i = 0; i < trips->legs.count; i++)
        (*steps)[i] = timed[i].step;
    ps_release(arena, timed);
    return PS_OK;
}
