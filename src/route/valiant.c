/* Valiant's routing (1982): each packet takes a quickest path to a random intermediate host, and a
 * quickest path from there to its destination. Paths are simple here, so if the two legs cross, the
 * loop between them is left out. If there is no path by way of the host, or it exceeds the limit on
 * hops, the packet takes its pair's quickest allowed path instead.
 *
 * The hosts are put in a random cyclic order. Each demand deals its packets to them in that order,
 * from a random start. So each packet's host is uniformly distributed, and the work does not grow
 * with the number of packets.
 *
 * Where a leg has several quickest paths, the packets split evenly at each node. Those of one
 * demand and one host stay together, so the links take turns. Each keeps an account of the packets
 * that it is owed, which carries over from host to host. */
#include "route/packing.h"

#include "base/random.h"

#include <inttypes.h>
#include <math.h>

enum { MOST_PATHS = 5000000 };

/* The quickest paths to the present intermediate host, or those from it. Either leg is walked from
 * its far end to the host, so the second is walked against the direction of its links. */
typedef struct {
    ps_tree tree;               /* distances from the host */
    const ps_adjacency *onward; /* the arcs that a walk may take */
    ps_adjacency nearer;        /* those of them that lie on a quickest path */
    double *owed;               /* by link: its even share of the packets so far, less its own */
    struct ps_arc *walk;        /* the latest, which ends at the host */
    uint32_t hops;              /* of that walk */
} leg;

typedef struct {
    ps_packing *packing;
    const ps_network *network;
    leg first, second;
    uint32_t *hosts, host_count; /* in the cyclic order */
    uint32_t *starts;            /* by demand: the position in `hosts` that gets its first packet */
    uint32_t *path;

    /* By node: 1 plus its hops to the destination on the second leg; or 0 if it is off that leg. */
    uint32_t *leg_position;
} valiant_router;

static ps_status init_leg(leg *l, ps_packing *packing, const ps_adjacency *onward,
                          const ps_adjacency *backward)
{
    const ps_network *network = packing->network;
    PS_NEW(&packing->scratch, l->nearer.first, network->node_count + 1);
    PS_NEW(&packing->scratch, l->nearer.arcs, network->link_count);
    PS_NEW(&packing->scratch, l->owed, network->link_count);
    PS_NEW(&packing->scratch, l->walk, network->node_count);
    PS_TRY(ps_arena_check(&packing->scratch, packing->context));
    PS_TRY(ps_tree_init(&l->tree, network, 0, packing->context));
    l->onward = onward;
    l->tree.adjacency = backward;
    return PS_OK;
}

/* Finds the leg's quickest paths for a new host. Returns false if memory runs out. */
static bool aim_leg(leg *l, uint32_t host, const double *time)
{
    const double *distance = l->tree.distance;
    ps_tree_reset(&l->tree);
    ps_tree_add_root(&l->tree, host);
    if (!ps_tree_grow(&l->tree, time))
        return false;
    for (uint32_t v = 0, count = 0; v < l->tree.network->node_count; v++) {
        for (uint32_t a = l->onward->first[v]; a < l->onward->first[v + 1]; a++) {
            struct ps_arc arc = l->onward->arcs[a];
            if (ps_tree_passes(&l->tree, arc.node) &&
                distance[arc.node] + time[arc.link] == distance[v])
                l->nearer.arcs[count++] = arc;
        }
        l->nearer.first[v + 1] = count;
    }
    return true;
}

/* Each of the node's quickest links is owed an even share of the packets, and the one that is owed
 * the most takes them all. */
static struct ps_arc choose_arc(leg *l, uint32_t node, double packets)
{
    const struct ps_arc *arcs = l->nearer.arcs + l->nearer.first[node];
    uint32_t count = l->nearer.first[node + 1] - l->nearer.first[node], best = 0;
    double share = packets / count;
    for (uint32_t a = 0; a < count; a++) {
        l->owed[arcs[a].link] += share;
        best = l->owed[arcs[a].link] > l->owed[arcs[best].link] ? a : best;
    }
    l->owed[arcs[best].link] -= packets;
    return arcs[best];
}

static void walk_leg(leg *l, uint32_t node, uint32_t host, int64_t packets)
{
    for (l->hops = 0; node != host; node = l->walk[l->hops++].node)
        l->walk[l->hops] = choose_arc(l, node, (double)packets);
}

/* Joins the two walks in `r->path`, and returns its number of links. The path follows the first leg
 * until it meets the second leg, at the host or before, and then follows the second leg. */
static uint32_t join_legs(valiant_router *r, const ps_demand *demand)
{
    const struct ps_arc *first = r->first.walk, *second = r->second.walk;
    uint32_t node = demand->source, hops = 0;
    r->leg_position[demand->destination] = 1;
    for (uint32_t k = 0; k < r->second.hops; k++)
        r->leg_position[second[k].node] = k + 2;
    for (; r->leg_position[node] == 0; node = first[hops++].node)
        r->path[hops] = first[hops].link;
    for (uint32_t k = r->leg_position[node] - 1; k-- > 0;)
        r->path[hops++] = second[k].link;
    r->leg_position[demand->destination] = 0;
    for (uint32_t k = 0; k < r->second.hops; k++)
        r->leg_position[second[k].node] = 0;
    return hops;
}

