/* Equal-cost multipath: at each node, a pair's packets split evenly over the links that lie on a
 * quickest path. Those that are left over go to the links in turn, and the turn carries on from
 * pair to pair.
 *
 * A mesh has exponentially many quickest paths. So the split is made on links, and then cut into
 * paths: no more of them than links, with the same loads. */
#include "route/packing.h"

#include "base/heap.h"

#include <string.h>

typedef struct {
    ps_packing *packing;
    const ps_network *network;
    ps_tree tree;     /* distances to the destination */
    int64_t *held;    /* by node: packets that are yet to be split */
    int64_t *carried; /* by link: packets that are yet to get a path */
    uint64_t *turns;  /* by node */
    ps_entry *heap;   /* the nodes that hold packets, the farthest first */
    uint32_t *path;
} splitter;

static bool is_next_hop(const splitter *s, uint32_t node, struct ps_arc arc)
{
    return s->tree.distance[arc.node] + s->packing->quickest.time[arc.link] ==
           s->tree.distance[node];
}

static void hand_to(splitter *s, uint32_t node, int64_t packets, size_t *queued)
{
    if (s->held[node] == 0 && packets > 0)
        ps_heap_push(s->heap, (*queued)++, (ps_entry){-(int64_t)s->tree.distance[node], node},
                     NULL);
    s->held[node] += packets;
}

static void split(splitter *s, const ps_demand *demand)
{
    const ps_adjacency *out = &s->network->out;
    size_t queued = 0;
    hand_to(s, demand->source, demand->packets, &queued);
    while (queued > 0) {
        uint32_t node = ps_heap_pop(s->heap, queued--, NULL).item;
        uint64_t packets = (uint64_t)s->held[node], ways = 0;
        s->held[node] = 0;
        for (uint32_t a = out->first[node]; a < out->first[node + 1]; a++)
            ways += is_next_hop(s, node, out->arcs[a]);
        if (ways == 0) /* the destination */
            continue;
        uint64_t place = ways - s->turns[node] % ways;
        for (uint32_t a = out->first[node]; a < out->first[node + 1]; a++) {
            if (is_next_hop(s, node, out->arcs[a])) {
                int64_t share = (int64_t)(packets / ways + (place++ % ways < packets % ways));
                s->carried[out->arcs[a].link] = share;
                hand_to(s, out->arcs[a].node, share, &queued);
            }
        }
        s->turns[node] += packets % ways;
    }
}

/* Follows the fullest link from each node. */
static ps_status cut_path(splitter *s, size_t i, int64_t *left)
{
    const ps_demand *demand = &s->packing->traffic->demands.items[i];
    const ps_adjacency *out = &s->network->out;
    uint32_t hops = 0, max_hops = s->packing->lp->options.limit.hops;
    int64_t packets = *left;
    for (uint32_t node = demand->source; node != demand->destination;) {
        struct ps_arc fullest = out->arcs[out->first[node]];
        for (uint32_t a = out->first[node]; a < out->first[node + 1]; a++)
            fullest =
                s->carried[out->arcs[a].link] > s->carried[fullest.link] ? out->arcs[a] : fullest;
        packets = ps_min(packets, s->carried[fullest.link]);
        s->path[hops++] = fullest.link;
        node = fullest.node;
    }
    for (uint32_t k = 0; k < hops; k++)
        s->carried[s->path[k]] -= packets;
    *left -= packets;
    if (max_hops > 0 && hops > max_hops)
        return ps_packing_put_quickest(s->packing, i, packets);
    return ps_packing_put(s->packing, i, s->path, hops, packets);
}

/* `next` chains the destination's demands, from `i` on. */
static ps_status route_to(splitter *s, uint32_t i, const uint32_t *next)
{
    const ps_demand *demands = s->packing->traffic->demands.items;
    ps_tree_reset(&s->tree);
    ps_tree_add_root(&s->tree, demands[i].destination);
    if (!ps_tree_grow(&s->tree, s->packing->quickest.time))
        return ps_out_of_memory(s->packing->context);
    for (; i != PS_NONE; i = next[i]) {
        int64_t left = demands[i].links ? 0 : demands[i].packets;
        if (demands[i].links)
            PS_TRY(ps_packing_put_quickest(s->packing, i, demands[i].packets));
        else
            split(s, &demands[i]);
        while (left > 0)
            PS_TRY(cut_path(s, i, &left));
    }
    return PS_OK;
}

static ps_status route_all(splitter *s)
{
    ps_packing *packing = s->packing;
    const ps_traffic *traffic = packing->traffic;
    uint32_t nodes = s->network->node_count, *first, *next;
    PS_NEW(&packing->scratch, s->held, nodes);
    PS_NEW(&packing->scratch, s->carried, s->network->link_count);
    PS_NEW(&packing->scratch, s->turns, nodes);
    PS_NEW(&packing->scratch, s->heap, nodes);
    PS_NEW(&packing->scratch, s->path, nodes);
    PS_NEW(&packing->scratch, first, nodes);
    PS_NEW(&packing->scratch, next, traffic->demands.count);
    PS_TRY(ps_arena_check(&packing->scratch, packing->context));
    PS_TRY(ps_tree_init(&s->tree, s->network, 0, packing->context));
    s->tree.adjacency = &s->network->in;

    memset(first, 0xff, nodes * sizeof *first);
    for (uint32_t i = (uint32_t)traffic->demands.count; i-- > 0;) {
        next[i] = first[traffic->demands.items[i].destination];
        first[traffic->demands.items[i].destination] = i;
    }
    for (uint32_t node = 0; node < nodes; node++) {
        PS_TRY(ps_progress(packing->context, "choosing paths", (double)node / nodes));
        if (first[node] != PS_NONE)
            PS_TRY(route_to(s, first[node], next));
    }
    return PS_OK;
}

ps_status ps_packing_ecmp(ps_packing *packing)
{
    splitter s = {.packing = packing, .network = packing->network};
    ps_status status = route_all(&s);
    ps_tree_free(&s.tree);
    return status;
}
