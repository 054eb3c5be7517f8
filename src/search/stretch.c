#include "search/stretch.h"

#include "base/effort.h"
#include "search/negotiation.h"

enum {
    PERIOD_WORK_DIVISOR = 8, /* the search for a period without waits gets this part of the work */
    MARGIN_FACTOR = 2,       /* the free periods on either side, over the pinned ones */
};

typedef struct {
    const ps_stretching *options;
    const ps_network *network;
    ps_trips period;        /* each starts within the first */
    ps_trips sample;        /* the small batch; the pinned trips come first, period by period */
    int64_t margin, pinned; /* the free periods on each side; the pinned periods */
    int64_t work;
    ps_negotiation negotiation;
    ps_arena arena;
    ps_context *context;
} stretcher;

/* Each packet takes the first tick on each link that is free in every period. There is one, since
 * no link has more packets than the period has ticks. */
static ps_status book_period(stretcher *s)
{
    const ps_traffic *routes = s->options->routes;
    ps_time period = s->options->period;
    bool *is_taken;
    ps_leg *legs;
    PS_NEW(&s->arena, is_taken, s->network->link_count * (size_t)period);
    PS_NEW(&s->arena, legs, s->network->node_count);
    PS_TRY(ps_arena_check(&s->arena, s->context));
    for (const ps_demand *r = routes->demands.items;
         r < routes->demands.items + routes->demands.count; r++) {
        for (int64_t packet = 0; packet < r->packets; packet++) {
            ps_time time = 0;
            for (uint32_t k = 0; k < r->hops; k++, time++) {
                bool *ticks = is_taken + r->links[k] * (size_t)period;
                while (ticks[time % period])
                    time++;
                ticks[time % period] = true;
                legs[k] = (ps_leg){time, r->links[k]};
            }
            if (!ps_trips_add(&s->period, s->network, (ps_trip){.hops = r->hops}, legs))
                return ps_out_of_memory(s->context);
        }
    }
    return PS_OK;
}

/* Packets that wait in every period are a stock that the start must fill and the end must drain.
 * Where full links are in series, that costs time. */
static ps_status remove_waits(stretcher *s)
{
    const ps_search_options *search = &s->options->search;
    ps_workspace space = {s->network, .max_hops = search->instance->max_hops, s->context,
                          .random = {ps_mix(search->seed)}};
    ps_group trivial = {0};
    ps_slotting slotting;
    PS_TRY(ps_make_trivial_group(s->network, &trivial, &s->arena, s->context));
    PS_TRY(ps_choose_slotting(s->network, s->options->routes, &trivial, 0, true, &slotting,
                              &s->arena, s->context));
    ps_open_slotting(&slotting, s->network, &trivial);
    ps_trip_rules rules = {&slotting,
                           .buffer = 0,
                           .is_periodic = true,
                           .overhang = PS_OVERFLOW,
                           .routes = s->options->routes,
                           .lengths = search->lengths};
    PS_TRY(ps_negotiation_init(&s->negotiation, &space, &rules, &trivial, &s->period,
                               (int32_t)s->options->period));
    ps_negotiation_set_limit(&s->negotiation, (int32_t)s->options->period);
    PS_TRY(ps_negotiate(&s->negotiation, search->work / PERIOD_WORK_DIVISOR));
    s->work += space.work;
    return ps_is_settled(&s->negotiation) ? ps_negotiation_save(&s->negotiation, &s->period)
                                          : PS_OK;
}

/* Adds a copy of a trip, whose legs from tick `from` on are later by `shift`. Returns false if
 * memory runs out. */
static bool add_shifted(const stretcher *s, const ps_trips *trips, size_t index, ps_time from,
                        ps_time shift, ps_trips *to)
{
    const ps_trip *trip = &trips->trips.items[index];
    if (!ps_trips_add(to, s->network, *trip, ps_legs_of(trips, trip)))
        return false;
    ps_leg *end = to->legs.items + to->legs.count;
    for (ps_leg *leg = end - trip->hops; leg < end; leg++)
        leg->start += leg->start >= from ? shift : 0;
    to->makespan = ps_max(to->makespan, ps_leg_arrival(s->network, end - 1));
    return true;
}

/* The pinned periods, those around them, and the part of one more that the batch has left over. A
 * demand's trips are next to each other, and a multiple of `period_multiple` in number. */
static bool make_sample(stretcher *s)
{
    const ps_stretching *options = s->options;
    int64_t laps = s->pinned + 2 * s->margin, extra = options->multiple % options->period_multiple;
    bool fits = true;
    for (int64_t n = 0; n <= laps; n++) {
        int64_t lap = n < laps ? (s->margin + n) % laps : laps;
        for (size_t i = 0; i < s->period.trips.count && fits; i++)
            if (lap < laps || (int64_t)i % options->period_multiple < extra)
                fits = add_shifted(s, &s->period, i, 0, lap * options->period, &s->sample);
    }
    return fits;
}

/* The added periods follow the pinned ones, and so does every other hop that is later than those.
 */
static bool stretch(stretcher *s, int64_t added, ps_timetable *timetable)
{
    size_t count = s->period.trips.count;
    ps_time period = s->options->period, cut = (s->margin + s->pinned) * period;
    timetable->period = period;
    bool fits = PS_NEW(&timetable->trips.arena, timetable->repeats, s->sample.trips.count);
    for (size_t i = 0; i < s->sample.trips.count && fits; i++) {
        if (i >= count && i < count * (size_t)s->pinned)
            continue;
        timetable->repeats[timetable->trips.trips.count] = i < count ? s->pinned + added : 1;
        fits =
            add_shifted(s, &s->sample, i, cut, i < count ? 0 : added * period, &timetable->trips);
    }
    return fits;
}

static ps_status search_and_stretch(stretcher *s, ps_timetable *timetable)
{
    const ps_stretching *options = s->options;
    PS_TRY(book_period(s));
    PS_TRY(remove_waits(s));
    s->pinned = ps_divide_up(s->period.makespan, options->period);
    s->margin = MARGIN_FACTOR * s->pinned;
    int64_t laps = s->pinned + 2 * s->margin,
            added = options->multiple / options->period_multiple - laps;
    if (added <= 0 || (laps + 1) * (int64_t)s->period.legs.count > PS_STRETCHED_HOPS)
        return PS_OK;
    if (!make_sample(s))
        return ps_out_of_memory(s->context);
    ps_search_options search = options->search;
    search.work -= s->work;
    search.schedule_only = true;
    search.pinned = (uint32_t)(s->period.trips.count * (size_t)s->pinned);
    ps_incumbent incumbent = {&s->sample,
                              .lower_bound = ps_max(options->lower_bound - added * options->period,
                                                    (s->margin + 2 * s->pinned) * options->period)};
    PS_TRY(ps_search(&search, &incumbent, &s->arena, s->context));
    s->work += incumbent.work;
    return stretch(s, added, timetable) ? PS_OK : ps_out_of_memory(s->context);
}

ps_status ps_stretch_batch(const ps_stretching *options, ps_timetable *timetable, int64_t *work,
                           ps_context *context)
{
    stretcher s = {options, options->search.instance->network, .context = context};
    ps_status status = search_and_stretch(&s, timetable);
    *work = s.work;
    ps_negotiation_free(&s.negotiation);
    ps_arena_free(&s.period.arena);
    ps_arena_free(&s.sample.arena);
    ps_arena_free(&s.arena);
    return status;
}
