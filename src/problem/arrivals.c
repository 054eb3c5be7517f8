#include "problem/arrivals.h"

#include "model/instant.h"

#include <math.h>

/* The LP takes whole packets, so the highest rate becomes this many. */
enum { HIGHEST_WEIGHT = 1 << 24 };

static ps_status parse_load(const ps_routing_problem *p, const ps_settings *settings, ps_load *load,
                            ps_context *context)
{
    *load = (ps_load){.share = (double)settings->traffic.load / PS_FULL_LOAD,
                      .by_capacity = ps_has_capacities(&settings->topology.timing),
                      .seed = (uint64_t)settings->seed,
                      .with_lost = p->lost_pairs > 0 ? &p->with_lost : NULL};
    PS_TRY(ps_parse_instant(settings->input.duration, "", PS_DECIMAL_POINT, &p->network,
                            &load->duration, context));
    if (load->duration == 0)
        return ps_reject(context, "the load would last no tick; give a longer time");
    if (load->duration == PS_OVERFLOW)
        return ps_reject(context, "the time overflows 64 bits; give a shorter one");
    return PS_OK;
}

ps_status ps_read_load(const ps_routing_problem *p, const ps_settings *settings, ps_load *load,
                       ps_context *context)
{
    return ps_at(context, "--duration", 0, parse_load(p, settings, load, context));
}

ps_status ps_make_releases(ps_routing_problem *p, const ps_settings *settings, ps_context *context)
{
    ps_releases *releases;
    ps_load load;
    if (settings->traffic.load == 0 && p->traffic.timed.count == 0)
        return PS_OK;
    p->releases = PS_NEW(&p->arena, releases, 1);
    if (!releases)
        return ps_out_of_memory(context);
    if (settings->traffic.load == 0)
        return ps_releases_from_rows(&p->network, &p->traffic,
                                     ps_has_capacities(&settings->topology.timing), releases,
                                     &p->arena, context);
    PS_TRY(ps_read_load(p, settings, &load, context));
    PS_TRY(ps_releases_from_load(&p->network, &p->base, load, releases, &p->arena, context));
    PS_TRY(ps_traffic_multiply(&releases->traffic, 1, &p->traffic, &p->arena, context));
    return ps_traffic_settle(&p->traffic, context);
}

/* The bound is worked out from the exact rates, so it holds whatever their rounding does. */
ps_status ps_solve_load_lp(ps_routing_problem *p, const ps_settings *settings,
                           const ps_lp_options *options, ps_context *context)
{
    double *rates, highest = 0;
    size_t count = p->base.demands.count;
    if (!PS_NEW(&p->arena, rates, count))
        return ps_out_of_memory(context);
    ps_load load;
    PS_TRY(ps_read_load(p, settings, &load, context));
    ps_load_rates(&p->network, &p->base, load, rates);
    PS_TRY(ps_traffic_multiply(&p->base, 1, &p->offered, &p->arena, context));
    for (size_t i = 0; i < count; i++)
        highest = fmax(highest, rates[i]);
    int64_t common = 0;
    for (size_t i = 0; i < count; i++) {
        p->offered.demands.items[i].packets =
            ps_max(1, llround(HIGHEST_WEIGHT * rates[i] / highest));
        common = ps_gcd(common, p->offered.demands.items[i].packets);
    }
    for (size_t i = 0; i < count; i++)
        p->offered.demands.items[i].packets /= ps_max(1, common);
    PS_TRY(ps_lp_solve(&p->network, &p->offered, options, &p->lp, context));
    p->saturation_load = ps_lp_saturation(p->lp, rates);
    return PS_OK;
}

/* A routing needs every demand of the LP, with packets. So a demand for which none was drawn is
 * lent one, which is taken off its route again. */
ps_status ps_route_load(ps_routing_problem *p, const ps_settings *settings, ps_routes *routes,
                        ps_context *context)
{
    const ps_traffic *drawn = &p->releases->traffic;
    ps_traffic padded;
    ps_shares shares;
    PS_TRY(ps_traffic_multiply(drawn, 1, &padded, &p->arena, context));
    for (size_t i = 0; i < padded.demands.count; i++)
        padded.demands.items[i].packets = ps_max(1, drawn->demands.items[i].packets);
    PS_TRY(ps_route(settings->routing.method, p->lp, &padded, (uint64_t)settings->seed, routes,
                    &p->arena, context));
    PS_TRY(ps_find_shares(&padded, &routes->traffic, &shares, &p->arena, context));
    for (size_t i = 0; i < padded.demands.count; i++) {
        if (drawn->demands.items[i].packets > 0)
            continue;
        routes->traffic.demands.items[shares.shares[shares.first[i]].route].packets--;
        routes->cd_lower_bound = 0; /* it counted this packet */
    }
    return ps_traffic_settle(&routes->traffic, context);
}
