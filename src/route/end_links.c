/* A lower bound on the makespan from the links at one node.
 *
 * Take the packets that start at a node and need at least q ticks to arrive. To end by a horizon H,
 * each must start on one of the node's links by H - q, so a link of service s has H - q + s ticks
 * for them. The same holds for the packets that end at a node, with time reversed. The best node
 * and q give the bound. The flow LP misses it where many links are equally full, since its prices
 * are then spread over all of them. */
#include "base/heap.h"
#include "route/lp_solution.h"

#include <assert.h>

/* What a packet pays on any of the links is their services' least common multiple, up to this. */
static const int64_t HIGHEST_FARE = INT64_C(1) << 32;

/* The packets of one node, at one of their ends, that need at least so much time. */
typedef struct {
    const ps_adjacency *links;
    uint32_t node;
    int64_t fare;
    ps_time least_time, bound;
} node_cut;

static ps_time service_at(const ps_network *network, const node_cut *c, uint32_t arc)
{
    ps_time service = network->links[c->links->arcs[arc].link].service;
    assert(service > 0);
    return service;
}

static int64_t fare_of(const ps_network *network, const node_cut *c)
{
    int64_t fare = 1;
    for (uint32_t a = c->links->first[c->node]; a < c->links->first[c->node + 1]; a++) {
        ps_time service = service_at(network, c, a);
        fare = ps_min(HIGHEST_FARE, ps_multiply(fare / ps_max(1, ps_gcd(fare, service)), service));
    }
    return fare;
}

/* `demands` are the node's, the farthest first. Each link has the length fare / service, rounded
 * up, in each of its ticks. */
static void try_node(const ps_lp *lp, const ps_traffic *traffic, node_cut c,
                     const ps_entry *demands, size_t count, node_cut *best)
{
    const ps_network *network = lp->flow.network;
    ps_wide lengths = 0, unpaid = 0; /* in one tick; in the first service of each link */
    c.fare = fare_of(network, &c);
    for (uint32_t a = c.links->first[c.node]; a < c.links->first[c.node + 1]; a++) {
        ps_time service = service_at(network, &c, a);
        lengths += ps_divide_up(c.fare, service);
        unpaid += (ps_wide)ps_divide_up(c.fare, service) * service;
    }
    for (const ps_entry *d = demands; d < demands + count && lengths > 0; d++) {
        unpaid -= (ps_wide)traffic->demands.items[d->item].packets * c.fare;
        c.least_time = -d->key;
        c.bound = unpaid < 0 ? ps_add(c.least_time, ps_divide_up(-unpaid, lengths)) : 0;
        *best = c.bound > best->bound && c.bound < PS_OVERFLOW - 2 ? c : *best;
    }
}

/* `order` has room for the demands. */
static void try_all_nodes(const ps_lp *lp, const ps_traffic *traffic, const ps_adjacency *links,
                          ps_entry *order, node_cut *best)
{
    const ps_demand *demands = traffic->demands.items;
    size_t count = traffic->demands.count;
    bool is_out = links == &lp->flow.network->out;
    for (uint32_t i = 0; i < count; i++)
        order[i] = (ps_entry){is_out ? demands[i].source : demands[i].destination, i};
    ps_sort_entries(order, count);
    for (size_t first = 0, end = 0; first < count; first = end) {
        node_cut c = {links, .node = (uint32_t)order[first].key};
        for (; end < count && order[end].key == c.node; end++)
            order[end].key = -lp->quickest[order[end].item];
        ps_sort_entries(order + first, end - first);
        try_node(lp, traffic, c, order + first, end - first, best);
    }
}

static ps_status write_proof(const ps_network *network, const node_cut *c, ps_proof *proof,
                             ps_arena *arena, ps_context *context)
{
    *proof = (ps_proof){.bound = c->bound};
    for (uint32_t a = c->links->first[c->node]; a < c->links->first[c->node + 1]; a++) {
        uint32_t e = c->links->arcs[a].link;
        const ps_link *link = &network->links[e];
        ps_time first = c->links == &network->out ? 0 : c->least_time - ps_link_time(link);
        ps_stretch ticks = {e, ps_max(0, first),
                            ps_min(first + c->bound - c->least_time + link->service, c->bound) - 2,
                            ps_divide_up(c->fare, service_at(network, c, a))};
        if (ticks.first <= ticks.last && !PS_PUSH(arena, proof->stretches, ticks))
            return ps_out_of_memory(context);
    }
    return PS_OK;
}

ps_status ps_lp_bound_end_links(const ps_lp *lp, const ps_traffic *traffic, ps_bounds *bounds,
                                ps_arena *arena, ps_context *context)
{
    const ps_network *network = lp->flow.network;
    node_cut best = {.bound = bounds->lower_bound};
    ps_entry *order;
    if (!PS_NEW(arena, order, traffic->demands.count))
        return ps_out_of_memory(context);
    try_all_nodes(lp, traffic, &network->out, order, &best);
    try_all_nodes(lp, traffic, &network->in, order, &best);
    ps_release(arena, order);
    if (!best.links)
        return PS_OK;
    bounds->lower_bound = best.bound;
    return write_proof(network, &best, &bounds->proof, arena, context);
}
