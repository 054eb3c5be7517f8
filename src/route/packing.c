/* Keeps a packing's paths and link loads, and turns a filled packing into routes. */
#include "route/packing.h"

#include "route/weights.h"

#include <string.h>

/* Adds a path without packets at the front of the demand's list. */
static ps_status add_path(ps_packing *packing, size_t demand, const uint32_t *links, uint32_t hops,
                          bool copy_links)
{
    ps_packed_path path = {.links = links,
                           .hops = hops,
                           .demand = (uint32_t)demand,
                           .next = packing->first_path[demand]};
    if (copy_links) {
        void *kept = ps_alloc(packing->arena, hops, sizeof *links);
        path.links = kept ? memcpy(kept, links, hops * sizeof *links) : NULL;
    }
    if (!path.links || packing->paths.count == PS_NONE ||
        !PS_PUSH(&packing->scratch, packing->paths, path))
        return ps_out_of_memory(packing->context);
    packing->first_path[demand] = (uint32_t)packing->paths.count - 1;
    return PS_OK;
}

ps_status ps_packing_find_or_add(ps_packing *packing, size_t demand, const uint32_t *links,
                                 uint32_t hops, bool copy_links, uint32_t *index)
{
    for (*index = packing->first_path[demand]; *index != PS_NONE;) {
        const ps_packed_path *known = &packing->paths.items[*index];
        if (known->hops == hops && memcmp(known->links, links, hops * sizeof *links) == 0)
            return PS_OK;
        *index = known->next;
    }
    *index = (uint32_t)packing->paths.count;
    return add_path(packing, demand, links, hops, copy_links);
}

ps_status ps_packing_put(ps_packing *packing, size_t demand, const uint32_t *links, uint32_t hops,
                         int64_t packets)
{
    PS_TRY(add_path(packing, demand, links, hops, true));
    ps_packing_add_packets(packing, packing->first_path[demand], packets);
    return PS_OK;
}

ps_status ps_packing_put_quickest(ps_packing *packing, size_t demand, int64_t packets)
{
    const ps_path *path = packing->quickest.commodities[demand].paths;
    return ps_packing_put(packing, demand, path->rows, path->hops, packets);
}

/* The routes and the demands are both in order of source and destination. A route goes to the first
 * demand of its pair, which is enough because only the demand's ends are read afterwards. */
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

void ps_packing_add_packets(ps_packing *packing, uint32_t index, int64_t packets)
{
    ps_packed_path *path = &packing->paths.items[index];
    path->packets += packets;
    for (uint32_t k = 0; k < path->hops; k++) {
        uint32_t e = path->links[k];
        packing->load[e] =
            ps_narrow(packing->load[e] + (ps_wide)packets * packing->network->links[e].service);
    }
}

static ps_status find_quickest(const ps_packer *packer, ps_packing *packing)
{
    const ps_lp_options *options = &packing->lp->options;
    ps_flow *flow = &packing->quickest;
    PS_TRY(ps_flow_init_empty(flow, packing->network, packing->traffic, NULL, packing->context));
    if (packer->takes_weights && options->weight)
        PS_TRY(ps_read_weights(packing->network, options->weight, flow->length, packing->context));
    return ps_flow_take_shortest(flow, options->limit);
}

static ps_status pack(const ps_packer *packer, ps_packing *packing, ps_traffic *routes)
{
    const ps_traffic *traffic = packing->traffic;
    PS_NEW(&packing->scratch, packing->first_path, traffic->demands.count);
    PS_NEW(&packing->scratch, packing->load, packing->network->link_count);
    PS_TRY(ps_arena_check(&packing->scratch, packing->context));
    /* Bytes of 0xff make PS_NONE. */
    memset(packing->first_path, 0xff, traffic->demands.count * sizeof *packing->first_path);
    if (!packer->needs_lp)
        PS_TRY(find_quickest(packer, packing));
    PS_TRY(packer->pack(packing));

    *routes = (ps_traffic){0};
    if (!PS_RESERVE(packing->arena, routes->demands, packing->paths.count))
        return ps_out_of_memory(packing->context);
    for (size_t i = 0; i < packing->paths.count; i++) {
        const ps_packed_path *path = &packing->paths.items[i];
        const ps_demand *demand = &traffic->demands.items[path->demand];
        routes->demands.items[routes->demands.count++] = (ps_demand){
            demand->source, demand->destination, path->packets, path->links, path->hops};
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
                          .is_unsplit = packer->is_unsplit,
                          .arena = arena,
                          .context = context};
    ps_status status = pack(packer, &packing, &routes->traffic);
    routes->cd_lower_bound = packing.cd_lower_bound;
    ps_flow_free(&packing.quickest);
    ps_arena_free(&packing.scratch);
    return status;
}
