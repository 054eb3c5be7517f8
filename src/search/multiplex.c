/* The routes book their trips in turn, the hardest first. Each follows its pacing as nearly as the
 * free channels allow, and puts its other packets wherever they fit. If some fit nowhere, the
 * horizon is raised.
 *
 * If that has cost much, the plan is made again, for a somewhat later horizon and with those routes
 * going sooner (the "squeaky wheel" of Joslin and Clements, 1999). */
#include "search/multiplex.h"

#include "base/clock.h"
#include "base/effort.h"
#include "base/heap.h"
#include "base/random.h"
#include "search/channels.h"
#include "search/pacing.h"

#include <math.h>

enum {
    LAPS_PER_TRIP =
        4,           /* the period has so many times the laps that whole-length trips would need */
    LAP_DIVISOR = 4, /* each search for the other packets accepts runs this much shorter */
    SLACK_DIVISOR = 200,  /* a trip may set out later than its pacing by this part of the horizon */
    REACH_DIVISOR = 32,   /* the search for a run gives up after this part of the period */
    NEAR_SERVICES = 32,   /* a whole run is sought for so many services, before a part of it */
    MOST_PARTS = 32,      /* of one run, that wait for their turn */
    RISE_DIVISOR = 4,     /* a horizon rises by this part of the gap to be closed */
    MOST_LEGS_FACTOR = 4, /* by which a very slow link may raise the legs */
    MOST_PLANS = 8,
    MOST_LEVEL_STEPS = 12,
    PHASE_WORK = 20,
    STEP_WORK = 3,
};

/* Shares of the makespan without buffers: the first horizon's margin, and the least step up. */
static const double FIRST_MARGIN = 0.003, LEAST_RISE = 0.003;

/* A full link makes a route as hard as travelling for this share of the makespan does. */
static const double FULL_LINK_HARDNESS = 0.01;

static const double GOLDEN_RATIO = 1.618033988749895;

typedef struct {
    const ps_multiplexing *options;
    ps_pacing pacing;
    double *hardness; /* by route */
    int64_t *left;    /* by route: its packets without a trip */
    ps_entry *order;  /* of the routes, the hardest first */
    ps_random random;

    /* Of the present plan. */
    ps_time aim; /* the horizon before it was raised */
    ps_channels channels;
    ps_timetable timetable;
    ps_values repeats;
    ps_arena bookings;

    ps_arena arena;
    ps_context *context;
} planner;

/* The functions that return a truth value are false when memory runs out. */

static const ps_demand *route_of(const planner *p, uint32_t index)
{
    return &p->options->routes->demands.items[index];
}

/* Books the trip that was found last, for as many of `*left` packets as it has room. */
static bool take_trip(planner *p, const ps_demand *route, int64_t *left)
{
    ps_channels *c = &p->channels;
    ps_trips *trips = &p->timetable.trips;
    int64_t packets = ps_min(c->free.end - c->free.first, *left);
    *left -= packets;
    if (!ps_channels_book(c, route->hops, (ps_laps){c->free.first, c->free.first + packets}))
        return false;
    for (uint32_t k = 0; k < route->hops; k++)
        c->legs[k].start += c->free.first * c->period;
    return PS_PUSH(&trips->arena, p->repeats, packets) &&
           ps_trips_add(trips, c->network, (ps_trip){.hops = route->hops}, c->legs);
}

/* Following the pacing. */

