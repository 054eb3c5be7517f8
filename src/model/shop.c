#include "model/shop.h"

/* The least time that any job needs to reach a machine, and to finish after leaving it. */
typedef struct {
    ps_time head, tail;
} margins;

ps_time ps_type_time(const ps_shop *shop, const ps_job_type *type)
{
    ps_time sum = 0;
    for (uint32_t k = 0; k < type->stages; k++) {
        ps_timing timing = ps_stage_timing(shop, type, k);
        sum = ps_add(sum, ps_add(timing.service, timing.delay));
    }
    return sum;
}

static void add_type(ps_shop *shop, const ps_job_type *type, ps_time length, margins *margin)
{
    ps_time head = 0;
    for (uint32_t k = 0; k < type->stages; k++) {
        uint32_t m = type->machines[k];
        ps_timing timing = ps_stage_timing(shop, type, k);
        shop->work[m] += type->jobs * timing.service;
        margin[m].head = ps_min(margin[m].head, head);
        margin[m].tail = ps_min(margin[m].tail, length - head - timing.service);
        head += timing.service + timing.delay;
    }
}

ps_status ps_shop_measure(ps_shop *shop, ps_arena *arena, ps_context *context)
{
    margins *margin;
    PS_NEW(arena, margin, shop->machine_count);
    PS_NEW(arena, shop->work, shop->machine_count);
    PS_TRY(ps_arena_check(arena, context));
    for (uint32_t m = 0; m < shop->machine_count; m++)
        margin[m] = (margins){PS_OVERFLOW, PS_OVERFLOW};

    ps_time serial = 0;
    for (size_t i = 0; i < shop->type_count; i++) {
        ps_job_type *type = &shop->types[i];
        ps_time length = ps_type_time(shop, type);
        serial = ps_add(serial, ps_multiply(type->jobs, ps_max(length, type->stages)));
        if (serial == PS_OVERFLOW)
            return ps_reject(context, "the time of all hops overflows 64 bits; use fewer packets");
        type->first_job = shop->jobs;
        shop->jobs += type->jobs;
        shop->operations += type->jobs * type->stages;
        shop->stage_count += type->stages;
        shop->dilation = ps_max(shop->dilation, length);
        add_type(shop, type, length, margin);
    }
    if (shop->stage_count > PS_MAX_STAGES)
        return ps_reject(context, "the paths exceed the limit of %d links in all", PS_MAX_STAGES);

    shop->lower_bound = shop->dilation;
    for (uint32_t m = 0; m < shop->machine_count; m++) {
        shop->congestion = ps_max(shop->congestion, shop->work[m]);
        if (shop->work[m] > 0)
            shop->lower_bound =
                ps_max(shop->lower_bound, margin[m].head + shop->work[m] + margin[m].tail);
    }
    ps_release(arena, margin);
    return PS_OK;
}

ps_status ps_shop_from_routes(const ps_network *network, const ps_traffic *routes, ps_shop *shop,
                              ps_arena *arena, ps_context *context)
{
    *shop = (ps_shop){.machine_count = network->link_count,
                      .type_count = routes->demands.count,
                      .node_count = network->node_count,
                      .pair_count = ps_traffic_pairs(routes)};
    PS_NEW(arena, shop->types, shop->type_count);
    if (!ps_network_is_unit(network) && PS_NEW(arena, shop->timings, network->link_count))
        for (uint32_t e = 0; e < network->link_count; e++)
            shop->timings[e] = (ps_timing){network->links[e].service, network->links[e].delay};
    PS_TRY(ps_arena_check(arena, context));
    for (size_t i = 0; i < shop->type_count; i++) {
        const ps_demand *route = &routes->demands.items[i];
        shop->types[i] =
            (ps_job_type){.jobs = route->packets, .machines = route->links, .stages = route->hops};
    }
    return ps_shop_measure(shop, arena, context);
}
