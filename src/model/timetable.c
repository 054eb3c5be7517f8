#include "model/timetable.h"

#include <stdlib.h>

ps_time ps_timetable_makespan(const ps_timetable *timetable, const ps_network *network)
{
    const ps_trips *trips = &timetable->trips;
    ps_time makespan = 0;
    for (size_t i = 0; i < trips->trips.count; i++) {
        const ps_trip *trip = &trips->trips.items[i];
        ps_time first = ps_leg_arrival(network, &ps_legs_of(trips, trip)[trip->hops - 1]);
        makespan =
            ps_max(makespan,
                   ps_add(first, ps_multiply(ps_repeats_of(timetable, i) - 1, timetable->period)));
    }
    return makespan;
}

ps_status ps_safe_period(const ps_trips *trips, const ps_network *network, ps_time *period,
                         ps_context *context)
{
    struct {
        ps_time first, end;
    } *uses = calloc(network->link_count, sizeof *uses);
    if (!uses)
        return ps_out_of_memory(context);
    *period = 0;
    for (size_t i = 0; i < trips->trips.count; i++) {
        const ps_leg *legs = ps_legs_of(trips, &trips->trips.items[i]);
        for (uint32_t k = 0; k < trips->trips.items[i].hops; k++) {
            uint32_t e = legs[k].link;
            ps_time arrival = k > 0 ? ps_leg_arrival(network, &legs[k - 1]) : legs->start;
            uses[e].first = uses[e].end > 0 ? ps_min(uses[e].first, arrival) : arrival;
            uses[e].end = ps_max(uses[e].end, legs[k].start + network->links[e].service);
            *period = ps_max(*period, uses[e].end - uses[e].first);
        }
    }
    free(uses);
    return PS_OK;
}

bool ps_timetable_unroll(const ps_timetable *timetable, const ps_network *network, ps_trips *trips)
{
    for (size_t i = 0; i < timetable->trips.trips.count; i++) {
        const ps_trip *trip = &timetable->trips.trips.items[i];
        for (int64_t repeat = 0; repeat < ps_repeats_of(timetable, i); repeat++) {
            if (!ps_trips_add(trips, network, *trip, ps_legs_of(&timetable->trips, trip)))
                return false;
            for (size_t k = trips->legs.count - trip->hops; k < trips->legs.count; k++)
                trips->legs.items[k].start += repeat * timetable->period;
        }
    }
    trips->makespan = ps_timetable_makespan(timetable, network);
    return true;
}
