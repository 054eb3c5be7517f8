/* The flow LP with hosts folded into their switches.
 *
 * A node *hangs on* another if its only link out and its only link in both join it to that one. No
 * simple path passes through such a node, and its own packets have no choice of their first or last
 * link. So the smaller LP has one demand for all the pairs under two switches, and one with a fixed
 * path for each link of a host. Lifting deals each demand's paths out to its pairs in turn, so that
 * it splits no more pairs than it has paths. */
#include "route/reduce.h"

/* Folding must take away at least one demand in this many. */
enum { LEAST_GAIN = 4 };

/* A path's flow that is less than this share of a pair's is rounding error. */
static const double NEGLIGIBLE_SHARE = 1e-9;

static bool has_one_arc(const ps_adjacency *adjacency, uint32_t node)
{
    return adjacency->first[node + 1] - adjacency->first[node] == 1;
}

/* The node's one arc out or in, if it hangs on another; or NULL. Of two nodes that are joined only
 * to each other, neither does. */
static const struct ps_arc *host_arc(const ps_network *network, const ps_adjacency *adjacency,
                                     uint32_t node)
{
    if (!has_one_arc(&network->out, node) || !has_one_arc(&network->in, node))
        return NULL;
    uint32_t other = network->out.arcs[network->out.first[node]].node;
    if (network->in.arcs[network->in.first[node]].node != other ||
        has_one_arc(&network->out, other) || !ps_relays(network, other))
        return NULL;
    return &adjacency->arcs[adjacency->first[node]];
}

/* A demand's path is a link up, a path between two switches, and a link down. Any may be absent. */
typedef struct {
    const struct ps_arc *up, *down;
    ps_demand middle;
} folded_demand;

static folded_demand fold(const ps_network *network, const ps_demand *demand)
{
    folded_demand f = {host_arc(network, &network->out, demand->source),
                       host_arc(network, &network->in, demand->destination), *demand};
    f.middle.source = f.up ? f.up->node : demand->source;
    f.middle.destination = f.down ? f.down->node : demand->destination;
    return f;
}

/* Gives a demand some flow on a path between its switches, which may be NULL for none. `links` has
 * room for a path. */
static bool add_path(ps_flow *flow, size_t demand, const folded_demand *f, const ps_path *middle,
                     double amount, uint32_t *links)
{
    uint32_t hops = 0;
    if (f->up)
        links[hops++] = f->up->link;
    for (uint32_t k = 0; middle && k < middle->hops; k++)
        links[hops++] = middle->rows[k];
    if (f->down)
        links[hops++] = f->down->link;
    ps_path *path = ps_path_add(flow, &flow->commodities[demand].paths, links, hops);
    if (path)
        path->flow = amount;
    flow->work += hops;
    return path != NULL;
}

/* Takes the demand's amount from the front of its switches' paths. The last of those never runs
 * out. Their flows are counted in the same unit as the amount. */
static bool deal_paths(ps_flow *flow, size_t demand, const folded_demand *f, ps_path **paths,
                       uint32_t *links)
{
    double left = flow->commodities[demand].amount, noise = NEGLIGIBLE_SHARE * left;
    while (*paths && (*paths)->next && (*paths)->flow < left - noise) {
        if ((*paths)->flow > noise) {
            if (!add_path(flow, demand, f, *paths, (*paths)->flow, links))
                return false;
            left -= (*paths)->flow;
        }
        ps_path_drop(paths);
    }
    if (*paths)
        (*paths)->flow -= left;
    return add_path(flow, demand, f, *paths, left, links);
}

static ps_status lift(ps_reduction *reduction, ps_lp *reduced, ps_lp *whole)
{
    ps_flow *flow = &whole->flow;
    const ps_network *network = flow->network;
    uint32_t *links;
    if (!PS_NEW(&reduction->arena, links, network->node_count))
        return ps_out_of_memory(flow->context);

    /* Amounts are shares of all packets, and the smaller LP counts a packet once for each part. */
    double scale =
        (double)ps_traffic_packets(&reduction->traffic) / (double)ps_traffic_packets(flow->traffic);
    for (size_t i = 0; i < reduced->flow.count; i++)
        for (ps_path *path = reduced->flow.commodities[i].paths; path; path = path->next)
            path->flow *= scale;

    for (size_t i = 0; i < flow->count; i++) {
        folded_demand f = fold(network, &flow->traffic->demands.items[i]);
        ps_path *no_paths = NULL, **paths = &no_paths;
        if (f.middle.source != f.middle.destination) {
            size_t middle = (size_t)(ps_traffic_find(&reduction->traffic, &f.middle) -
                                     reduction->traffic.demands.items);
            paths = &reduced->flow.commodities[middle].paths;
            flow->commodities[i].distance = reduced->flow.commodities[middle].distance;
            whole->quickest[i] = reduced->quickest[middle];
        }
        const struct ps_arc *ends[] = {f.up, f.down};
        for (size_t end = 0; end < 2; end++) {
            if (ends[end]) {
                flow->commodities[i].distance += reduced->flow.length[ends[end]->link];
                whole->quickest[i] += ps_link_time(&network->links[ends[end]->link]);
            }
        }
        PS_TRY(ps_check_cancelled(flow->context));
        if (!deal_paths(flow, i, &f, paths, links))
            return ps_out_of_memory(flow->context);
    }
    return PS_OK;
}

/* Adds packets to the demand of this key, which is `demand` if it is new. False when memory runs
 * out. */
static bool add_packets(ps_reduction *reduction, ps_map *places, uint64_t key, ps_demand demand)
{
    uint64_t *place = ps_map_put(&reduction->arena, places, key); /* counted from 1 */
    if (place && *place > 0) {
        reduction->traffic.demands.items[*place - 1].packets += demand.packets;
        return true;
    }
    if (!place || !PS_PUSH(&reduction->arena, reduction->traffic.demands, demand))
        return false;
    *place = reduction->traffic.demands.count;
    return true;
}

static bool add_host_link(ps_reduction *reduction, ps_map *places, const ps_network *network,
                          const struct ps_arc *arc, int64_t packets)
{
    if (!arc)
        return true;
    const ps_link *link = &network->links[arc->link];
    return add_packets(reduction, places, (uint64_t)link->from << 32 | link->to,
                       (ps_demand){link->from, link->to, packets, &arc->link, 1});
}

ps_status ps_reduce_by_folding(const ps_network *network, const ps_traffic *traffic,
                               ps_reduction *reduction, ps_context *context)
{
    uint32_t hosts = 0;
    for (uint32_t v = 0; v < network->node_count; v++)
        hosts += host_arc(network, &network->out, v) != NULL;
    if (hosts == 0 || ps_multiply(ps_traffic_packets(traffic), 3) == PS_OVERFLOW)
        return PS_OK;

    ps_map places = {0};
    for (size_t i = 0; i < traffic->demands.count; i++) {
        folded_demand f = fold(network, &traffic->demands.items[i]);
        uint64_t pair = (uint64_t)f.middle.source << 32 | f.middle.destination;
        if (!add_host_link(reduction, &places, network, f.up, f.middle.packets) ||
            !add_host_link(reduction, &places, network, f.down, f.middle.packets) ||
            (f.middle.source != f.middle.destination &&
             !add_packets(reduction, &places, pair, f.middle)))
            return ps_out_of_memory(context);
    }
    size_t count = traffic->demands.count;
    if (reduction->traffic.demands.count <= count - count / LEAST_GAIN)
        reduction->lift = lift;
    return reduction->lift ? ps_traffic_settle(&reduction->traffic, context) : PS_OK;
}
