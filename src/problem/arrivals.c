#include "problem/arrivals.h"

#include "model/instant.h"

static ps_status read_load(const ps_routing_problem *p, const ps_settings *settings, ps_load *load,
                           ps_context *context)
{
    *load = (ps_load){.share = (double)settings->traffic.load / PS_FULL_LOAD,
                      .by_capacity = ps_has_capacities(&settings->topology.timing),
                      .seed = (uint64_t)settings->seed};
    PS_TRY(ps_parse_instant(settings->input.duration, "", PS_DECIMAL_POINT, &p->network,
                            &load->duration, context));
    if (load->duration == 0)
        return ps_reject(context, "the load would last no tick; give a longer time");
    if (load->duration == PS_OVERFLOW)
        return ps_reject(context, "the time overflows 64 bits; give a shorter one");
    return PS_OK;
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
    PS_TRY(ps_at(context, "--duration", 0, read_load(p, settings, &load, context)));
    PS_TRY(ps_releases_from_load(&p->network, &p->base, load, releases, &p->arena, context));
    PS_TRY(ps_traffic_multiply(&releases->traffic, 1, &p->traffic, &p->arena, context));
    return ps_traffic_settle(&p->traffic, context);
}
