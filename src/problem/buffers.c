/* The steps, each of which is taken only if those before have left something to gain:
 *
 * 1. The schedule without a limit on buffers. It raises the bound, and it may fit as it is.
 * 2. For a large batch, a period: first-fit reservation for a share of each demand, and then the
 *    search for a shorter period.
 * 3. The whole batch, unless it is too large: the period written out, or else first-fit
 * reservation, and then the search for a shorter makespan.
 *
 * Packets that arrive over time have no period. Those of a load, or too many to keep, get first-fit
 * reservation alone. */
#include "problem/buffers.h"

#include "base/clock.h"
#include "base/effort.h"
#include "problem/improve.h"
#include "search/period.h"
#include "search/tighten.h"
#include "search/wrap.h"

#include <math.h>

typedef struct {
    ps_routing_problem *problem;
    const ps_settings *settings;
    ps_schedule_options reservation; /* the options that run it */

    /* What is to be delivered. It is the routes, unless the paths may change. */
    ps_traffic traffic;
    ps_traffic routes;
    ps_traffic period_routes; /* those from which a period starts */
    bool may_reroute;

    ps_tightening tightening;
    ps_arena scratch;
    ps_context *context;
} planner;

/* Sets `*fits`, and if it is true leaves the options that make the schedule. */
static ps_status try_without_limit(planner *n, ps_schedule_options *options, bool *fits)
{
    ps_routing_problem *p = n->problem;
    ps_schedule_options unlimited = *options;
    unlimited.buffer = NULL;
    if (n->settings->routing.improve) {
        PS_TRY(ps_improve(p, n->settings, &unlimited, n->context));
        PS_TRY(ps_schedule_improved(p, &unlimited, n->context));
    } else {
        PS_TRY(ps_schedule(&p->result.shop, &unlimited, &p->result.outcome, n->context));
        p->unimproved_makespan = p->result.outcome.makespan;
    }
    *fits = p->result.outcome.max_queue <= *options->buffer;
    if (*fits) {
        *options = unlimited;
        return PS_OK;
    }
    /* Where delays are long, the search may have found quicker paths than the LP's. */
    if (p->improved && !ps_network_is_unit(&p->network))
        PS_TRY(ps_traffic_copy(&p->routes, &n->routes, &p->arena, n->context));
    p->routes = n->routes;
    p->result.outcome = (ps_outcome){.guarantee = PS_NO_GUARANTEE};
    p->unimproved_makespan = 0;
    p->improved = false;
    ps_arena_free(&p->timetable.trips.arena);
    p->timetable = (ps_timetable){0};
    return ps_shop_of_problem(p, n->context);
}

static ps_status reserve(planner *n, const ps_traffic *traffic, const ps_traffic *routes,
                         const ps_shop *shop, ps_trips *trips)
{
    ps_sink sink;
    ps_outcome outcome;
    ps_schedule_options options = n->reservation;
    options.sink = &sink;
    PS_TRY(ps_trips_record(trips, traffic, routes, &sink, n->context));
    PS_TRY(ps_schedule(shop, &options, &outcome, n->context));
    trips->makespan = outcome.makespan;
    n->tightening.is_first_fit = true;
    PS_TRY(ps_trips_take_releases(trips, shop, n->context));
    for (size_t i = 0; i < trips->trips.count; i++)
        trips->trips.items[i].fixed |= !n->may_reroute;
    return PS_OK;
}

/* `least` is the lower bound for any paths, and `least_on_routes` that for the paths as they are.
 */
static ps_status tighten(planner *n, const ps_traffic *traffic, ps_time least,
                         ps_time least_on_routes)
{
    ps_routing_problem *p = n->problem;
    double for_size = fmin(PS_TIMETABLE_WORK_PER_HOP * (double)p->timetable.trips.legs.count,
                           PS_TIMETABLE_WORK_FOR_SIZE);
    n->tightening.work = ps_scale_effort(PS_TIMETABLE_WORK + for_size, n->settings->effort);
    n->tightening.symmetric = n->may_reroute && !p->releases ? traffic : NULL;
    n->tightening.least = ps_max(least, n->may_reroute ? 1 : least_on_routes);
    return ps_tighten_timetable(&n->tightening, &p->timetable, &p->search_stopped_by, n->context);
}

