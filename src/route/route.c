/* The ways to choose paths. A demand that has a path keeps it. */
#include "route/packing.h"

#include <string.h>

struct ps_routing {
    ps_choice choice;
    ps_status (*pack)(ps_packing *packing);
};

static ps_status pack_lp(ps_packing *packing)
{
    PS_TRY(ps_packing_round(packing));
    return ps_packing_repair(packing);
}

static ps_status pack_shortest(ps_packing *packing)
{
    ps_flow flow;
    ps_status status = ps_flow_init(&flow, packing->network, packing->traffic,
                                    packing->lp->options.max_hops, packing->context);
    for (size_t i = 0; i < flow.count && status == PS_OK; i++) {
        const ps_path *path = flow.commodities[i].paths;
        uint32_t share;
        status = ps_packing_share(packing, i, path->links, path->hops, true, &share);
        if (status == PS_OK)
            ps_packing_add(packing, share, packing->traffic->demands.items[i].packets);
    }
    ps_flow_free(&flow);
    return status;
}

static const ps_routing routings[] = {
    {{"lp", "least congestion, by the flow LP"}, pack_lp},
    {{"shortest", "one quickest path per pair"}, pack_shortest},
};

const ps_menu ps_routings = PS_MENU("routing", routings);

static ps_status pack(const ps_routing *routing, ps_packing *packing, ps_traffic *routes)
{
    const ps_traffic *traffic = packing->traffic;
    PS_NEW(&packing->scratch, packing->first_share, traffic->demands.count);
    PS_NEW(&packing->scratch, packing->work, packing->network->link_count);
    PS_TRY(ps_arena_check(&packing->scratch, packing->context));
    memset(packing->first_share, 0xff, traffic->demands.count * sizeof *packing->first_share);
    PS_TRY(routing->pack(packing));

    *routes = (ps_traffic){0};
    if (!PS_RESERVE(packing->arena, routes->demands, packing->shares.count))
        return ps_out_of_memory(packing->context);
    for (size_t s = 0; s < packing->shares.count; s++) {
        const ps_share *share = &packing->shares.items[s];
        const ps_demand *demand = &traffic->demands.items[share->demand];
        routes->demands.items[routes->demands.count++] = (ps_demand){
            demand->source, demand->destination, share->packets, share->links, share->hops};
    }
    return ps_traffic_settle(routes, packing->context);
}

ps_status ps_route(const ps_routing *routing, const ps_lp *lp, const ps_traffic *traffic,
                   ps_traffic *routes, ps_arena *arena, ps_context *context)
{
    ps_packing packing = {.lp = lp,
                          .network = lp->flow.network,
                          .traffic = traffic,
                          .arena = arena,
                          .context = context};
    ps_status status = pack(routing, &packing, routes);
    ps_arena_free(&packing.scratch);
    return status;
}
