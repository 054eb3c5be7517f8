/* The bound that a length for each link proves, in whole numbers throughout. docs/model.md has the
 * proof. */
#include "verify/bounds.h"
#include "verify/cells.h"
#include "verify/checker.h"

#include "base/heap.h"

#include <inttypes.h>
#include <string.h>

enum { LINK, FROM, TO, LENGTH };

static const ps_column columns[] = {"link", "from", "to", "length"};

#define UNREACHED PS_OVERFLOW

typedef struct {
    const ps_instance *instance;
    const ps_network *network;
    ps_context *context;
    int64_t *length, *weight, *time; /* by link; weight is length times service */
    bool *listed;
    int64_t all_weights;
    int64_t *distance, *earlier, *head, *tail; /* by node */
    ps_entry *heap;
    ps_wide work; /* the sum of packets times distance */
    ps_time farthest;
    ps_arena arena;
} proof;

static ps_status take_row(void *state, const ps_table *row)
{
    proof *p = state;
    int64_t link, length;
    uint32_t from, to;
    PS_TRY(ps_claimed_count(row, LINK, &link));
    PS_TRY(ps_claimed_count(row, LENGTH, &length));
    PS_TRY(ps_claimed_node(row, FROM, p->network, &from));
    PS_TRY(ps_claimed_node(row, TO, p->network, &to));
    PS_TRY(ps_check_link(p->network, link, from, to, p->context));
    if (p->listed[link])
        return ps_violation(p->context, "link %" PRId64 " has a length already", link);
    p->listed[link] = true;
    p->length[link] = length;
    p->weight[link] = ps_multiply(length, p->network->links[link].service);
    p->all_weights = ps_add(p->all_weights, p->weight[link]);
    if (p->all_weights == PS_OVERFLOW)
        return ps_reject(p->context, "the sum of the lengths overflows 64 bits; scale them down");
    return PS_OK;
}

/* Dijkstra's algorithm, from the nodes at distance 0. Of the others, only those that relay lead
 * on. */
static void spread(proof *p, const ps_adjacency *adjacency, const int64_t *cost, int64_t *distance)
{
    size_t count = 0;
    for (uint32_t v = 0; v < p->network->node_count; v++)
        if (distance[v] == 0)
            ps_heap_push(p->heap, count++, (ps_entry){0, v}, NULL);
    while (count > 0) {
        ps_entry near = ps_heap_pop(p->heap, count--, NULL);
        if (near.key > distance[near.item])
            continue;
        for (uint32_t i = adjacency->first[near.item]; i < adjacency->first[near.item + 1]; i++) {
            struct ps_arc arc = adjacency->arcs[i];
            if (ps_add(near.key, cost[arc.link]) < distance[arc.node]) {
                distance[arc.node] = near.key + cost[arc.link];
                if (ps_relays(p->network, arc.node))
                    ps_heap_push(p->heap, count++, (ps_entry){distance[arc.node], arc.node}, NULL);
            }
        }
    }
}

static void search_from(proof *p, uint32_t source, const int64_t *cost)
{
    const ps_network *network = p->network;
    for (uint32_t v = 0; v < network->node_count; v++)
        p->distance[v] = v == source ? 0 : UNREACHED;
    if (p->instance->max_hops == 0)
        spread(p, &network->out, cost, p->distance);
    size_t bytes = network->node_count * sizeof *p->distance;
    for (uint32_t hops = 0; hops < p->instance->max_hops; hops++) {
        memcpy(p->earlier, p->distance, bytes);
        for (uint32_t e = 0; e < network->link_count; e++) {
            const ps_link *link = &network->links[e];
            if (!link->failed && (link->from == source || ps_relays(network, link->from)))
                p->distance[link->to] =
                    ps_min(p->distance[link->to], ps_add(p->earlier[link->from], cost[e]));
        }
        if (memcmp(p->earlier, p->distance, bytes) == 0)
            break;
    }
}

