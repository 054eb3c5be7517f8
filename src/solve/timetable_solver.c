/* Plans a timetable that keeps to the buffers, where the best schedule so far overflows them.
 *
 * 1. A large batch gets a period: first-fit reservation for a share of each demand, and then a
 * search for a shorter period.
 * 2. A batch that is not too large is planned whole. It starts from the period written out, or from
 *    first-fit reservation if that is better, and then a search shortens it.
 *
 * Packets that arrive over time have no period. If they are too many to plan whole, they get
 * first-fit reservation and no search. */
#include "base/effort.h"
#include "model/path_assignment.h"
#include "search/period.h"
#include "search/tighten.h"
#include "search/wrap.h"
#include "solve/algorithms.h"
#include "solve/solver.h"

#include <math.h>

typedef struct {
    ps_turn *turn;
    const ps_instance *instance;
    ps_schedule_options reservation; /* the policy of first-fit reservation */
    bool may_reroute;
    const ps_traffic *traffic; /* what is to be delivered: the routes, unless `may_reroute` */
    const ps_traffic *routes;  /* from which the plan starts */
    const ps_shop *shop;       /* of those routes */
    ps_traffic period_routes;  /* from which a period starts */
    ps_timetable *timetable;   /* the draft's */
    ps_tightening tightening;
    ps_context *context;
} planner;

/* It also tries to beat another solver's plan, where links are alike. On timed links that is slow,
 * and so only worth it for a wide gap. */
static bool applies(const ps_solver_input *input, const ps_solution *best)
{
    const ps_network *network = input->instance.network;
    if (!input->plan_buffers || !best->is_planned)
        return input->plan_buffers && !ps_fits_buffers(&input->instance, best->schedule);
    if (ps_network_is_unit(network))
        return !ps_is_within(best, 0);
    return !ps_is_within(best, PS_GAP_WORTH_ALL_WORK) &&
           (input->shop->operations <= PS_TIMETABLE_MIXED_HOPS ||
            (ps_links_are_alike(network) &&
             input->shop->stage_count <= PS_TIMETABLE_MIXED_HOPS / 10));
}

static ps_status reserve(planner *p, const ps_traffic *traffic, const ps_traffic *routes,
                         const ps_shop *shop, ps_trips *trips)
{
    ps_sink sink;
    ps_outcome outcome;
    ps_schedule_options options = p->reservation;
    options.sink = &sink;
    PS_TRY(ps_trips_record(trips, traffic, routes, &sink, p->context));
    PS_TRY(ps_run_algorithm(shop, &options, &outcome, p->context));
    trips->makespan = outcome.makespan;
    p->tightening.is_first_fit = true;
    PS_TRY(ps_trips_take_releases(trips, shop, p->context));
    for (size_t i = 0; i < trips->trips.count; i++)
        trips->trips.items[i].fixed |= !p->may_reroute;
    return PS_OK;
}

/* `least` is the lower bound for any paths, and `least_on_routes` that for the paths as they are.
 * The work grows with the timetable's size, and comes on top of the turn's budget. */
static ps_status tighten(planner *p, const ps_traffic *traffic, ps_time least,
                         ps_time least_on_routes)
{
    double for_size = fmin(PS_TIMETABLE_WORK_PER_HOP * (double)p->timetable->trips.legs.count,
                           PS_TIMETABLE_WORK_FOR_SIZE);
    int64_t allowed = ps_scale_effort(PS_TIMETABLE_WORK + for_size, p->reservation.effort);
    if (p->turn->best->is_planned && !ps_network_is_unit(p->instance->network))
        allowed = ps_min(allowed, ps_max(0, p->turn->budget.work) / 2);
    p->tightening.work = allowed;
    p->tightening.symmetric = p->may_reroute && !p->instance->releases ? traffic : NULL;
    p->tightening.least = ps_max(least, p->may_reroute ? 1 : least_on_routes);
    PS_TRY(ps_tighten_timetable(&p->tightening, p->timetable, &p->turn->candidate.stopped_by,
                                p->context));
    p->turn->budget.work -= allowed - p->tightening.work;
    return PS_OK;
}

