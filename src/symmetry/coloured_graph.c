/* igraph's BLISS (Junttila and Kaski, 2007) finds the automorphisms of a simple graph with coloured
 * vertices. The instance is encoded as a directed graph with a vertex for:
 *
 *  - each node, coloured by whether it is a source and whether it is a destination;
 *  - each link, coloured by its service and time, so that parallel links are no obstacle;
 *  - each *unusual pair* of a source and a destination, coloured by its count of packets;
 *  - each node that a given generator moves, coloured by the generator, so that every automorphism
 *    commutes with that generator.
 *
 * A vertex of the last three kinds subdivides an edge between two nodes: from tail to head, from
 * source to destination, or from the node to its image.
 *
 * A pair is unusual if its count of packets differs from the usual count. That is the result of a
 * majority vote if most pairs have packets, and 0 otherwise. So all-to-all adds no vertices. */
#include "symmetry/coloured_graph.h"

#include "base/effort.h"
#include "base/igraph_guard.h"

#include <assert.h>
#include <string.h>

enum { VERTEX_WORK = 2000, IMAGE_WORK = 60, LOOKUP_WORK = 80, PAIR_WORK = 2 };

/* The kinds of vertex. The kind of a working link is LINK plus its service. */
enum { NODE, PAIR, GENERATOR, FAILED_LINK, LINK };

static_assert(sizeof(igraph_integer_t) == sizeof(int64_t), "igraph must have 64-bit integers");

/* The count of packets that more than half of the demands have, by Boyer and Moore's majority vote.
 * If there is no majority, it is the count of some demand, which is still correct to use. */
static int64_t usual_count(const ps_traffic *traffic)
{
    int64_t usual = 0, lead = 0;
    for (size_t i = 0; i < traffic->demands.count; i++) {
        usual = lead == 0 ? traffic->demands.items[i].packets : usual;
        lead += traffic->demands.items[i].packets == usual ? 1 : -1;
    }
    return usual;
}

/* Lists the unusual pairs of traffic in which most pairs have packets. Returns false when memory
 * runs out. */
static bool list_unusual_pairs(ps_coloured_graph *graph)
{
    const ps_traffic *traffic = graph->search->traffic;
    const ps_demand *next = traffic->demands.items, *end = next + traffic->demands.count;
    uint32_t nodes = graph->search->network->node_count;
    int64_t usual = usual_count(traffic);
    for (uint32_t from = 0; from < nodes; from++) {
        for (uint32_t to = 0; graph->is_source[from] && to < nodes; to++) {
            bool listed = next < end && next->source == from && next->destination == to;
            ps_demand pair = {from, to, listed ? next->packets : 0, NULL, 0};
            if (listed)
                next++;
            if (from != to && graph->is_destination[to] && pair.packets != usual &&
                !PS_PUSH(&graph->arena, graph->unusual_pairs, pair))
                return false;
        }
        *graph->search->work += graph->is_source[from] ? PAIR_WORK * (int64_t)nodes : 0;
    }
    return true;
}

ps_status ps_coloured_graph_init(ps_coloured_graph *graph, ps_group_search *search)
{
    const ps_traffic *traffic = search->traffic;
    *graph = (ps_coloured_graph){.search = search};
    PS_NEW(&graph->arena, graph->is_source, search->network->node_count);
    PS_NEW(&graph->arena, graph->is_destination, search->network->node_count);
    PS_TRY(ps_arena_check(&graph->arena, search->context));
    size_t sources = 0, destinations = 0;
    for (size_t i = 0; i < traffic->demands.count; i++) {
        const ps_demand *demand = &traffic->demands.items[i];
        sources += !graph->is_source[demand->source];
        destinations += !graph->is_destination[demand->destination];
        graph->is_source[demand->source] = graph->is_destination[demand->destination] = true;
        graph->has_fixed_paths |= demand->links != NULL;
    }
    if (graph->has_fixed_paths)
        return PS_OK;
    if (2 * traffic->demands.count > sources * destinations)
        return list_unusual_pairs(graph) ? PS_OK : ps_out_of_memory(search->context);
    /* The usual count is 0, so the unusual pairs are the demands themselves. */
    graph->unusual_pairs.items = traffic->demands.items;
    graph->unusual_pairs.count = traffic->demands.count;
    return PS_OK;
}

static void drop_last_found(ps_coloured_graph *graph)
{
    graph->found.count--;
    ps_release(&graph->arena, graph->found.items[graph->found.count]);
}

static void clear_found(ps_coloured_graph *graph)
{
    while (graph->found.count > 0)
        drop_last_found(graph);
}

/* Appends a symmetry to `found`, and returns its array of images for the caller to fill; or NULL
 * when memory runs out. */
static uint32_t *add_found(ps_coloured_graph *graph)
{
    uint32_t *image;
    bool ok = PS_NEW(&graph->arena, image, ps_point_count(graph->search->network)) &&
              PS_PUSH(&graph->arena, graph->found, image);
    return ok ? image : NULL;
}