/* Goes over the demands under `weight` or `time`. */
static ps_status measure(proof *p, const int64_t *cost)
{
    const ps_traffic *traffic = p->instance->traffic;
    uint32_t searched = PS_NONE;
    for (size_t i = 0; i < traffic->demands.count; i++) {
        const ps_demand *demand = &traffic->demands.items[i];
        if (!demand->links && searched != demand->source)
            search_from(p, searched = demand->source, cost);
        int64_t distance = demand->links ? 0 : p->distance[demand->destination];
        for (uint32_t k = 0; demand->links && k < demand->hops; k++)
            distance = ps_add(distance, cost[demand->links[k]]);
        if (distance == UNREACHED ||
            (p->instance->max_hops > 0 && demand->hops > p->instance->max_hops))
            return ps_reject(p->context, "no allowed path leads from \"%s\" to \"%s\"",
                             ps_node_name(p->network, demand->source),
                             ps_node_name(p->network, demand->destination));
        if (cost == p->time) {
            p->farthest = ps_max(p->farthest, distance);
        } else if (distance > 0) {
            p->work += (ps_wide)demand->packets * distance;
            p->head[demand->source] = p->tail[demand->destination] = 0;
        }
    }
    return PS_OK;
}

static bool can_end_by(const proof *p, ps_time makespan)
{
    ps_wide room = 0;
    for (uint32_t e = 0; e < p->network->link_count; e++) {
        const ps_link *link = &p->network->links[e];
        ps_time closed = ps_add(ps_add(p->head[link->from], link->delay), p->tail[link->to]);
        room += (ps_wide)p->length[e] * ps_max(0, makespan - closed);
    }
    return makespan >= p->farthest && room >= p->work;
}

static ps_status prove(proof *p, ps_findings *findings)
{
    const ps_network *network = p->network;
    int64_t all_lengths = 0;
    for (uint32_t e = 0; e < network->link_count; e++) {
        all_lengths += p->length[e];
        p->time[e] = ps_link_time(&network->links[e]);
    }
    if (all_lengths == 0)
        return ps_violation(p->context, "every length is 0, which proves nothing");
    for (uint32_t v = 0; v < network->node_count; v++)
        p->head[v] = p->tail[v] = UNREACHED;
    PS_TRY(measure(p, p->weight));
    PS_TRY(measure(p, p->time));
    spread(p, &network->out, p->time, p->head);
    spread(p, &network->in, p->time, p->tail);

    ps_time too_soon = 0;
    for (int bit = 62; bit >= 0; bit--)
        if (!can_end_by(p, too_soon | INT64_C(1) << bit))
            too_soon |= INT64_C(1) << bit;
    findings->lp_lower = (double)((long double)p->work / (long double)all_lengths);
    findings->lower_bound = ps_add(too_soon, 1);

    ps_findings given = {0};
    if (ps_traffic_is_routed(p->instance->traffic)) /* then each link has a bound of its own */
        PS_TRY(ps_bound_routes(network, p->instance->traffic, &given, p->context));
    findings->lower_bound = ps_max(findings->lower_bound, given.lower_bound);
    return PS_OK;
}

ps_status ps_verify_certificate(const char *path, const ps_instance *instance,
                                ps_findings *findings, ps_context *context)
{
    const ps_network *network = instance->network;
    proof p = {.instance = instance, .network = network, .context = context};
    int64_t **by_link[] = {&p.length, &p.weight, &p.time};
    int64_t **by_node[] = {&p.distance, &p.earlier, &p.head, &p.tail};
    for (size_t i = 0; i < PS_COUNT_OF(by_link); i++)
        PS_NEW(&p.arena, *by_link[i], network->link_count);
    for (size_t i = 0; i < PS_COUNT_OF(by_node); i++)
        PS_NEW(&p.arena, *by_node[i], network->node_count);
    PS_NEW(&p.arena, p.listed, network->link_count);
    PS_NEW(&p.arena, p.heap, (size_t)network->node_count + network->link_count);

    ps_table_layout layout = {columns, PS_COUNT_OF(columns), PS_COUNT_OF(columns), .wary = false};
    ps_status status = ps_arena_check(&p.arena, context);
    if (status == PS_OK)
        status = ps_table_read_file(path, &layout, take_row, &p, context);
    if (status == PS_OK)
        status = ps_at(context, path, 0, prove(&p, findings));
    ps_arena_free(&p.arena);
    return status;
}