/* Books a run of laps that sets out at about this time, in one trip or in several parts. */
static bool book_run(planner *p, uint32_t index, ps_time time, int64_t laps)
{
    ps_channels *c = &p->channels;
    const ps_demand *route = route_of(p, index);
    ps_time service = c->network->links[route->links[0]].service;
    ps_time slack = service + ps_min(ps_max(c->period / REACH_DIVISOR, NEAR_SERVICES * service),
                                     ps_min(c->period, c->horizon / SLACK_DIVISOR));
    ps_laps parts[MOST_PARTS] = {{0, laps}};
    for (int count = 1; count > 0;) {
        ps_laps part = parts[--count];
        int64_t wanted = ps_min(part.end - part.first, p->left[index]);
        ps_time first = time + part.first * c->period;
        if (wanted == 0 ||
            !((wanted > 1 &&
               ps_channels_find(c, route, first, first + ps_min(slack, NEAR_SERVICES * service),
                                wanted, wanted)) ||
              ps_channels_find(c, route, first, first + slack, ps_divide_up(wanted, LAP_DIVISOR),
                               wanted)))
            continue;
        if (count + 2 <= MOST_PARTS) {
            parts[count++] = (ps_laps){part.first, part.first + c->free.first};
            parts[count++] = (ps_laps){part.first + c->free.end, part.end};
        }
        if (!take_trip(p, route, &p->left[index]))
            return false;
    }
    return true;
}

/* A route's pacing, dithered into runs of laps. Phases are spread evenly over the period, each with
 * a threshold of its own. A phase sends in the laps in which the rate exceeds its threshold. */
typedef struct {
    uint32_t route;
    const float *rates;
    uint32_t steps;
    ps_time window; /* the time in which the route can set out */
    int64_t phases;
    double level; /* the highest threshold */
} dither;

/* Returns the packets of all runs. With `books`, it books them, and returns -1 if memory runs out.
 */
static int64_t lay_out_runs(planner *p, const dither *d, bool books)
{
    ps_time period = p->channels.period;
    double offset = fmod(d->route * GOLDEN_RATIO, 1), steps_per_tick = d->steps / (double)d->window;
    int64_t stride = ps_max(1, d->window / d->steps / period); /* the laps of about one step */
    double spacing = (double)ps_min(d->window, period) / (double)d->phases;
    double share = fmod(offset * d->route * GOLDEN_RATIO, 1);
    int64_t packets = 0;
    for (int64_t n = 0; n < d->phases; n++) {
        ps_time phase = ps_min((ps_time)(((double)n + offset) * spacing), d->window - 1);
        int64_t laps = (d->window - 1 - phase) / period + 1, first = 0;
        share += GOLDEN_RATIO - (share + GOLDEN_RATIO < 2 ? 1 : 2);
        p->channels.work += PHASE_WORK + STEP_WORK * laps / stride;
        for (int64_t lap = 0; lap < laps; lap += stride) {
            int64_t next = lap + stride;
            ps_time middle = phase + (lap + stride / 2) * period;
            bool sends =
                d->rates[ps_min(d->steps - 1, (int64_t)((double)middle * steps_per_tick))] >
                d->level * share;
            if (sends && next < laps)
                continue;
            int64_t run = (sends ? laps : lap) - first;
            if (books && run > 0 && !book_run(p, d->route, phase + first * period, run))
                return -1;
            packets += run;
            first = next;
        }
    }
    return packets;
}

/* Lowers the level until the runs have all the packets, and then bisects until they have few more.
 */
static void choose_level(planner *p, dither *d, int64_t packets)
{
    const double tolerance = 0.005;
    double enough = 0, too_high = INFINITY, factor = 1 + 1 / (double)d->phases;
    for (int n = 0; n < MOST_LEVEL_STEPS; n++) {
        int64_t excess = lay_out_runs(p, d, false) - packets;
        *(excess >= 0 ? &enough : &too_high) = d->level;
        if (excess >= 0 && (double)excess <= tolerance * (double)packets)
            break;
        d->level = enough == 0       ? d->level / factor
                   : isinf(too_high) ? d->level * factor
                                     : sqrt(enough * too_high);
        factor *= factor;
    }
    d->level = enough;
}

