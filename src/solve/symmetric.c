#include "solve/symmetric.h"

#include <string.h>

static size_t hops_of(const ps_traffic *routes)
{
    size_t hops = 0;
    for (size_t i = 0; i < routes->demands.count; i++)
        hops += routes->demands.items[i].hops;
    return hops;
}

static ps_status make_shop(ps_quotient *q, const ps_network *network, const ps_traffic *routes,
                           ps_arena *arena, ps_context *context)
{
    ps_traffic folded;
    uint32_t *links;
    PS_NEW(arena, links, hops_of(routes));
    PS_TRY(ps_traffic_multiply(routes, 1, &folded, arena, context));
    PS_TRY(ps_arena_check(arena, context));
    for (size_t i = 0; i < folded.demands.count; i++) {
        ps_demand *route = &folded.demands.items[i];
        for (uint32_t k = 0; k < route->hops; k++)
            links[k] = ps_representative_link(q->group, route->links[k]);
        route->links = links;
        links += route->hops;
    }
    return ps_shop_from_routes(network, &folded, &q->shop, arena, context);
}

/* Each generator adds its powers, as in ps_add_images. `all` and `links` have the room. */
static void add_images(const ps_group *group, const ps_network *network, ps_traffic *all,
                       uint32_t *links)
{
    for (size_t g = 0; g < group->generators.count; g++) {
        const ps_symmetry *symmetry = &group->generators.items[g];
        for (size_t i = 0, end = all->demands.count * (symmetry->relative_order - 1); i < end;
             i++) {
            ps_demand route = all->demands.items[i];
            for (uint32_t k = 0; k < route.hops; k++)
                links[k] = ps_link_image(network, symmetry, route.links[k]);
            all->demands.items[all->demands.count++] =
                (ps_demand){symmetry->image[route.source], symmetry->image[route.destination],
                            route.packets, links, route.hops};
            links += route.hops;
        }
    }
}

ps_status ps_lift_routes(ps_quotient *q, const ps_network *network, ps_traffic *routes,
                         ps_arena *arena, ps_context *context)
{
    size_t order = ps_group_order(q->group), count = routes->demands.count;
    ps_traffic all = {0};
    uint32_t *links;
    PS_TRY(ps_check_stages((double)order * (double)hops_of(routes), context));
    PS_TRY(make_shop(q, network, routes, arena, context));
    if (!PS_NEW(arena, all.demands.items, order * count) ||
        !PS_NEW(arena, links, (order - 1) * hops_of(routes)) ||
        !PS_NEW(arena, q->images, order * count))
        return ps_out_of_memory(context);
    for (size_t i = 0; i < count; i++)
        all.demands.items[all.demands.count++] = routes->demands.items[i];
    add_images(q->group, network, &all, links);
    PS_TRY(ps_traffic_multiply(&all, 1, routes, arena, context));
    PS_TRY(ps_traffic_settle(routes, context));
    for (size_t i = 0; i < all.demands.count; i++)
        q->images[i] =
            (uint32_t)(ps_traffic_find(routes, &all.demands.items[i]) - routes->demands.items);
    ps_release(arena, all.demands.items);
    return PS_OK;
}

static ps_status lift_hop(void *state, const ps_hop *hop)
{
    const ps_lifter *lifter = state;
    const ps_quotient *q = lifter->quotient;
    int64_t job = hop->job - q->shop.types[hop->type].first_job;
    ps_hop image = *hop;
    for (size_t i = hop->type; i < lifter->whole->type_count; i += q->shop.type_count) {
        const ps_job_type *type = &lifter->whole->types[q->images[i]];
        image.type = q->images[i];
        image.machine = type->machines[hop->stage];
        image.job = type->first_job + job;
        PS_TRY(ps_sink_take(lifter->sink, &image));
    }
    return PS_OK;
}

ps_sink ps_lifting_sink(ps_lifter *lifter)
{
    return (ps_sink){lift_hop, lifter, NULL};
}

static void spread_over_orbits(const ps_quotient *q, int64_t *by_link)
{
    for (uint32_t e = 0; e < q->shop.machine_count; e++)
        by_link[e] = by_link[ps_representative_link(q->group, e)];
}

/* The percentiles stay as they are. */
ps_status ps_lift_statistics(const ps_quotient *q, ps_outcome *outcome, ps_details *details,
                             ps_context *context)
{
    uint32_t order = ps_group_order(q->group);
    size_t count = q->shop.type_count;
    outcome->delivery_sum *= order;
    if (!details)
        return PS_OK;
    spread_over_orbits(q, details->max_queues);
    for (size_t n = 0; n < details->snapshot_count; n++) {
        details->snapshots[n].delivered *= order;
        spread_over_orbits(q, details->snapshots[n].queues);
    }
    ps_arena scratch = {0};
    ps_deliveries *own;
    if (!PS_NEW(&scratch, own, count))
        return ps_out_of_memory(context);
    memcpy(own, details->deliveries, count * sizeof *own);
    for (size_t i = 0; i < order * count; i++)
        details->deliveries[q->images[i]] = own[i % count];
    ps_arena_free(&scratch);
    return PS_OK;
}
