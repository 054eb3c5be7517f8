/* Searches a small batch in place of a large one, on unit links; see search/stretch.h. It needs a
 * short period whose paths are as good as the LP's flow, so the batch must be a multiple of a small
 * traffic. */
#include "base/effort.h"
#include "search/stretch.h"
#include "solve/solver.h"

enum { LEAST_MULTIPLE = 100, MOST_ROUNDINGS = 4 };

static int64_t common_factor(const ps_traffic *traffic)
{
    int64_t factor = 0;
    for (size_t i = 0; i < traffic->demands.count && factor != 1; i++)
        factor =
            traffic->demands.items[i].links ? 1 : ps_gcd(factor, traffic->demands.items[i].packets);
    return ps_max(1, factor);
}

static bool applies(const ps_solver_input *input, const ps_solution *best)
{
    const ps_instance *instance = &input->instance;
    return ps_has_gap(input, best) && !instance->releases && !input->plan_buffers &&
           ps_network_is_unit(instance->network) &&
           common_factor(instance->traffic) >= LEAST_MULTIPLE;
}

/* Tries ever larger periods, until one loses nothing to the LP, even in whole packets. `options`
 * has no routes if none does. */
static ps_status choose_period(ps_turn *turn, ps_stretching *options, ps_routes *routes)
{
    const ps_solver_input *input = turn->input;
    const ps_traffic *traffic = input->instance.traffic;
    ps_time congestion = ps_lp_least_congestion(input->lp, traffic);
    int64_t hops = input->shop->operations / options->multiple + 1;
    ps_traffic period;
    PS_TRY(ps_traffic_multiply(traffic, 1, &period, &turn->scratch, turn->context));
    for (int64_t n = 1, roundings = 0;
         n * hops <= PS_STRETCHED_HOPS / 5 && roundings < MOST_ROUNDINGS; n++) {
        for (size_t i = 0; i < period.demands.count; i++)
            period.demands.items[i].packets =
                traffic->demands.items[i].packets / options->multiple * n;
        ps_time least = ps_lp_least_congestion(input->lp, &period);
        if ((ps_wide)least * options->multiple > (ps_wide)congestion * n)
            continue;
        if (!ps_can_expand(input->instance.network, 5 * least))
            break;
        ps_shop shop;
        roundings++;
        PS_TRY(ps_route(ps_routings.rows, input->lp, &period, input->policy.seed, routes,
                        &turn->scratch, turn->context));
        PS_TRY(ps_shop_from_routes(input->instance.network, &routes->traffic, &shop, &turn->scratch,
                                   turn->context));
        if (shop.congestion == least) {
            options->routes = &routes->traffic;
            options->period = least;
            options->period_multiple = n;
            break;
        }
    }
    return PS_OK;
}

static ps_status improve(ps_turn *turn)
{
    const ps_solver_input *input = turn->input;
    ps_routes routes;
    ps_stretching options = {.search = {&input->instance, input->policy.seed, turn->budget.work,
                                        turn->budget.deadline,
                                        .lengths = turn->best->bounds.lengths},
                             .multiple = common_factor(input->instance.traffic),
                             .lower_bound = turn->best->bounds.lower_bound};
    PS_TRY(choose_period(turn, &options, &routes));
    if (!options.routes)
        return PS_OK;
    ps_timetable timetable = {0};
    int64_t work = 0;
    ps_status status = ps_stretch_batch(&options, &timetable, &work, turn->context);
    turn->budget.work -= work;
    if (status == PS_OK && timetable.trips.trips.count > 0)
        status = ps_offer_timetable(turn, &timetable, NULL);
    ps_arena_free(&timetable.trips.arena);
    return status;
}

const ps_solver ps_stretch_solver = {"stretch", applies, .improve = improve};
