#include "route/packing.h"

#include <string.h>

static ps_status new_share(ps_packing *packing, size_t demand, const uint32_t *links, uint32_t hops,
                           bool copy)
{
    ps_share fresh = {links, hops, (uint32_t)demand, packing->first_share[demand], false, 0};
    if (copy) {
        void *kept = ps_alloc(packing->arena, hops, sizeof *links);
        fresh.links = kept ? memcpy(kept, links, hops * sizeof *links) : NULL;
    }
    if (!fresh.links || packing->shares.count == PS_NONE ||
        !PS_PUSH(&packing->scratch, packing->shares, fresh))
        return ps_out_of_memory(packing->context);
    packing->first_share[demand] = (uint32_t)packing->shares.count - 1;
    return PS_OK;
}

ps_status ps_packing_share(ps_packing *packing, size_t demand, const uint32_t *links, uint32_t hops,
                           bool copy, uint32_t *share)
{
    for (*share = packing->first_share[demand]; *share != PS_NONE;) {
        const ps_share *known = &packing->shares.items[*share];
        if (known->hops == hops && memcmp(known->links, links, hops * sizeof *links) == 0)
            return PS_OK;
        *share = known->sibling;
    }
    *share = (uint32_t)packing->shares.count;
    return new_share(packing, demand, links, hops, copy);
}

ps_status ps_packing_put(ps_packing *packing, size_t demand, const uint32_t *links, uint32_t hops,
                         int64_t packets)
{
    PS_TRY(new_share(packing, demand, links, hops, true));
    ps_packing_add(packing, packing->first_share[demand], packets);
    return PS_OK;
}

ps_status ps_packing_put_quickest(ps_packing *packing, size_t demand, int64_t packets)
{
    const ps_path *path = packing->quickest.commodities[demand].paths;
    return ps_packing_put(packing, demand, path->links, path->hops, packets);
}

/* Both lists are in order of pair, and a share needs of its demand only the ends. */
ps_status ps_packing_put_routes(ps_packing *packing, const ps_traffic *routes)
{
    const ps_demand *demands = packing->traffic->demands.items;
    for (size_t i = 0, demand = 0; i < routes->demands.count; i++) {
        const ps_demand *route = &routes->demands.items[i];
        while (demands[demand].source != route->source ||
               demands[demand].destination != route->destination)
            demand++;
        PS_TRY(ps_packing_put(packing, demand, route->links, route->hops, route->packets));
    }
    return PS_OK;
}

void ps_packing_add(ps_packing *packing, uint32_t share, int64_t packets)
{
    ps_share *chosen = &packing->shares.items[share];
    chosen->packets += packets;
    for (uint32_t k = 0; k < chosen->hops; k++) {
        uint32_t e = chosen->links[k];
        packing->work[e] =
            ps_narrow(packing->work[e] + (ps_wide)packets * packing->network->links[e].service);
    }
}

static ps_status pack(const ps_packer *packer, ps_packing *packing, ps_traffic *routes)
{
    const ps_traffic *traffic = packing->traffic;
    PS_NEW(&packing->scratch, packing->first_share, traffic->demands.count);
    PS_NEW(&packing->scratch, packing->work, packing->network->link_count);
    PS_TRY(ps_arena_check(&packing->scratch, packing->context));
    memset(packing->first_share, 0xff, traffic->demands.count * sizeof *packing->first_share);
    if (!packer->needs_lp)
        PS_TRY(ps_flow_init(&packing->quickest, packing->network, traffic,
                            packing->lp->options.limit, packing->context));
    PS_TRY(packer->pack(packing));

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

ps_status ps_pack_routes(const ps_packer *packer, const ps_lp *lp, const ps_traffic *traffic,
                         uint64_t seed, ps_routes *routes, ps_arena *arena, ps_context *context)
{
    ps_packing packing = {.lp = lp,
                          .network = lp->flow.network,
                          .traffic = traffic,
                          .seed = seed,
                          .arena = arena,
                          .context = context};
    ps_status status = pack(packer, &packing, &routes->traffic);
    routes->cd_lower_bound = packing.cd_lower_bound;
    ps_flow_free(&packing.quickest);
    ps_arena_free(&packing.scratch);
    return status;
}
