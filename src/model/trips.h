/* A schedule that is kept whole: each packet's links, and when it starts on each. */
#ifndef PS_TRIPS_H
#define PS_TRIPS_H

#include "model/shop.h"

typedef struct {
    ps_time start;
    uint32_t link;
} ps_leg;

typedef struct {
    size_t first; /* of its legs */
    uint32_t hops;
    bool fixed; /* the traffic gives its path */
    ps_time release;
} ps_trip;

/* It starts as {0}. Free its arena. */
typedef struct {
    PS_VECTOR(ps_trip) trips;
    PS_VECTOR(ps_leg) legs;
    ps_time makespan;
    ps_arena arena;
} ps_trips;

static inline void ps_trips_clear(ps_trips *trips)
{
    trips->trips.count = trips->legs.count = 0;
    trips->makespan = 0;
}

static inline const ps_leg *ps_legs_of(const ps_trips *trips, const ps_trip *trip)
{
    return trips->legs.items + trip->first;
}

static inline ps_time ps_leg_arrival(const ps_network *network, const ps_leg *leg)
{
    return leg->start + ps_link_time(&network->links[leg->link]);
}

/* Adds a trip with a copy of the legs, and ignores its `first`; false when memory runs out. */
bool ps_trips_add(ps_trips *trips, const ps_network *network, ps_trip trip, const ps_leg *legs);

/* `copy` starts empty. */
ps_status ps_trips_copy(const ps_trips *trips, ps_trips *copy, ps_context *context);

typedef struct {
    uint32_t trip, stage;
} ps_leg_place;

/* The legs on link e are places[first[e]] up to places[first[e + 1]], in order of trip. */
typedef struct {
    ps_leg_place *places;
    size_t *first;
} ps_legs_by_link;

ps_status ps_sort_legs_by_link(const ps_trips *trips, uint32_t link_count, ps_legs_by_link *sorted,
                               ps_arena *arena, ps_context *context);

/* Makes a trip for each packet of the routes, and a sink that gives them their times as the routes'
 * shop is scheduled. The routes carry `traffic`. The makespan is the caller's to set. */
ps_status ps_trips_record(ps_trips *trips, const ps_traffic *traffic, const ps_traffic *routes,
                          ps_sink *sink, ps_context *context);

/* Gives recorded trips the releases that the shop's path assignment gives their jobs, if it has
 * one. */
ps_status ps_trips_take_releases(ps_trips *trips, const ps_shop *shop, ps_context *context);

/* The trips' paths, as routes, and the route of each trip. Each trip carries one packet, or else as
 * many as `repeats` has for it. */
ps_status ps_trips_to_routes(const ps_trips *trips, const int64_t *repeats,
                             const ps_network *network, ps_traffic *routes,
                             uint32_t **route_of_trip, ps_arena *arena, ps_context *context);

/* Exchanges times among the trips of each route, so that on every link they go in the order of
 * their numbers and of their releases. Each link's starts and each buffer's queue stay the same. */
ps_status ps_trips_keep_order(ps_trips *trips, const uint32_t *route_of_trip, ps_context *context);

/* The operations of those routes' shop, in order of time. */
ps_status ps_trips_to_order(const ps_trips *trips, const uint32_t *route_of_trip, ps_stage **steps,
                            ps_arena *arena, ps_context *context);

#endif