static bool follow_pacing(planner *p, uint32_t index)
{
    const ps_shop *shop = p->options->shop;
    const double spare_phases = 1.02;
    dither d = {index, p->pacing.rates + (size_t)index * p->pacing.steps,
                p->pacing.route_steps[index],
                .window = p->aim - ps_type_time(shop, &shop->types[index]) + 1};
    double sum = 0, highest = 0;
    for (uint32_t step = 0; step < d.steps; step++) {
        highest = fmax(highest, d.rates[step]);
        sum += d.rates[step];
    }
    double steps_per_lap = d.steps * fmin(1, (double)p->channels.period / (double)d.window);
    double most_in_a_lap = (double)p->left[index] * highest / sum * steps_per_lap;
    d.phases = 1 + (int64_t)(most_in_a_lap * spare_phases);
    d.level = highest * (double)d.phases / most_in_a_lap;
    choose_level(p, &d, p->left[index]);
    return lay_out_runs(p, &d, true) >= 0;
}

/* The other packets. */

/* Books the trips on the route that are free for so many laps, while the packets need that many.
 * Only single laps are sought throughout the period. The search for longer runs starts anywhere,
 * and ends when it has found none for a while. */
static bool fill(planner *p, const ps_demand *route, int64_t *left, int64_t laps)
{
    ps_channels *c = &p->channels;
    ps_time from = laps > 1 ? (ps_time)(ps_random_real(&p->random) * (double)c->period) : 0;
    ps_time last = from + c->period - 1,
            reach = laps > 1 ? 1 + c->period / REACH_DIVISOR : c->period;
    while (*left >= laps &&
           ps_channels_find(c, route, from, ps_min(last, from + reach), laps, PS_OVERFLOW)) {
        from = c->legs->start;
        if (!take_trip(p, route, left))
            return false;
    }
    return true;
}

/* Tries the route's own path, and then any others of its pair, for ever shorter runs. */
static bool place_anywhere(planner *p, uint32_t index, int64_t laps)
{
    size_t first = index, end = index + 1;
    if (p->options->may_reroute)
        ps_find_pair(p->options->routes, index, &first, &end);
    bool fits = true;
    while (p->left[index] > 0 && laps > 0 && fits) {
        laps = ps_min(laps, p->left[index]);
        fits = fill(p, route_of(p, index), &p->left[index], laps);
        for (size_t other = first; other < end && fits; other++)
            fits = other == index || fill(p, route_of(p, (uint32_t)other), &p->left[index], laps);
        laps = laps > 1 ? ps_max(1, laps / LAP_DIVISOR) : 0;
    }
    return fits;
}

static bool place_route(planner *p, uint32_t index)
{
    ps_channels *c = &p->channels;
    bool fits =
        follow_pacing(p, index) && place_anywhere(p, index, 1 + p->aim / c->period / LAP_DIVISOR);
    while (fits && p->left[index] > 0) {
        ps_time rise = 1 + ps_max((ps_time)(LEAST_RISE * (double)p->aim),
                                  (c->horizon - p->aim) / RISE_DIVISOR);
        p->hardness[index] += (double)rise / (double)p->aim;
        ps_channels_raise_horizon(c, c->horizon + rise);
        fits = place_anywhere(p, index, 1 + rise / c->period);
    }
    return fits;
}

/* One plan. */

/* It is a multiple of the longest service, so that the links with the fewest channels lose none. */
static ps_time choose_period(const ps_multiplexing *options, ps_time horizon)
{
    const ps_shop *shop = options->shop;
    int64_t laps = ps_divide_up(shop->operations, options->legs);
    ps_time slowest = 1;
    for (uint32_t e = 0; e < shop->machine_count; e++)
        slowest = ps_max(slowest, shop->work[e] > 0 ? options->network->links[e].service : 0);
    return ps_divide_up(ps_max(1, horizon / (laps > 1 ? LAPS_PER_TRIP * laps : 1)), slowest) *
           slowest;
}

