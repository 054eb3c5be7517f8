#include "model/component.h"

#include "base/igraph_guard.h"

typedef struct {
    const ps_network *network;
    ps_context *context;
    igraph_integer_t *ends; /* of the links, two each */
    bool *kept;             /* by node */
    uint32_t *sizes;        /* by component */
} search;

static ps_status mark_largest(void *state)
{
    search *s = state;
    uint32_t nodes = s->network->node_count;
    igraph_integer_t *end = s->ends + 2 * (size_t)s->network->link_count;
    igraph_t graph;
    igraph_vector_int_t membership = {0};
    PS_TRY(ps_igraph_status(
        igraph_create(&graph, &(igraph_vector_int_t){s->ends, end, end}, nodes, IGRAPH_DIRECTED),
        s->context));
    igraph_error_t code = igraph_vector_int_init(&membership, 0);
    if (code == IGRAPH_SUCCESS)
        code = igraph_connected_components(&graph, &membership, NULL, NULL, IGRAPH_STRONG);
    if (code == IGRAPH_SUCCESS) {
        const igraph_integer_t *of = VECTOR(membership);
        igraph_integer_t largest = of[0];
        for (uint32_t v = 0; v < nodes; v++)
            s->sizes[of[v]]++;
        for (uint32_t v = 0; v < nodes; v++)
            largest = s->sizes[of[v]] > s->sizes[largest] ? of[v] : largest;
        for (uint32_t v = 0; v < nodes; v++)
            s->kept[v] = of[v] == largest;
    }
    igraph_vector_int_destroy(&membership);
    igraph_destroy(&graph);
    return ps_igraph_status(code, s->context);
}

static ps_status renumber(ps_network *network, const bool *kept, ps_arena *arena,
                          ps_context *context)
{
    ps_node *nodes;
    uint32_t *number, next = 0, links = 0;
    PS_NEW(arena, nodes, network->listed_count);
    PS_NEW(arena, number, network->listed_count);
    PS_TRY(ps_arena_check(arena, context));
    for (int keeping = 1; keeping >= 0; keeping--) {
        for (uint32_t v = 0; v < network->listed_count; v++) {
            if (kept[v] != keeping)
                continue;
            nodes[number[v] = next++] = network->nodes[v];
            if (!ps_dictionary_put(arena, &network->by_name, network->nodes[v].name, number[v]) ||
                !ps_dictionary_put(arena, &network->by_id, network->nodes[v].id, number[v]))
                return ps_out_of_memory(context);
        }
        network->node_count = keeping ? next : network->node_count;
    }
    for (uint32_t e = 0; e < network->link_count; e++) {
        ps_link link = network->links[e];
        link.from = number[link.from];
        link.to = number[link.to];
        if (link.from < network->node_count && link.to < network->node_count)
            network->links[links++] = link;
    }
    network->nodes = nodes;
    network->by_position = number;
    network->link_count = links;
    if (network->node_count < network->listed_count) {
        network->dimensions = 0;
        ps_warn(context, "kept the largest component: %u of %u nodes", network->node_count,
                network->listed_count);
    }
    return ps_network_connect(network, arena, context);
}

ps_status ps_keep_largest_component(ps_network *network, ps_arena *arena, ps_context *context)
{
    ps_arena scratch = {0};
    search s = {.network = network, .context = context};
    PS_NEW(&scratch, s.ends, 2 * (size_t)network->link_count);
    PS_NEW(&scratch, s.kept, network->node_count);
    PS_NEW(&scratch, s.sizes, network->node_count);
    ps_status status = ps_arena_check(&scratch, context);
    for (size_t e = 0; e < network->link_count && status == PS_OK; e++) {
        s.ends[2 * e] = network->links[e].from;
        s.ends[2 * e + 1] = network->links[e].to;
    }
    if (status == PS_OK)
        status = ps_with_igraph(mark_largest, &s, context);
    if (status == PS_OK)
        status = renumber(network, s.kept, arena, context);
    ps_arena_free(&scratch);
    return status;
}
