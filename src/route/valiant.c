/* Valiant's routing (1982): each packet takes a quickest path to a random host, and another from
 * there. Paths are simple here, so where the second meets the first, the loop is left out.
 *
 * The hosts stand in a random circle. A pair deals its packets round it, from a random place, so
 * each packet's host is evenly distributed and the work does not grow with the packets. */
#include "route/packing.h"

#include "base/random.h"

#include <inttypes.h>
#include <math.h>

enum { MOST_PATHS = 5000000 };

typedef struct {
    ps_packing *packing;
    const ps_network *network;
    ps_tree to, from; /* the host */
    uint32_t *hosts, host_count;
    uint32_t *starts; /* by demand: its place in the circle */
    uint32_t *path;
    uint32_t
        *reached; /* by node: one more than the links by which the way from the host reaches it */
} router;

/* Goes towards the host until it meets the way from there; at the latest, at the host. */
static uint32_t join_ways(router *r, const ps_demand *demand, uint32_t host)
{
    const ps_link *links = r->network->links;
    uint32_t inward = ps_tree_trace(&r->to, demand->source);
    uint32_t outward = ps_tree_trace(&r->from, demand->destination), hops = 0;
    r->reached[host] = 1;
    for (uint32_t k = 0; k < outward; k++)
        r->reached[links[r->from.path[k]].to] = k + 2;
    uint32_t node = demand->source;
    for (; r->reached[node] == 0; node = links[r->path[hops++]].to)
        r->path[hops] = r->to.path[--inward];
    for (uint32_t k = r->reached[node] - 1; k < outward; k++)
        r->path[hops++] = r->from.path[k];
    r->reached[host] = 0;
    for (uint32_t k = 0; k < outward; k++)
        r->reached[links[r->from.path[k]].to] = 0;
    return hops;
}

static ps_status send_by(router *r, size_t i, uint32_t host, int64_t packets)
{
    const ps_demand *demand = &r->packing->traffic->demands.items[i];
    uint32_t max_hops = r->packing->lp->options.limit.hops;
    bool reaches =
        r->to.distance[demand->source] + r->from.distance[demand->destination] < INFINITY;
    uint32_t hops = reaches ? join_ways(r, demand, host) : 0;
    if (!reaches || (max_hops > 0 && hops > max_hops))
        return ps_packing_put_quickest(r->packing, i, packets);
    return ps_packing_put(r->packing, i, r->path, hops, packets);
}

static bool grow(ps_tree *tree, uint32_t root, const double *time)
{
    ps_tree_reset(tree);
    ps_tree_add_root(tree, root);
    return ps_tree_grow(tree, time);
}

static ps_status deal_to(router *r, uint32_t place)
{
    const ps_traffic *traffic = r->packing->traffic;
    const double *time = r->packing->quickest.time;
    uint32_t host = r->hosts[place], count = r->host_count;
    bool grown = false;
    for (size_t i = 0; i < traffic->demands.count; i++) {
        const ps_demand *demand = &traffic->demands.items[i];
        uint32_t turn = place - r->starts[i] + (place < r->starts[i] ? count : 0);
        if (demand->links || turn >= demand->packets)
            continue;
        if (!grown && !(grow(&r->to, host, time) && grow(&r->from, host, time)))
            return ps_out_of_memory(r->packing->context);
        grown = true;
        PS_TRY(send_by(r, i, host, ps_divide_up(demand->packets - turn, count)));
    }
    return PS_OK;
}

/* Where every node is a switch, all of them serve. */
static void list_hosts(router *r)
{
    for (int all = 0; all < 2 && r->host_count == 0; all++)
        for (uint32_t v = 0; v < r->network->node_count; v++)
            if (all || !r->network->nodes[v].is_switch)
                r->hosts[r->host_count++] = v;
}

static ps_status route_all(router *r)
{
    ps_packing *packing = r->packing;
    const ps_traffic *traffic = packing->traffic;
    PS_NEW(&packing->scratch, r->hosts, r->network->node_count);
    PS_NEW(&packing->scratch, r->path, r->network->node_count);
    PS_NEW(&packing->scratch, r->reached, r->network->node_count);
    PS_NEW(&packing->scratch, r->starts, traffic->demands.count);
    PS_TRY(ps_arena_check(&packing->scratch, packing->context));
    PS_TRY(ps_tree_init(&r->to, r->network, 0, packing->context));
    PS_TRY(ps_tree_init(&r->from, r->network, 0, packing->context));
    r->to.adjacency = &r->network->in;

    ps_random random = {ps_mix(packing->seed)}; /* not the numbers that made the traffic */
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
    for (uint32_t place = 0; place < r->host_count; place++) {
        PS_TRY(ps_progress(packing->context, "choosing paths", (double)place / r->host_count));
        PS_TRY(deal_to(r, place));
    }
    return PS_OK;
}

ps_status ps_packing_valiant(ps_packing *packing)
{
    router r = {.packing = packing, .network = packing->network};
    ps_status status = route_all(&r);
    ps_tree_free(&r.to);
    ps_tree_free(&r.from);
    return status;
}
