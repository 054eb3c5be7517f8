/* The ways to choose paths. A demand that has a path keeps it. */
#include "route/packing.h"

#include <string.h>

struct ps_routing {
    ps_choice choice;
    ps_status (*pack)(ps_packing *packing);
    bool needs_lp, is_random;
};

static ps_status pack_lp(ps_packing *packing)
{
    PS_TRY(ps_packing_round(packing));
    return ps_packing_repair(packing);
}

static ps_status pack_shortest(ps_packing *packing)
{
    for (size_t i = 0; i < packing->traffic->demands.count; i++)
        PS_TRY(ps_packing_put_quickest(packing, i, packing->traffic->demands.items[i].packets));
    return PS_OK;
}

static const ps_routing routings[] = {
    {{"lp", "least congestion, by the flow LP"}, pack_lp, .needs_lp = true},
    {{"shortest", "one quickest path per pair"}, .pack = pack_shortest},
    {{"ecmp", "quickest paths, split evenly at each node"}, .pack = ps_packing_ecmp},
    {{"valiant", "by way of a random host"}, ps_packing_valiant, .is_random = true},
    {{"lp-cd", "least congestion plus dilation"}, ps_packing_cd, .needs_lp = true},
};

const ps_menu ps_routings = PS_MENU("routing", routings);

bool ps_routing_needs_lp(const ps_routing *routing)
{
    return routing->needs_lp;
}

bool ps_routing_is_random(const ps_routing *routing)
{
    return routing->is_random;
}

static ps_status pack(const ps_routing *routing, ps_packing *packing, ps_traffic *routes)
{
    const ps_traffic *traffic = packing->traffic;
    PS_NEW(&packing->scratch, packing->first_share, traffic->demands.count);
    PS_NEW(&packing->scratch, packing->work, packing->network->link_count);
    PS_TRY(ps_arena_check(&packing->scratch, packing->context));
    memset(packing->first_share, 0xff, traffic->demands.count * sizeof *packing->first_share);
    if (!routing->needs_lp)
        PS_TRY(ps_flow_init(&packing->quickest, packing->network, traffic,
                            packing->lp->options.limit, packing->context));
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
                   uint64_t seed, ps_routes *routes, ps_arena *arena, ps_context *context)
{
    ps_packing packing = {.lp = lp,
                          .network = lp->flow.network,
                          .traffic = traffic,
                          .seed = seed,
                          .arena = arena,
                          .context = context};
    ps_status status = pack(routing, &packing, &routes->traffic);
    routes->cd_lower_bound = packing.cd_lower_bound;
    ps_flow_free(&packing.quickest);
    ps_arena_free(&packing.scratch);
    return status;
}
