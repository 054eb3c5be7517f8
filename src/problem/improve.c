/* Four things are tried in turn, each only while the schedule is not optimal. With releases, LPs
 * for the late packets come after the first.
 *
 * 1. `sync` on the baselines' paths, so that the result never loses to them.
 * 2. The LP under limits on the paths' time, where the network cannot be expanded tick by tick, or
 *    only slowly. It gives paths for `sync`, and a bound on the schedules that end in time.
 * 3. `sync` on every hop, where steady flow has ended well above the bound. Its stocks cost a few
 *    hundred ticks where most links are tight, which only a longer batch makes up for.
 * 4. The search, from the best schedule so far. */
#include "problem/improve.h"

#include "base/clock.h"
#include "base/effort.h"
#include "schedule/due_dates.h"
#include "search/search.h"

#include <math.h>

enum {
    /* What things cost, in units of search work. */
    LP_WORK = 4,    /* of one unit of the LP's */
    HOP_WORK = 100, /* of one hop of `sync` */
    LEG_WORK = 150, /* of making the final schedule from the search's */

    /* Each of these gets one part in so many of the work that is left. */
    FARTHEST_SHARE = 10,
    LATE_SHARE = 3,
    LIMITS_SHARE = 2,
    ONE_LIMIT_SHARE = 6,
};

typedef struct {
    ps_routing_problem *problem;
    ps_result *result;
    ps_context *context;
    uint64_t seed;
    int64_t work; /* that is left */
    double deadline;

    /* The best schedule. Its paths are the result's, unless the search has found it. */
    ps_time makespan;
    bool is_by_sync;
    ps_trips trips; /* none if it is too large to search */
} improver;

static ps_schedule_options sync_options(const improver *m)
{
    return (ps_schedule_options){ps_algorithms.rows, .time_limit = INFINITY, .seed = m->seed};
}

/* The round and the guarantee stay those of the algorithm. */
static void take_better_outcome(ps_result *result, ps_outcome outcome)
{
    outcome.round = result->outcome.round;
    outcome.guarantee = result->outcome.guarantee;
    outcome.stopped_by = NULL;
    result->outcome = outcome;
}

static bool is_optimal(const improver *m)
{
    return m->makespan <= m->result->bounds.lower_bound;
}

static bool is_good_enough(const improver *m)
{
    ps_time bound = m->result->bounds.lower_bound;
    return m->makespan - bound <= bound / PS_SEARCH_NEGLIGIBLE_GAP;
}

/* Schedules the shop of these routes, and keeps the trips unless they are too many. */
static ps_status record(const improver *m, const ps_traffic *routes, const ps_shop *shop,
                        ps_schedule_options options, ps_trips *trips, ps_outcome *outcome)
{
    ps_sink sink;
    options.sink = shop->operations <= PS_SEARCH_HOPS ? &sink : NULL;
    if (options.sink)
        PS_TRY(ps_trips_record(trips, &m->problem->traffic, routes, &sink, m->context));
    PS_TRY(ps_schedule(shop, &options, outcome, m->context));
    trips->makespan = outcome->makespan;
    return options.sink ? ps_trips_take_releases(trips, shop, m->context) : PS_OK;
}

static ps_status adopt_routes(improver *m, const ps_traffic *routes)
{
    PS_TRY(ps_traffic_copy(routes, &m->problem->routes, &m->problem->arena, m->context));
    return ps_shop_of_problem(m->problem, m->context);
}

/* Runs `sync` on a routing's paths, and adopts them if they win. It is left out if they are sure
 * to lose, or if it is dear and could gain little. */
static ps_status compete(improver *m, const ps_routing *routing, const ps_lp *lp, ps_trips *trips)
{
    ps_routes routes;
    ps_shop shop;
    ps_outcome outcome;
    PS_TRY(
        ps_route(routing, lp, &m->problem->traffic, m->seed, &routes, &trips->arena, m->context));
    if (m->is_by_sync && ps_traffic_equal(&routes.traffic, &m->problem->routes))
        return PS_OK;
    ps_status status =
        ps_shop_with_releases(&m->problem->network, &routes.traffic, m->problem->releases, &shop,
                              &trips->arena, m->context);
    if (status == PS_BAD_INPUT || (status == PS_OK && shop.lower_bound >= m->makespan))
        return PS_OK; /* paths whose times overflow lose too */
    PS_TRY(status);
    int64_t work = ps_multiply(HOP_WORK, ps_sync_hops(&shop));
    ps_time bound = ps_max(shop.lower_bound, m->result->bounds.lower_bound);
    if (work > ps_max(m->work, (int64_t)PS_SEARCH_WORK) &&
        m->makespan - bound <= bound / PS_SEARCH_SMALL_GAP)
        return PS_OK;
    PS_TRY(record(m, &routes.traffic, &shop, sync_options(m), trips, &outcome));
    m->work = ps_max(0, m->work - work);
    if (outcome.makespan >= m->makespan)
        return PS_OK;
    m->makespan = outcome.makespan;
    m->is_by_sync = true;
    take_better_outcome(m->result, outcome);
    PS_TRY(adopt_routes(m, &routes.traffic));
    ps_trips beaten = m->trips;
    m->trips = *trips;
    *trips = beaten;
    return PS_OK;
}

