/* The table of routings. Under every routing, a demand that has a fixed path keeps it. */
#include "model/failure.h"
#include "route/packing.h"

struct ps_routing {
    ps_choice choice;
    ps_packer packer;
    bool is_random;
    bool (*suits)(const ps_network *network); /* NULL if any network does */
};

static ps_status pack_shortest(ps_packing *packing)
{
    for (size_t i = 0; i < packing->traffic->demands.count; i++)
        PS_TRY(ps_packing_put_quickest(packing, i, packing->traffic->demands.items[i].packets));
    return PS_OK;
}

static const ps_routing routings[] = {
    {{"lp", "least congestion, by the flow LP"}, .packer = {ps_packing_round_lp, .needs_lp = true}},
    {{"shortest", "one quickest path per pair"}, .packer = {pack_shortest, .takes_weights = true}},
    {{"ecmp", "quickest paths, split evenly at each node"},
     .packer = {ps_packing_ecmp, .takes_weights = true}},
    {{"valiant", "by way of a random host"}, .packer.pack = ps_packing_valiant, .is_random = true},
    {{"lp-cd", "least congestion plus dilation"},
     .packer = {ps_packing_congestion_dilation, .needs_lp = true}},
    {{"dimension-order", "one coordinate at a time, on a grid or a butterfly"},
     .packer.pack = ps_packing_dimension_order,
     .suits = ps_has_dimension_order},
};

const ps_menu ps_routings = PS_MENU("routing", routings);

bool ps_routing_needs_lp(const ps_routing *routing)
{
    return routing->packer.needs_lp;
}

bool ps_routing_is_random(const ps_routing *routing)
{
    return routing->is_random;
}

bool ps_routing_takes_weights(const ps_routing *routing)
{
    return routing->packer.takes_weights;
}

bool ps_routing_is_general(const ps_routing *routing)
{
    return !routing->suits;
}

bool ps_routing_suits(const ps_routing *routing, const ps_network *network)
{
    return !routing->suits || routing->suits(network);
}

ps_status ps_route(const ps_routing *routing, const ps_lp *lp, const ps_traffic *traffic,
                   uint64_t seed, ps_routes *routes, ps_arena *arena, ps_context *context)
{
    PS_TRY(ps_pack_routes(&routing->packer, lp, traffic, seed, routes, arena, context));
    /* A routing that follows a rule, and does not search, may lead through a host. */
    return routing->suits ? ps_check_paths_work(lp->flow.network, &routes->traffic, context)
                          : PS_OK;
}

ps_status ps_route_unsplit(const ps_lp *lp, const ps_traffic *traffic, ps_routes *routes,
                           ps_arena *arena, ps_context *context)
{
    static const ps_packer packer = {ps_packing_round_lp, .needs_lp = true, .is_unsplit = true};
    ps_traffic singles;
    PS_TRY(ps_traffic_multiply(traffic, 1, &singles, arena, context));
    for (size_t i = 0; i < singles.demands.count; i++)
        singles.demands.items[i].packets = 1;
    PS_TRY(ps_pack_routes(&packer, lp, &singles, 0, routes, arena, context));
    for (size_t i = 0; i < traffic->demands.count; i++)
        routes->traffic.demands.items[i].packets = traffic->demands.items[i].packets;
    return PS_OK;
}
