#include "solve/schedule.h"

#include "base/effort.h"
#include "model/path_assignment.h"
#include "schedule/algorithms.h"
#include "schedule/order.h"
#include "solve/algorithms.h"

#include <stdlib.h>

void ps_schedule_free(ps_schedule *schedule)
{
    if (!schedule)
        return;
    ps_arena_free(&schedule->timetable.trips.arena);
    ps_arena_free(&schedule->trips.arena);
    ps_arena_free(&schedule->arena);
    free(schedule);
}

static ps_status make_shop(ps_schedule *s, const ps_instance *instance, ps_timing_kind kind,
                           ps_context *context)
{
    s->kind = kind;
    if (s->quotient.group)
        PS_TRY(ps_lift_routes(&s->quotient, instance->network, &s->routes, &s->arena, context));
    return ps_shop_with_releases(instance->network, &s->routes, instance->releases, &s->shop,
                                 &s->arena, context);
}

ps_status ps_schedule_by_policy(ps_schedule *s, const ps_instance *instance,
                                const ps_traffic *routes, ps_schedule_options policy,
                                ps_context *context)
{
    s->routes = *routes;
    s->policy = policy;
    return make_shop(s, instance, PS_BY_POLICY, context);
}

ps_status ps_schedule_by_trips(ps_schedule *s, const ps_instance *instance, ps_context *context)
{
    if (instance->releases) { /* an order alone would not say which packet takes which path */
        PS_TRY(ps_trips_copy(&s->trips, &s->timetable.trips, context));
        return ps_schedule_by_timetable(s, instance, context);
    }
    uint32_t *route_of_trip;
    ps_stage *order;
    PS_TRY(ps_trips_to_routes(&s->trips, NULL, instance->network, &s->routes, &route_of_trip,
                              &s->arena, context));
    PS_TRY(ps_trips_to_order(&s->trips, route_of_trip, &order, &s->arena, context));
    s->order = order;
    ps_arena_free(&s->trips.arena); /* their times need not be those of the order */
    s->trips = (ps_trips){0};
    return make_shop(s, instance, PS_BY_ORDER, context);
}

ps_status ps_schedule_by_timetable(ps_schedule *s, const ps_instance *instance, ps_context *context)
{
    ps_timetable *timetable = &s->timetable;
    PS_TRY(ps_trips_to_routes(&timetable->trips, timetable->repeats, instance->network, &s->routes,
                              &timetable->types, &s->arena, context));
    if (instance->releases)
        PS_TRY(ps_trips_keep_order(&timetable->trips, timetable->types, context));
    for (size_t i = 0; s->quotient.group && i < timetable->trips.legs.count; i++) {
        uint32_t *link = &timetable->trips.legs.items[i].link;
        *link = ps_representative_link(s->quotient.group, *link);
    }
    return make_shop(s, instance, PS_BY_TIMETABLE, context);
}

static ps_status replay_timing(const ps_schedule *s, ps_replay_options wanted, ps_outcome *outcome,
                               ps_context *context)
{
    ps_schedule_options options = s->policy;
    options.sink = wanted.sink;
    options.sink_first = wanted.sink_first;
    options.sink_end = wanted.sink_end;
    options.details = wanted.details;
    if (s->kind == PS_BY_POLICY)
        return ps_run_algorithm(ps_timed_shop(s), &options, outcome, context);

    ps_engine engine;
    ps_status status = ps_engine_init(&engine, ps_timed_shop(s), &options, context);
    if (status == PS_OK)
        status = s->kind == PS_BY_ORDER ? ps_order_follow_stages(&engine, s->order)
                                        : ps_follow_timetable(&engine, &s->timetable);
    *outcome = engine.outcome;
    ps_arena_free(&engine.arena);
    return status;
}

ps_status ps_replay(const ps_schedule *s, ps_replay_options wanted, ps_outcome *outcome,
                    ps_context *context)
{
    if (!s->quotient.group)
        return replay_timing(s, wanted, outcome, context);
    ps_lifter lifter = {&s->quotient, &s->shop, wanted.sink};
    ps_sink lifting = ps_lifting_sink(&lifter);
    wanted.sink = wanted.sink ? &lifting : NULL;
    PS_TRY(replay_timing(s, wanted, outcome, context));
    return ps_lift_statistics(&s->quotient, outcome, wanted.details, context);
}

static ps_status record(const ps_schedule *s, const ps_instance *instance, ps_trips *trips,
                        ps_outcome *outcome, ps_context *context)
{
    ps_sink recorder;
    PS_TRY(ps_trips_record(trips, instance->traffic, &s->routes, &recorder, context));
    PS_TRY(ps_replay(s, (ps_replay_options){.sink = &recorder}, outcome, context));
    trips->makespan = outcome->makespan;
    return ps_trips_take_releases(trips, &s->shop, context);
}

ps_status ps_measure(ps_schedule *s, const ps_instance *instance, bool for_search,
                     ps_context *context)
{
    if (for_search && s->kind == PS_BY_POLICY && s->shop.operations <= PS_SEARCH_HOPS)
        return record(s, instance, &s->trips, &s->outcome, context);
    return ps_replay(s, (ps_replay_options){0}, &s->outcome, context);
}

ps_status ps_record_trips(const ps_schedule *s, const ps_instance *instance, ps_trips *trips,
                          ps_context *context)
{
    return s->trips.trips.count > 0 ? ps_trips_copy(&s->trips, trips, context)
                                    : record(s, instance, trips, &(ps_outcome){0}, context);
}