/* A symmetry maps a node to one with the same roles. */
static int64_t roles_of(const ps_coloured_graph *graph, uint32_t node)
{
    return 4 * !ps_relays(graph->search->network, node) + 2 * graph->is_source[node] +
           graph->is_destination[node];
}

static bool preserves_traffic(const ps_coloured_graph *graph, const uint32_t *image)
{
    uint32_t nodes = graph->search->network->node_count;
    for (uint32_t v = 0; v < nodes; v++)
        if (image[v] >= nodes || roles_of(graph, v) != roles_of(graph, image[v]))
            return false;
    for (size_t i = 0; i < graph->unusual_pairs.count; i++) {
        const ps_demand *pair = &graph->unusual_pairs.items[i];
        ps_demand moved = {image[pair->source], image[pair->destination], .hops = 0};
        const ps_demand *there = ps_traffic_find(graph->search->traffic, &moved);
        *graph->search->work += LOOKUP_WORK;
        if ((there ? there->packets : 0) != pair->packets)
            return false;
    }
    return true;
}

/* Extends a permutation of the nodes to the links. A link maps to the first link not yet taken that
 * joins the images of its ends and has the same service and delay. A failed link maps to itself.
 * Returns false if some link has no image. */
static bool extend_to_links(const ps_network *network, uint32_t *image, bool *taken)
{
    memset(taken, 0, network->link_count * sizeof *taken);
    for (uint32_t e = 0; e < network->link_count; e++) {
        const ps_link *link = &network->links[e];
        uint32_t match = link->failed ? e : PS_NONE;
        uint32_t from = image[link->from];
        for (uint32_t a = network->out.first[from];
             a < network->out.first[from + 1] && match == PS_NONE; a++) {
            uint32_t other = network->out.arcs[a].link;
            if (!taken[other] && network->links[other].to == image[link->to] &&
                network->links[other].service == link->service &&
                network->links[other].delay == link->delay)
                match = other;
        }
        if (match == PS_NONE)
            return false;
        taken[match] = true;
        image[network->node_count + e] = network->node_count + match;
    }
    return true;
}

/* Adds the step along one axis, or along two at once, to the symmetries found if it is one. */
static ps_status try_translation(ps_coloured_graph *graph, unsigned axis, unsigned other_axis,
                                 bool *taken, bool *is_symmetry)
{
    const ps_network *network = graph->search->network;
    uint32_t *image = add_found(graph);
    if (!image)
        return ps_out_of_memory(graph->search->context);
    for (uint32_t v = 0; v < network->node_count; v++) {
        image[v] = ps_translate(network, axis, v);
        if (other_axis != axis)
            image[v] = ps_translate(network, other_axis, image[v]);
    }
    *is_symmetry = preserves_traffic(graph, image) && extend_to_links(network, image, taken);
    if (!*is_symmetry)
        drop_last_found(graph);
    *graph->search->work += IMAGE_WORK * (int64_t)ps_point_count(network);
    return PS_OK;
}

/* Patterns such as transpose and bit reversal are kept only by steps along two axes at once. So an
 * axis that fails alone is tried with each later one that has failed too. */
ps_status ps_find_translations(ps_coloured_graph *graph)
{
    const ps_network *network = graph->search->network;
    unsigned axes = graph->has_fixed_paths ? 0 : ps_translation_count(network);
    bool *taken, *used;
    clear_found(graph);
    PS_NEW(&graph->arena, taken, network->link_count);
    PS_NEW(&graph->arena, used, axes);
    PS_TRY(ps_arena_check(&graph->arena, graph->search->context));
    for (unsigned axis = 0; axis < axes; axis++)
        PS_TRY(try_translation(graph, axis, axis, taken, &used[axis]));
    for (unsigned axis = 0; axis < axes; axis++) {
        for (unsigned other = axis + 1; other < axes && !used[axis]; other++) {
            if (used[other])
                continue;
            PS_TRY(try_translation(graph, axis, other, taken, &used[axis]));
            used[other] = used[axis];
        }
    }
    return PS_OK;
}

bool ps_can_find_automorphisms(const ps_coloured_graph *graph)
{
    return !graph->has_fixed_paths &&
           ps_point_count(graph->search->network) + graph->unusual_pairs.count <=
               PS_SYMMETRY_VERTICES;
}

/* Returns a small positive number that is unique to the key, or 0 when memory runs out. */
static uint64_t intern(ps_coloured_graph *graph, uint64_t key)
{
    uint64_t *number = ps_map_put(&graph->arena, &graph->interned, key);
    if (number && *number == 0)
        *number = graph->interned.count;
    return number ? *number : 0;
}