static ps_status make_plan(planner *p, ps_time horizon)
{
    const ps_multiplexing *options = p->options;
    ps_channels *c = &p->channels;
    *c = (ps_channels){options->network, options->buffer, choose_period(options, horizon), horizon,
                       .work = c->work};
    PS_TRY(ps_channels_init(c, options->routes, &p->bookings, p->context));
    uint32_t count = (uint32_t)options->shop->type_count;
    p->aim = horizon;
    for (uint32_t i = 0; i < count; i++) {
        p->order[i] = (ps_entry){(int64_t)(-0x1p30 * p->hardness[i]), i};
        p->left[i] = p->pacing.packets[i];
    }
    ps_sort_entries(p->order, count);
    for (const ps_entry *route = p->order; route < p->order + count; route++) {
        if (p->left[route->item] > 0 && !place_route(p, route->item))
            return ps_out_of_memory(p->context);
        PS_TRY(ps_check_cancelled(p->context));
    }
    p->timetable.period = c->period;
    p->timetable.repeats = p->repeats.items;
    return PS_OK;
}

static void clear_plan(planner *p)
{
    ps_arena_free(&p->timetable.trips.arena);
    ps_arena_free(&p->bookings);
    p->timetable = (ps_timetable){0};
    p->repeats = (ps_values){0};
}

/* A route is hard if it has little time to set out, and then if it crosses many full links. */
static void judge_routes(planner *p)
{
    const ps_shop *shop = p->options->shop;
    for (size_t i = 0; i < shop->type_count; i++) {
        const ps_job_type *type = &shop->types[i];
        p->hardness[i] = (double)ps_type_time(shop, type) / (double)p->options->least;
        for (uint32_t k = 0; k < type->stages; k++) {
            double utilization = (double)shop->work[type->machines[k]] / (double)shop->congestion;
            p->hardness[i] +=
                FULL_LINK_HARDNESS * utilization * utilization * utilization * utilization;
        }
    }
}

static ps_status plan(planner *p, ps_timetable *best)
{
    const ps_multiplexing *options = p->options;
    ps_time horizon = options->least + (ps_time)(FIRST_MARGIN * (double)options->least),
            shortest = PS_OVERFLOW;
    int64_t laps = ps_divide_up(horizon, choose_period(options, horizon));
    if (options->shop->operations / laps > MOST_LEGS_FACTOR * options->legs)
        return PS_OK;
    ps_pacing_options pacing = {options->routes,
                                options->shop,
                                options->may_reroute,
                                horizon,
                                (double)options->least / (double)horizon,
                                (ps_seconds() + options->deadline) / 2};
    PS_NEW(&p->arena, p->order, options->shop->type_count);
    PS_NEW(&p->arena, p->left, options->shop->type_count);
    PS_NEW(&p->arena, p->hardness, options->shop->type_count);
    PS_TRY(ps_pace(&pacing, &p->pacing, &p->channels.work, &p->arena, p->context));
    judge_routes(p);
    for (int n = 0; n < MOST_PLANS; n++) {
        PS_TRY(make_plan(p, horizon));
        ps_time makespan = ps_timetable_makespan(&p->timetable, options->network);
        if (makespan < shortest) {
            ps_timetable longer = *best;
            *best = p->timetable;
            p->timetable = longer;
            shortest = makespan;
        }
        clear_plan(p);
        horizon += (shortest - horizon) / RISE_DIVISOR;
        /* The wider the loss, the more work it is worth. */
        double loss = (double)(shortest - horizon) / (double)horizon;
        if (loss <= LEAST_RISE ||
            (double)p->channels.work >=
                (double)options->work * fmin(2, loss / PS_GAP_WORTH_ALL_WORK) ||
            ps_seconds() >= options->deadline)
            break;
    }
    return PS_OK;
}

ps_status ps_multiplex(const ps_multiplexing *options, ps_timetable *timetable, int64_t *work,
                       ps_context *context)
{
    planner p = {options, .context = context};
    ps_status status = plan(&p, timetable);
    *work = p.channels.work;
    clear_plan(&p);
    ps_arena_free(&p.arena);
    return status;
}
