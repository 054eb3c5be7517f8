/* Valiant's routing (1982): each packet takes a quickest path to a random intermediate host, and a
 * quickest path from there to its destination. Paths are simple here, so if the two legs cross, the
 * loop between them is left out. If there is no path by way of the host, or it exceeds the limit on
 * hops, the packet takes its pair's quickest allowed path instead.
 *
 * The hosts are put in a random cyclic order. Each demand deals its packets to them in that order,
 * from a random start. So each packet's host is uniformly distributed, and the work does not grow
 * with the number of packets. */
#include "route/packing.h"

#include "base/random.h"

#include <inttypes.h>
#include <math.h>

enum { MOST_PATHS = 5000000 };

typedef struct {
    ps_packing *packing;
    const ps_network *network;
    ps_tree to_host, from_host;  /* quickest paths to and from the present intermediate host */
    uint32_t *hosts, host_count; /* in the cyclic order */
    uint32_t *starts;            /* by demand: the position in `hosts` that gets its first packet */
    uint32_t *path;

    /* By node: 1 plus its hops from the host on the second leg; or 0 if it is off that leg. */
    uint32_t *leg_position;
} valiant_router;

/* Puts the demand's path by way of `host` in `r->path`, and returns its number of links. The path
 * follows the first leg until it meets the second leg, at the host or before, and then follows the
 * second leg. */
static uint32_t join_legs(valiant_router *r, const ps_demand *demand, uint32_t host)
{
    const ps_link *links = r->network->links;
    uint32_t first_leg_hops = ps_tree_trace(&r->to_host, demand->source);
    uint32_t second_leg_hops = ps_tree_trace(&r->from_host, demand->destination), hops = 0;
    r->leg_position[host] = 1;
    for (uint32_t k = 0; k < second_leg_hops; k++)
        r->leg_position[links[r->from_host.path[k]].to] = k + 2;
    uint32_t node = demand->source;
    while (r->leg_position[node] == 0) {
        first_leg_hops--; /* the first leg was traced backwards, from the host */
        uint32_t e = r->to_host.path[first_leg_hops];
        r->path[hops++] = e;
        node = links[e].to;
    }
    for (uint32_t k = r->leg_position[node] - 1; k < second_leg_hops; k++)
        r->path[hops++] = r->from_host.path[k];
    r->leg_position[host] = 0;
    for (uint32_t k = 0; k < second_leg_hops; k++)
        r->leg_position[links[r->from_host.path[k]].to] = 0;
    return hops;
}

static ps_status route_via(valiant_router *r, size_t i, uint32_t host, int64_t packets)
{
    const ps_demand *demand = &r->packing->traffic->demands.items[i];
    uint32_t max_hops = r->packing->lp->options.limit.hops;
    bool connected =
        r->to_host.distance[demand->source] + r->from_host.distance[demand->destination] < INFINITY;
    uint32_t hops = connected ? join_legs(r, demand, host) : 0;
    if (!connected || (max_hops > 0 && hops > max_hops))
        return ps_packing_put_quickest(r->packing, i, packets);
    return ps_packing_put(r->packing, i, r->path, hops, packets);
}

static bool grow(ps_tree *tree, uint32_t root, const double *time)
{
    ps_tree_reset(tree);
    ps_tree_add_root(tree, root);
    return ps_tree_grow(tree, time);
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
        if (!grown && !(grow(&r->to_host, host, time) && grow(&r->from_host, host, time)))
            return ps_out_of_memory(r->packing->context);
        grown = true;
        PS_TRY(route_via(r, i, host, ps_divide_up(demand->packets - offset, count)));
    }
    return PS_OK;
}

/* Lists the nodes that are not switches; or all nodes, if every node is a switch. */
static void list_hosts(valiant_router *r)
{
    for (uint32_t v = 0; v < r->network->node_count; v++)
        if (!r->network->nodes[v].is_switch)
            r->hosts[r->host_count++] = v;
    if (r->host_count == 0)
        for (uint32_t v = 0; v < r->network->node_count; v++)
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
    PS_TRY(ps_tree_init(&r->to_host, r->network, 0, packing->context));
    PS_TRY(ps_tree_init(&r->from_host, r->network, 0, packing->context));
    r->to_host.adjacency = &r->network->in;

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
    ps_tree_free(&r.to_host);
    ps_tree_free(&r.from_host);
    return status;
}
