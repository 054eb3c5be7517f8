#include "search/wrap.h"

#include "base/heap.h"
#include "model/calendar.h"

/* The first period tried exceeds the congestion by one part in so many, and each next by twice as
 * much. A try that fails costs nearly as much as one that fits, so many hops begin further up. */
enum { FIRST_PART = 128, HOPS_PER_DOUBLING = 200000, LAST_FIRST_PART = 8 };

enum { BISECTIONS = 2 }; /* between the first period that fits and the last that does not */

typedef struct {
    const ps_network *network;
    ps_trips *trips;
    ps_booking_rules rules;
    ps_entry *order; /* the trips, with the most service first, since they are the hardest to fit */
    ps_time *starts; /* by leg */
    ps_visit *visits;
    ps_context *context;
} wrapper;

static bool have_same_path(const ps_trips *trips, const ps_trip *a, const ps_trip *b)
{
    bool same = a->hops == b->hops;
    for (uint32_t k = 0; k < a->hops && same; k++)
        same = ps_legs_of(trips, a)[k].link == ps_legs_of(trips, b)[k].link;
    return same;
}

/* A trip on the path of the one before it goes on searching where that one has ended. */
static ps_status try_period(wrapper *w, bool *fits)
{
    ps_calendar *calendars;
    if (!PS_NEW(w->rules.arena, calendars, w->network->link_count))
        return ps_out_of_memory(w->context);
    const ps_trip *before = NULL;
    *fits = true;
    for (size_t i = 0; i < w->trips->trips.count; i++) {
        const ps_trip *trip = &w->trips->trips.items[w->order[i].item];
        bool follows = before && have_same_path(w->trips, before, trip);
        for (uint32_t k = 0; k < trip->hops; k++) {
            uint32_t e = ps_legs_of(w->trips, trip)[k].link;
            const ps_link *link = &w->network->links[e];
            w->visits[k] = (ps_visit){&calendars[e],
                                      {link->service, link->delay},
                                      follows ? w->starts[before->first + k] : 0};
        }
        *fits = ps_fit_visits(&w->rules, w->visits, trip->hops);
        if (!*fits)
            break;
        if (!ps_book_visits(&w->rules, w->visits, trip->hops))
            return ps_out_of_memory(w->context);
        ps_time laps = w->visits->start - w->visits->start % w->rules.period;
        for (uint32_t k = 0; k < trip->hops; k++)
            w->starts[trip->first + k] = w->visits[k].start - laps;
        before = trip;
        PS_TRY(ps_check_cancelled(w->context));
    }
    return PS_OK;
}

static void take_starts(const wrapper *w, ps_timetable *timetable)
{
    ps_trips *trips = w->trips;
    timetable->period = w->rules.period;
    trips->makespan = 0;
    for (size_t i = 0; i < trips->legs.count; i++) {
        trips->legs.items[i].start = w->starts[i];
        trips->makespan =
            ps_max(trips->makespan, ps_leg_arrival(w->network, &trips->legs.items[i]));
    }
}

static ps_status take_if_fits(wrapper *w, ps_time period, ps_timetable *timetable,
                              ps_time *too_short)
{
    bool fits;
    w->rules.period = period;
    ps_arena_free(w->rules.arena);
    PS_TRY(try_period(w, &fits));
    if (fits)
        take_starts(w, timetable);
    else
        *too_short = period;
    return PS_OK;
}

static ps_status wrap(wrapper *w, ps_timetable *timetable, ps_time congestion, ps_arena *arena)
{
    const ps_trips *trips = w->trips;
    PS_NEW(arena, w->order, trips->trips.count);
    PS_NEW(arena, w->starts, trips->legs.count);
    PS_NEW(arena, w->visits, w->network->node_count);
    PS_TRY(ps_arena_check(arena, w->context));
    for (uint32_t i = 0; i < trips->trips.count; i++) {
        const ps_trip *trip = &trips->trips.items[i];
        w->order[i].item = i;
        for (uint32_t k = 0; k < trip->hops; k++)
            w->order[i].key -= w->network->links[ps_legs_of(trips, trip)[k].link].service;
    }
    ps_sort_entries(w->order, trips->trips.count);

    int64_t part = FIRST_PART;
    for (size_t hops = HOPS_PER_DOUBLING; hops < trips->legs.count && part > LAST_FIRST_PART;
         hops *= 2)
        part /= 2;
    ps_time too_short = congestion;
    for (ps_time excess = ps_divide_up(congestion, part);
         ps_add(congestion, excess) < timetable->period; excess = ps_add(excess, excess))
        PS_TRY(take_if_fits(w, congestion + excess, timetable, &too_short));
    for (int n = 0; n < BISECTIONS && timetable->period - too_short > congestion / part + 1; n++)
        PS_TRY(take_if_fits(w, too_short + (timetable->period - too_short) / 2, timetable,
                            &too_short));
    return PS_OK;
}

ps_status ps_wrap_timetable(ps_timetable *timetable, const ps_network *network, int64_t buffer,
                            ps_time congestion, ps_context *context)
{
    ps_arena arena = {0}, bookings = {0};
    wrapper w = {
        network, &timetable->trips, {.buffer = buffer, .arena = &bookings}, .context = context};
    ps_status status = wrap(&w, timetable, congestion, &arena);
    ps_arena_free(&arena);
    ps_arena_free(&bookings);
    return status;
}