/* Two vertices get the same colour exactly when they have the same kind and the same value. */
static uint64_t colour_of(ps_coloured_graph *graph, int64_t kind, int64_t value)
{
    const uint64_t colour_tag = UINT64_C(1) << 63; /* keeps these keys apart from the values */
    uint64_t value_number = intern(graph, (uint64_t)value);
    return intern(graph, colour_tag | (uint64_t)kind << 32 | value_number);
}

/* Adds a vertex with an edge from node `from` and an edge to node `to`, or with no edges if `from`
 * is PS_NONE. Returns false when memory runs out. */
static bool add_vertex(ps_coloured_graph *graph, int64_t kind, int64_t value, uint32_t from,
                       uint32_t to)
{
    int64_t vertex = (int64_t)graph->colours.count;
    uint64_t colour = colour_of(graph, kind, value);
    const int64_t ends[] = {from, vertex, vertex, to};
    for (size_t i = 0; i < PS_COUNT_OF(ends) && from != PS_NONE; i++)
        if (!PS_PUSH(&graph->arena, graph->edges, ends[i]))
            return false;
    return PS_PUSH(&graph->arena, graph->colours, (int64_t)colour) && !graph->arena.failed;
}

/* Nodes and links are added first, so vertex p is point p. Returns false when memory runs out. */
static bool build_graph(ps_coloured_graph *graph, const ps_group *commuting)
{
    const ps_network *network = graph->search->network;
    bool ok = true;
    graph->colours.count = graph->edges.count = 0;
    for (uint32_t v = 0; v < network->node_count && ok; v++)
        ok = add_vertex(graph, NODE, roles_of(graph, v), PS_NONE, PS_NONE);
    for (uint32_t e = 0; e < network->link_count && ok; e++) {
        const ps_link *link = &network->links[e];
        int64_t kind =
            link->failed ? FAILED_LINK : LINK + (int64_t)intern(graph, (uint64_t)link->service);
        ok = add_vertex(graph, kind, ps_link_time(link), link->from, link->to);
    }
    for (size_t i = 0; i < graph->unusual_pairs.count && ok; i++) {
        const ps_demand *pair = &graph->unusual_pairs.items[i];
        ok = add_vertex(graph, PAIR, pair->packets, pair->source, pair->destination);
    }
    for (size_t g = 0; g < commuting->generators.count; g++) {
        const uint32_t *image = commuting->generators.items[g].image;
        for (uint32_t v = 0; v < network->node_count && ok; v++)
            if (image[v] != v)
                ok = add_vertex(graph, GENERATOR, (int64_t)g, v, image[v]);
    }
    return ok;
}

/* Copies BLISS's generators to `found`, restricted to the points, and charges for BLISS's work. */
static ps_status copy_generators(ps_coloured_graph *graph, const igraph_vector_int_list_t *list)
{
    for (igraph_integer_t g = 0; g < igraph_vector_int_list_size(list); g++) {
        const igraph_vector_int_t *vertices = igraph_vector_int_list_get_ptr(list, g);
        uint32_t *image = add_found(graph);
        if (!image)
            return ps_out_of_memory(graph->search->context);
        for (uint32_t p = 0; p < ps_point_count(graph->search->network); p++)
            image[p] = (uint32_t)VECTOR(*vertices)[p];
    }
    *graph->search->work +=
        (int64_t)graph->colours.count * (VERTEX_WORK + IMAGE_WORK * (int64_t)graph->found.count);
    return PS_OK;
}

static igraph_vector_int_t as_igraph_vector(int64_t *items, size_t count)
{
    igraph_integer_t *first = (igraph_integer_t *)items;
    return (igraph_vector_int_t){first, first + count, first + count};
}

static ps_status run_bliss(void *state)
{
    ps_coloured_graph *graph = state;
    ps_context *context = graph->search->context;
    igraph_vector_int_t edges = as_igraph_vector(graph->edges.items, graph->edges.count);
    igraph_vector_int_t colours = as_igraph_vector(graph->colours.items, graph->colours.count);
    igraph_t igraph;
    igraph_vector_int_list_t list;
    PS_TRY(ps_igraph_status(
        igraph_create(&igraph, &edges, (igraph_integer_t)graph->colours.count, IGRAPH_DIRECTED),
        context));
    ps_status status = ps_igraph_status(igraph_vector_int_list_init(&list, 0), context);
    if (status == PS_OK) {
        status = ps_igraph_status(ps_igraph_automorphisms(&igraph, &colours, &list), context);
        if (status == PS_OK)
            status = copy_generators(graph, &list);
        igraph_vector_int_list_destroy(&list);
    }
    igraph_destroy(&igraph);
    return status;
}

ps_status ps_find_automorphisms(ps_coloured_graph *graph, const ps_group *commuting)
{
    clear_found(graph);
    if (!build_graph(graph, commuting))
        return ps_out_of_memory(graph->search->context);
    PS_TRY(ps_check_cancelled(graph->search->context));
    return ps_with_igraph(run_bliss, graph, graph->search->context);
}