static ps_status route_via(valiant_router *r, size_t i, uint32_t host, int64_t packets)
{
    const ps_demand *demand = &r->packing->traffic->demands.items[i];
    uint32_t max_hops = r->packing->lp->options.limit.hops;
    if (r->first.tree.distance[demand->source] == INFINITY ||
        r->second.tree.distance[demand->destination] == INFINITY)
        return ps_packing_put_quickest(r->packing, i, packets);
    walk_leg(&r->first, demand->source, host, packets);
    walk_leg(&r->second, demand->destination, host, packets);
    uint32_t hops = join_legs(r, demand);
    if (max_hops > 0 && hops > max_hops)
        return ps_packing_put_quickest(r->packing, i, packets);
    return ps_packing_put(r->packing, i, r->path, hops, packets);
}

/* Routes the packets that the demands deal to the host at this position. The host's trees are grown
 * only if it gets a packet. */
static ps_status deal_to_host(valiant_router *r, uint32_t position)
{
    const ps_traffic *traffic = r->packing->traffic;
    const double *time = r->packing->quickest.time;
    uint32_t host = r->hosts[position], count = r->host_count;
    bool grown = false;
    for (size_t i = 0; i < traffic->demands.count; i++) {
        const ps_demand *demand = &traffic->demands.items[i];
        /* The host gets the demand's packets numbered `offset`, `offset` + `count`, and so on. */
        uint32_t offset = position - r->starts[i] + (position < r->starts[i] ? count : 0);
        if (demand->links || offset >= demand->packets)
            continue;
        if (!grown && !(aim_leg(&r->first, host, time) && aim_leg(&r->second, host, time)))
            return ps_out_of_memory(r->packing->context);
        grown = true;
        PS_TRY(route_via(r, i, host, ps_divide_up(demand->packets - offset, count)));
    }
    return PS_OK;
}

/* The node at which packets turn that go by way of this host: the host, or one of its switches if
 * it does not relay. It is PS_NONE if there is none. */
static uint32_t turning_node(const ps_network *network, uint32_t host)
{
    uint32_t first = network->out.first[host], degree = network->out.first[host + 1] - first;
    if (ps_relays(network, host))
        return host;
    for (uint32_t i = 0; i < degree; i++) {
        uint32_t node = network->out.arcs[first + (host + i) % degree].node;
        if (ps_relays(network, node))
            return node;
    }
    return PS_NONE;
}

/* Lists a node for each host; or all nodes that relay, if that gives none. */
static void list_hosts(valiant_router *r)
{
    for (uint32_t v = 0; v < r->network->node_count; v++)
        if (!r->network->nodes[v].is_switch && turning_node(r->network, v) != PS_NONE)
            r->hosts[r->host_count++] = turning_node(r->network, v);
    if (r->host_count == 0)
        for (uint32_t v = 0; v < r->network->node_count; v++)
            if (ps_relays(r->network, v))
                r->hosts[r->host_count++] = v;
}

static ps_status route_all(valiant_router *r)
{
    ps_packing *packing = r->packing;
    const ps_traffic *traffic = packing->traffic;
    PS_NEW(&packing->scratch, r->hosts, r->network->node_count);
    PS_NEW(&packing->scratch, r->path, r->network->node_count);
    PS_NEW(&packing->scratch, r->leg_position, r->network->node_count);
    PS_NEW(&packing->scratch, r->starts, traffic->demands.count);
    PS_TRY(ps_arena_check(&packing->scratch, packing->context));
    PS_TRY(init_leg(&r->first, packing, &r->network->out, &r->network->in));
    PS_TRY(init_leg(&r->second, packing, &r->network->in, &r->network->out));

    /* The seed is mixed so that these draws differ from those that generated the traffic. */
    ps_random random = {ps_mix(packing->seed)};
    int64_t paths = 0;
    list_hosts(r);
    ps_shuffle(&random, r->hosts, r->host_count);
    for (size_t i = 0; i < traffic->demands.count; i++) {
        const ps_demand *demand = &traffic->demands.items[i];
        r->starts[i] = ps_random_below(&random, r->host_count);
        if (demand->links)
            PS_TRY(ps_packing_put_quickest(packing, i, demand->packets));
        else
            paths += ps_min(demand->packets, r->host_count);
    }
    if (paths > MOST_PATHS)
        return ps_reject(packing->context,
                         "valiant would need %" PRId64 " paths, which exceeds the limit of %d; "
                         "use fewer packets or pairs",
                         paths, MOST_PATHS);
    for (uint32_t position = 0; position < r->host_count; position++) {
        PS_TRY(ps_progress(packing->context, "choosing paths", (double)position / r->host_count));
        PS_TRY(deal_to_host(r, position));
    }
    return PS_OK;
}

ps_status ps_packing_valiant(ps_packing *packing)
{
    valiant_router r = {.packing = packing, .network = packing->network};
    ps_status status = route_all(&r);
    ps_tree_free(&r.first.tree);
    ps_tree_free(&r.second.tree);
    return status;
}
