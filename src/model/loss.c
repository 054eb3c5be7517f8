#include "model/loss.h"

#include "model/failure.h"

/* A breadth-first search. It takes time only for the nodes that it reaches. */
typedef struct {
    const ps_adjacency *adjacency;
    uint32_t *depth; /* by node: 1 at the root, and 0 where the search did not reach */
    uint32_t *queue;
    uint32_t count; /* of the nodes in the queue, which are all that it reached */
} search;

typedef struct {
    const ps_network *network;
    ps_loss_rule rule;
    search from_root, to_root;
    uint32_t root;
} judge;

static void explore(search *s, const ps_network *network, uint32_t root, uint32_t max_hops)
{
    while (s->count > 0)
        s->depth[s->queue[--s->count]] = 0;
    s->depth[s->queue[s->count++] = root] = 1;
    for (uint32_t next = 0; next < s->count; next++) {
        uint32_t v = s->queue[next];
        if (max_hops > 0 && s->depth[v] > max_hops)
            return;
        if (v != root && !ps_relays(network, v))
            continue;
        for (uint32_t i = s->adjacency->first[v]; i < s->adjacency->first[v + 1]; i++) {
            uint32_t w = s->adjacency->arcs[i].node;
            if (s->depth[w] == 0)
                s->depth[s->queue[s->count++] = w] = s->depth[v] + 1;
        }
    }
}

/* If every path is allowed, the nodes of a strongly connected component all reach the same nodes.
 * So one search serves until the source is in another component. */
static bool has_path(judge *j, uint32_t source, uint32_t destination)
{
    if (source != j->root && !(j->from_root.depth[source] && j->to_root.depth[source])) {
        j->root = source;
        explore(&j->from_root, j->network, source, j->rule.max_hops);
        if (j->rule.max_hops == 0 && !j->network->no_relay)
            explore(&j->to_root, j->network, source, 0);
    }
    return j->from_root.depth[destination] > 0;
}

static bool is_lost(judge *j, const ps_demand *demand)
{
    const ps_node *nodes = j->network->nodes;
    if (nodes[demand->source].failed || nodes[demand->destination].failed)
        return true;
    if (!j->rule.unreachable)
        return false;
    if (!demand->links)
        return !has_path(j, demand->source, demand->destination);
    return ps_first_failed_link(j->network, demand) != PS_NONE ||
           (j->rule.max_hops > 0 && demand->hops > j->rule.max_hops);
}

/* The traffic is changed in place. */
static ps_status sift(judge *j, ps_traffic *traffic, ps_loss *loss, ps_context *context)
{
    ps_demand last_lost = {.source = PS_NONE};
    size_t kept = 0;
    for (size_t i = 0; i < traffic->demands.count; i++) {
        ps_demand demand = traffic->demands.items[i];
        PS_TRY(ps_check_cancelled(context));
        if (!is_lost(j, &demand)) {
            traffic->demands.items[kept++] = demand;
            continue;
        }
        loss->pairs +=
            demand.source != last_lost.source || demand.destination != last_lost.destination;
        loss->packets += demand.packets;
        last_lost = demand;
    }
    traffic->demands.count = kept;
    return PS_OK;
}

static search new_search(const ps_adjacency *adjacency, uint32_t nodes, ps_arena *arena)
{
    search s = {.adjacency = adjacency};
    PS_NEW(arena, s.depth, nodes);
    PS_NEW(arena, s.queue, nodes);
    return s;
}

ps_status ps_drop_lost_traffic(const ps_network *network, ps_loss_rule rule, ps_traffic *traffic,
                               ps_loss *loss, ps_arena *arena, ps_context *context)
{
    *loss = (ps_loss){0};
    bool may_lose = rule.unreachable;
    for (uint32_t v = 0; v < network->node_count; v++)
        may_lose |= network->nodes[v].failed;
    if (!may_lose)
        return PS_OK;
    ps_traffic shared = *traffic;
    PS_TRY(ps_traffic_multiply(&shared, 1, traffic, arena, context));

    ps_arena scratch = {0};
    judge j = {network, rule, .root = PS_NONE};
    j.from_root = new_search(&network->out, network->node_count, &scratch);
    j.to_root = new_search(&network->in, network->node_count, &scratch);
    ps_status status = ps_arena_check(&scratch, context);
    if (status == PS_OK)
        status = sift(&j, traffic, loss, context);
    ps_arena_free(&scratch);
    return status;
}
