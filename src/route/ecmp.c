/* Equal-cost multipath (ECMP): at each node, a pair's packets split evenly over the next hops, the
 * links that lie on a quickest path, or on one of the least IGP weight. The remainder of the
 * division goes to the next hops in round robin, which carries on from pair to pair. Each node
 * starts its round robin at a hash of its number, or else the like switches of a fabric would all
 * choose the same next switch.
 *
 * A mesh has exponentially many quickest paths. So the split is computed as a flow on links, which
 * is then decomposed into at most as many paths as links, with the same loads. The packets of a
 * path that exceeds the limit on hops take the pair's quickest allowed path instead. */
#include "route/packing.h"

#include "base/heap.h"
#include "base/random.h"

#include <string.h>

typedef struct {
    ps_packing *packing;
    const ps_network *network;
    ps_tree tree;          /* distances to the destination */
    int64_t *held;         /* by node: packets that are yet to be split */
    int64_t *link_flow;    /* by link: packets that are yet to get a path */
    uint64_t *round_robin; /* by node: the position of its round robin */
    ps_entry *heap;        /* the nodes that hold packets, the farthest first */
    uint32_t *path;
} ecmp_router;

static bool is_next_hop(const ecmp_router *r, uint32_t node, struct ps_arc arc)
{
    return ps_tree_passes(&r->tree, arc.node) &&
           r->tree.distance[arc.node] + r->packing->quickest.length[arc.link] ==
               r->tree.distance[node];
}

static void pass_packets(ecmp_router *r, uint32_t node, int64_t packets, size_t *queued)
{
    if (r->held[node] == 0 && packets > 0) {
        ps_entry entry = {-(int64_t)r->tree.distance[node], node};
        ps_heap_push(r->heap, *queued, entry, NULL);
        (*queued)++;
    }
    r->held[node] += packets;
}

/* Sets `link_flow` to the demand's flow. Nodes are taken farthest first, so each has received all
 * its packets before it splits them. */
static void split_demand(ecmp_router *r, const ps_demand *demand)
{
    const ps_adjacency *out = &r->network->out;
    size_t queued = 0;
    pass_packets(r, demand->source, demand->packets, &queued);
    while (queued > 0) {
        uint32_t node = ps_heap_pop(r->heap, queued, NULL).item;
        queued--;
        uint64_t packets = (uint64_t)r->held[node], next_hops = 0;
        r->held[node] = 0;
        for (uint32_t a = out->first[node]; a < out->first[node + 1]; a++)
            next_hops += is_next_hop(r, node, out->arcs[a]);
        if (next_hops == 0) /* the destination */
            continue;
        /* Modulo `next_hops`, `rank` is a link's place in the round robin, from 0. */
        uint64_t rank = next_hops - r->round_robin[node] % next_hops;
        for (uint32_t a = out->first[node]; a < out->first[node + 1]; a++) {
            if (is_next_hop(r, node, out->arcs[a])) {
                bool gets_extra = rank % next_hops < packets % next_hops;
                int64_t share = (int64_t)(packets / next_hops + gets_extra);
                rank++;
                r->link_flow[out->arcs[a].link] = share;
                pass_packets(r, out->arcs[a].node, share, &queued);
            }
        }
        r->round_robin[node] += packets % next_hops;
    }
}

/* Takes one path of demand `i` out of `link_flow`, by following the fullest link from each node,
 * and subtracts that path's packets from `*left`. */
static ps_status extract_path(ecmp_router *r, size_t i, int64_t *left)
{
    const ps_demand *demand = &r->packing->traffic->demands.items[i];
    const ps_adjacency *out = &r->network->out;
    uint32_t hops = 0, max_hops = r->packing->lp->options.limit.hops;
    int64_t packets = *left;
    for (uint32_t node = demand->source; node != demand->destination;) {
        struct ps_arc fullest = out->arcs[out->first[node]];
        for (uint32_t a = out->first[node]; a < out->first[node + 1]; a++)
            fullest = r->link_flow[out->arcs[a].link] > r->link_flow[fullest.link] ? out->arcs[a]
                                                                                   : fullest;
        packets = ps_min(packets, r->link_flow[fullest.link]);
        r->path[hops++] = fullest.link;
        node = fullest.node;
    }
    for (uint32_t k = 0; k < hops; k++)
        r->link_flow[r->path[k]] -= packets;
    *left -= packets;
    if (max_hops > 0 && hops > max_hops)
        return ps_packing_put_quickest(r->packing, i, packets);
    return ps_packing_put(r->packing, i, r->path, hops, packets);
}

/* Routes the demands to one destination, which form a list from `i` by way of `next`. */
static ps_status route_to(ecmp_router *r, uint32_t i, const uint32_t *next)
{
    const ps_demand *demands = r->packing->traffic->demands.items;
    ps_tree_reset(&r->tree);
    ps_tree_add_root(&r->tree, demands[i].destination);
    if (!ps_tree_grow(&r->tree, r->packing->quickest.length))
        return ps_out_of_memory(r->packing->context);
    for (; i != PS_NONE; i = next[i]) {
        int64_t left = demands[i].links ? 0 : demands[i].packets;
        if (demands[i].links)
            PS_TRY(ps_packing_put_quickest(r->packing, i, demands[i].packets));
        else
            split_demand(r, &demands[i]);
        while (left > 0)
            PS_TRY(extract_path(r, i, &left));
    }
    return PS_OK;
}

static ps_status route_all(ecmp_router *r)
{
    ps_packing *packing = r->packing;
    const ps_traffic *traffic = packing->traffic;
    uint32_t nodes = r->network->node_count, *first, *next;
    PS_NEW(&packing->scratch, r->held, nodes);
    PS_NEW(&packing->scratch, r->link_flow, r->network->link_count);
    PS_NEW(&packing->scratch, r->round_robin, nodes);
    PS_NEW(&packing->scratch, r->heap, nodes);
    PS_NEW(&packing->scratch, r->path, nodes);
    PS_NEW(&packing->scratch, first, nodes);
    PS_NEW(&packing->scratch, next, traffic->demands.count);
    PS_TRY(ps_arena_check(&packing->scratch, packing->context));
    PS_TRY(ps_tree_init(&r->tree, r->network, 0, packing->context));
    r->tree.adjacency = &r->network->in;
    for (uint32_t node = 0; node < nodes; node++)
        r->round_robin[node] = ps_mix(node + 1) >> 32;

    /* Link the demands into a list per destination. Bytes of 0xff make PS_NONE. */
    memset(first, 0xff, nodes * sizeof *first);
    for (uint32_t i = (uint32_t)traffic->demands.count; i-- > 0;) {
        next[i] = first[traffic->demands.items[i].destination];
        first[traffic->demands.items[i].destination] = i;
    }
    for (uint32_t node = 0; node < nodes; node++) {
        PS_TRY(ps_progress(packing->context, "choosing paths", (double)node / nodes));
        if (first[node] != PS_NONE)
            PS_TRY(route_to(r, first[node], next));
    }
    return PS_OK;
}

ps_status ps_packing_ecmp(ps_packing *packing)
{
    ecmp_router r = {.packing = packing, .network = packing->network};
    ps_status status = route_all(&r);
    ps_tree_free(&r.tree);
    return status;
}