static ps_status plan_period(planner *p, int64_t repeats, bool is_written_out)
{
    const ps_solver_input *input = p->turn->input;
    const ps_network *network = p->instance->network;
    ps_arena *scratch = &p->turn->scratch;
    ps_timetable *timetable = p->timetable;
    ps_traffic period;
    ps_shop shop;
    PS_TRY(ps_traffic_of_period(p->traffic, repeats, &period, scratch, p->context));
    ps_routes routes = {.traffic = period};
    if (p->may_reroute)
        PS_TRY(ps_route(input->routing, input->lp, &period, input->policy.seed, &routes, scratch,
                        p->context));
    PS_TRY(ps_shop_from_routes(network, &routes.traffic, &shop, scratch, p->context));
    PS_TRY(reserve(p, &period, &routes.traffic, &shop, &timetable->trips));
    PS_TRY(ps_safe_period(&timetable->trips, network, &timetable->period, p->context));
    if (!ps_network_is_unit(network))
        PS_TRY(ps_wrap_timetable(timetable, network, p->tightening.buffer, shop.congestion,
                                 p->context));

    p->period_routes = routes.traffic;
    p->tightening.routes = &p->period_routes;
    p->tightening.overhang = is_written_out ? shop.dilation - 1 : PS_OVERFLOW;
    PS_TRY(tighten(p, &period, p->may_reroute ? ps_lp_least_congestion(input->lp, &period) : 0,
                   shop.congestion));
    return ps_share_among_trips(network, p->traffic, &period, timetable, p->context);
}

/* Replaces any period by a timetable of the whole batch: the period written out, or first-fit
 * reservation if that ends sooner. */
static ps_status start_whole(planner *p)
{
    const ps_network *network = p->instance->network;
    ps_timetable whole = {0};
    ps_status status = reserve(p, p->traffic, p->routes, p->shop, &whole.trips);
    if (status == PS_OK && p->timetable->period > 0 &&
        ps_timetable_makespan(p->timetable, network) < whole.trips.makespan) {
        ps_trips_clear(&whole.trips);
        p->tightening.is_first_fit = false;
        if (!ps_timetable_unroll(p->timetable, network, &whole.trips))
            status = ps_out_of_memory(p->context);
    } else {
        p->tightening.routes = p->routes;
    }
    ps_arena_free(&p->timetable->trips.arena);
    *p->timetable = whole;
    return status;
}

static ps_status plan(planner *p)
{
    const ps_network *network = p->instance->network;
    ps_schedule *draft = p->turn->draft;
    int64_t repeats = 1;
    bool is_small = p->shop->operations <= PS_TIMETABLE_WHOLE_HOPS;
    if (!p->instance->releases)
        PS_TRY(ps_choose_repeats(network, p->traffic, p->routes, &repeats, p->context));
    if (p->instance->releases && !is_small) {
        ps_traffic routes;
        p->turn->candidate.stopped_by = "size";
        PS_TRY(ps_traffic_copy(p->routes, &routes, &draft->arena, p->context));
        return ps_schedule_by_policy(draft, p->instance, &routes, p->reservation, p->context);
    }
    /* A periodic timetable idles for about one dilation while it starts and ends. Only a search
     * over the whole schedule can remove that. */
    double idle_share = (double)p->shop->dilation / (double)p->shop->congestion;
    bool plans_whole = repeats == 1 || (is_small && idle_share > PS_TIMETABLE_ENDS);
    if (repeats > 1)
        PS_TRY(plan_period(p, repeats, plans_whole));
    if (plans_whole) {
        PS_TRY(start_whole(p));
        PS_TRY(tighten(p, p->traffic, p->turn->best->bounds.lower_bound, p->shop->lower_bound));
    }
    if (ps_timetable_makespan(p->timetable, network) == PS_OVERFLOW)
        return ps_reject(p->context, "the schedule overflows 64 bits; use fewer packets");
    return ps_schedule_by_timetable(draft, p->instance, p->context);
}

static ps_status improve(ps_turn *turn)
{
    const ps_solver_input *input = turn->input;
    const ps_instance *instance = &input->instance;
    const ps_schedule *unlimited = turn->best->schedule;
    PS_TRY(ps_new_draft(turn));
    planner p = {turn,
                 instance,
                 input->policy,
                 .may_reroute = input->improve && input->has_free_paths,
                 .routes = input->routes,
                 .shop = input->shop,
                 .timetable = &turn->draft->timetable,
                 .tightening = {.network = instance->network,
                                .buffer = *instance->buffer,
                                .lengths = turn->best->bounds.lengths,
                                .max_hops = instance->max_hops,
                                .seed = input->policy.seed,
                                .deadline = turn->budget.deadline},
                 .context = turn->context};
    p.reservation.buffer = instance->buffer;
    p.traffic = p.may_reroute ? instance->traffic : input->routes;

    /* Where delays are long, the other solvers may have found quicker paths than the LP's. */
    if (!ps_network_is_unit(instance->network)) {
        p.routes = &unlimited->routes;
        p.shop = &unlimited->shop;
    }
    PS_TRY(plan(&p));
    return ps_offer_draft(turn);
}

const ps_solver ps_timetable_solver = {"timetable", applies, improve, .plans_buffers = true};