static ps_status plan_period(planner *n, int64_t repeats, bool is_written_out)
{
    ps_routing_problem *p = n->problem;
    ps_timetable *timetable = &p->timetable;
    ps_traffic period;
    ps_shop shop;
    PS_TRY(ps_traffic_of_period(&n->traffic, repeats, &period, &n->scratch, n->context));
    ps_routes routes = {.traffic = period};
    if (n->may_reroute)
        PS_TRY(ps_route(n->settings->routing.method, p->lp, &period, n->reservation.seed, &routes,
                        &n->scratch, n->context));
    PS_TRY(ps_shop_from_routes(&p->network, &routes.traffic, &shop, &n->scratch, n->context));
    PS_TRY(reserve(n, &period, &routes.traffic, &shop, &timetable->trips));
    PS_TRY(ps_safe_period(&timetable->trips, &p->network, &timetable->period, n->context));
    if (!ps_network_is_unit(&p->network))
        PS_TRY(ps_wrap_timetable(timetable, &p->network, n->tightening.buffer, shop.congestion,
                                 n->context));

    n->period_routes = routes.traffic;
    n->tightening.routes = &n->period_routes;
    n->tightening.overhang = is_written_out ? shop.dilation - 1 : PS_OVERFLOW;
    PS_TRY(tighten(n, &period, n->may_reroute ? ps_lp_least_congestion(p->lp, &period) : 0,
                   shop.congestion));
    return ps_share_among_trips(&p->network, &n->traffic, &period, timetable, n->context);
}

/* Writes the period out, unless first-fit reservation does better. */
static ps_status start_whole(planner *n)
{
    ps_routing_problem *p = n->problem;
    ps_timetable whole = {0};
    ps_status status = reserve(n, &n->traffic, &n->routes, &p->result.shop, &whole.trips);
    if (status == PS_OK && p->timetable.period > 0 &&
        ps_timetable_makespan(&p->timetable, &p->network) < whole.trips.makespan) {
        ps_trips_clear(&whole.trips);
        n->tightening.is_first_fit = false;
        if (!ps_timetable_unroll(&p->timetable, &p->network, &whole.trips))
            status = ps_out_of_memory(n->context);
    } else {
        n->tightening.routes = &n->routes;
    }
    ps_arena_free(&p->timetable.trips.arena);
    p->timetable = whole;
    return status;
}

static ps_status plan(planner *n, ps_schedule_options *options)
{
    ps_routing_problem *p = n->problem;
    const ps_shop *shop = &p->result.shop;
    int64_t repeats = 1;
    bool is_small = shop->operations <= PS_TIMETABLE_WHOLE_HOPS;
    if (!p->releases)
        PS_TRY(ps_choose_repeats(&p->network, &n->traffic, &n->routes, &repeats, n->context));
    if (p->releases && !is_small) {
        p->search_stopped_by = "size";
        return PS_OK;
    }
    /* The start and the end cost a period about the dilation, which only the whole can win back. */
    double ends = (double)shop->dilation / (double)shop->congestion;
    bool plans_whole = repeats == 1 || (is_small && ends > PS_TIMETABLE_ENDS);
    if (repeats > 1)
        PS_TRY(plan_period(n, repeats, plans_whole));
    if (plans_whole) {
        PS_TRY(start_whole(n));
        PS_TRY(tighten(n, &n->traffic, p->result.bounds.lower_bound, shop->lower_bound));
    }
    if (ps_timetable_makespan(&p->timetable, &p->network) == PS_OVERFLOW)
        return ps_reject(n->context, "the schedule overflows 64 bits; use fewer packets");
    return ps_adopt_timetable(p, options, n->context);
}

ps_status ps_plan_for_buffers(ps_routing_problem *p, const ps_settings *settings,
                              ps_schedule_options *options, ps_context *context)
{
    bool may_reroute = settings->routing.improve && p->some_chosen, fits = false;
    planner n = {p,
                 settings,
                 *options,
                 may_reroute ? p->traffic : p->routes,
                 p->routes,
                 .may_reroute = may_reroute,
                 .context = context};
    p->result.outcome.guarantee = PS_NO_GUARANTEE;
    if (settings->traffic.load == 0)
        PS_TRY(try_without_limit(&n, options, &fits));
    p->is_planned = !fits;
    if (fits || settings->traffic.load > 0)
        return PS_OK;
    n.tightening = (ps_tightening){.network = &p->network,
                                   .buffer = *options->buffer,
                                   .lengths = p->result.bounds.lengths,
                                   .max_hops = (uint32_t)settings->routing.max_hops,
                                   .seed = options->seed,
                                   .deadline = ps_seconds() + settings->time_limit};
    ps_status status = plan(&n, options);
    ps_arena_free(&n.scratch);
    return status;
}