static ps_status try_routing(improver *m, const char *name, const ps_lp *lp)
{
    ps_trips trips = {0};
    ps_status status = compete(m, ps_menu_find(&ps_routings, name), lp, &trips);
    ps_arena_free(&trips.arena);
    return status;
}

/* The work that some of the limited LPs may have, in their own units. */
static int64_t lp_allowance(const improver *m, int share)
{
    return m->work / share / LP_WORK;
}

/* Takes the bound and the paths of an LP under a limit on the paths' time. The limit is too tight
 * if the LP refutes it as a horizon, or if such paths cannot beat the makespan. */
static ps_status use_limited_lp(improver *m, const ps_lp *lp, ps_time limit, bool *too_tight)
{
    ps_routing_problem *p = m->problem;
    ps_bounds *bounds = &m->result->bounds;
    bool was_open = limit >= bounds->lower_bound;
    m->work -= LP_WORK * ps_lp_work(lp);
    PS_TRY(ps_lp_raise_bound(lp, &p->traffic, limit, bounds, &p->arena, m->context));
    *too_tight = (was_open && limit < bounds->lower_bound) ||
                 ps_lp_least_congestion(lp, &p->traffic) >= m->makespan;
    return is_optimal(m) ? PS_OK : try_routing(m, "lp", lp);
}

static ps_status try_limit(improver *m, ps_time limit, bool *too_tight)
{
    ps_lp *lp;
    ps_status status = ps_lp_solve_within(m->problem->lp, &m->problem->traffic, limit,
                                          lp_allowance(m, ONE_LIMIT_SHARE), &lp, m->context);
    if (status == PS_OK && lp)
        status = use_limited_lp(m, lp, limit, too_tight);
    ps_lp_free(lp);
    return status;
}

/* The limits bisect, between the farthest pair's time and that of the flow's longest path. */
static ps_status try_limits(improver *m)
{
    int64_t reserve = m->work - m->work / LIMITS_SHARE;
    ps_time low = ps_lp_farthest(m->problem->lp), high = ps_lp_longest(m->problem->lp) - 1;
    for (int n = 0; n < PS_SEARCH_TIME_LIMITS && m->work > reserve && !is_good_enough(m); n++) {
        high = ps_min(high, m->makespan - 1);
        if (low > high || ps_seconds() >= m->deadline)
            break;
        ps_time limit =
            n == 0 && high >= m->result->bounds.lower_bound ? high : low + (high - low) / 2;
        bool too_tight = false;
        PS_TRY(try_limit(m, limit, &too_tight));
        if (too_tight)
            low = limit + 1;
        else
            high = limit - 1;
    }
    return PS_OK;
}

static ps_status try_farthest_pairs(improver *m)
{
    ps_routing_problem *p = m->problem;
    int64_t allowed = lp_allowance(m, FARTHEST_SHARE), left = allowed;
    PS_TRY(ps_lp_bound_farthest(p->lp, &p->traffic, m->makespan, &left, &m->result->bounds,
                                &p->arena, m->context));
    m->work -= LP_WORK * (allowed - left);
    return PS_OK;
}

static ps_status try_late_packets(improver *m)
{
    ps_routing_problem *p = m->problem;
    int64_t allowed = lp_allowance(m, LATE_SHARE), left = allowed;
    PS_TRY(ps_lp_bound_releases(p->lp, p->releases, m->makespan, &left, &m->result->bounds,
                                &p->arena, m->context));
    m->work -= LP_WORK * (allowed - left);
    return PS_OK;
}

static ps_status try_every_hop(improver *m, const ps_settings *settings,
                               ps_schedule_options *options)
{
    const ps_shop *shop = &m->result->shop;
    ps_time bound = ps_max(shop->lower_bound, m->result->bounds.lower_bound);
    if (!m->is_by_sync || m->result->outcome.delivery_error == 0 ||
        m->makespan - bound <= bound / PS_EVERY_HOP_GAP || ps_seconds() >= m->deadline ||
        ps_weighted_hops(shop, shop->operations) >
            ps_scale_effort(PS_EVERY_HOP_HOPS, settings->effort))
        return PS_OK;
    ps_schedule_options every_hop = sync_options(m);
    ps_outcome outcome;
    every_hop.round = 1;
    PS_TRY(ps_schedule(shop, &every_hop, &outcome, m->context));
    if (outcome.makespan < m->makespan) {
        m->makespan = outcome.makespan;
        take_better_outcome(m->result, outcome);
        *options = every_hop;
    }
    return PS_OK;
}

static ps_status search(improver *m, const ps_settings *settings, ps_schedule_options *options)
{
    ps_routing_problem *p = m->problem;
    ps_result *result = m->result;
    ps_incumbent standing = {&m->trips, result->bounds.lower_bound, result->bounds.proof, "size"};
    ps_search_options limits = {&p->network,
                                &p->traffic,
                                (uint32_t)settings->routing.max_hops,
                                m->seed,
                                m->work - LEG_WORK * (int64_t)m->trips.legs.count,
                                m->deadline,
                                p->releases};
    if (m->trips.trips.count > 0)
        PS_TRY(ps_search(&limits, &standing, &p->arena, m->context));
    result->bounds.lower_bound = standing.lower_bound;
    result->bounds.proof = standing.proof;
    m->problem->search_stopped_by = standing.stopped_by;
    if (m->trips.makespan >= m->makespan)
        return PS_OK;

    m->makespan = m->trips.makespan;
    if (p->releases) { /* an order alone would not say which packet takes which path */
        p->timetable.trips = m->trips;
        m->trips = (ps_trips){0};
        return ps_adopt_timetable(p, options, m->context);
    }
    uint32_t *route_of_trip;
    ps_stage *plan;
    PS_TRY(ps_trips_to_routes(&m->trips, NULL, &p->network, &p->routes, &route_of_trip, &p->arena,
                              m->context));
    PS_TRY(ps_trips_to_plan(&m->trips, route_of_trip, &plan, &p->arena, m->context));
    options->plan = plan;
    return ps_shop_of_problem(p, m->context);
}

static ps_status improve(improver *m, const ps_settings *settings, ps_schedule_options *options)
{
    static const char *const baselines[] = {"shortest", "ecmp"};
    ps_result *result = m->result;
    PS_TRY(record(m, &m->problem->routes, &result->shop, *options, &m->trips, &result->outcome));
    ps_take_algorithms_bound(result, m->problem->some_chosen, options->pace);
    m->makespan = m->problem->unimproved_makespan = result->outcome.makespan;
    m->deadline = ps_seconds() + settings->time_limit;
    m->is_by_sync = options->algorithm == ps_algorithms.rows && options->round == 0;

    size_t count = m->problem->some_chosen ? PS_COUNT_OF(baselines) : 1;
    int64_t least_work = m->work / 2;
    for (size_t i = 0; i < count && !is_optimal(m); i++)
        PS_TRY(try_routing(m, baselines[i], m->problem->lp));
    m->work = ps_max(m->work, least_work);
    if (m->problem->releases && !is_good_enough(m))
        PS_TRY(try_late_packets(m));

    const ps_network *network = &m->problem->network;
    bool expands_well = ps_network_is_unit(network) && m->trips.trips.count > 0 &&
                        ps_can_expand(network, m->makespan);
    if (!expands_well && !is_good_enough(m) && ps_seconds() < m->deadline)
        PS_TRY(try_farthest_pairs(m));
    if (!expands_well && m->problem->some_chosen)
        PS_TRY(try_limits(m));
    if (m->makespan < m->problem->unimproved_makespan)
        *options = sync_options(m);
    PS_TRY(try_every_hop(m, settings, options));
    return is_good_enough(m) ? PS_OK : search(m, settings, options);
}

ps_status ps_improve(ps_routing_problem *p, const ps_settings *settings,
                     ps_schedule_options *options, ps_context *context)
{
    improver m = {p, &p->result, context, (uint64_t)settings->seed,
                  .work = ps_scale_effort(PS_SEARCH_WORK, settings->effort)};
    ps_status status = improve(&m, settings, options);
    p->improved = m.makespan < p->unimproved_makespan;
    ps_arena_free(&m.trips.arena);
    return status;
}

ps_status ps_adopt_timetable(ps_routing_problem *p, ps_schedule_options *options,
                             ps_context *context)
{
    ps_timetable *timetable = &p->timetable;
    options->timetable = timetable;
    PS_TRY(ps_trips_to_routes(&timetable->trips, timetable->repeats, &p->network, &p->routes,
                              &timetable->types, &timetable->trips.arena, context));
    if (timetable->period == 0)
        PS_TRY(ps_trips_keep_order(&timetable->trips, timetable->types, context));
    return ps_shop_of_problem(p, context);
}

ps_status ps_schedule_improved(ps_routing_problem *p, const ps_schedule_options *options,
                               ps_context *context)
{
    ps_result *result = &p->result;
    ps_outcome outcome = result->outcome;
    if (options->plan || options->timetable || options->buffer || options->sink || options->details)
        PS_TRY(ps_schedule(&result->shop, options, &outcome, context));
    take_better_outcome(result, outcome);
    if (result->outcome.makespan == result->bounds.lower_bound)
        p->search_stopped_by = NULL;
    return PS_OK;
}
