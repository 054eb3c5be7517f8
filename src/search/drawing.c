/* igraph's BLISS (Junttila and Kaski, 2007) finds the automorphisms of a simple graph. So the links
 * are vertices too, coloured by their times, and parallel links are no obstacle. A pair of a source
 * and a destination is a vertex only if it has another count of packets than most such pairs do, so
 * all-to-all adds none. */
#include "search/drawing.h"

#include "base/effort.h"
#include "base/igraph_guard.h"
#include "base/parser_guard.h"

#include <assert.h>
#include <string.h>

enum { VERTEX_WORK = 2000, IMAGE_WORK = 60, LOOKUP_WORK = 80 };

/* The kinds of vertex. A link's is LINK plus its service. */
enum { NODE, PAIR, GENERATOR, FAILED_LINK, LINK };

static_assert(sizeof(igraph_integer_t) == sizeof(int64_t), "igraph must have 64-bit integers");

/* The count of more than half of the demands, if there is one (Boyer and Moore's vote). */
static int64_t usual_count(const ps_traffic *traffic)
{
    int64_t usual = 0, lead = 0;
    for (size_t i = 0; i < traffic->demands.count; i++) {
        usual = lead == 0 ? traffic->demands.items[i].packets : usual;
        lead += traffic->demands.items[i].packets == usual ? 1 : -1;
    }
    return usual;
}

/* Where most pairs have packets. False when memory runs out. */
static bool list_dense_exceptions(ps_drawing *d)
{
    const ps_traffic *traffic = d->space->traffic;
    const ps_demand *next = traffic->demands.items, *end = next + traffic->demands.count;
    uint32_t nodes = d->space->network->node_count;
    int64_t usual = usual_count(traffic);
    for (uint32_t from = 0; from < nodes; from++) {
        for (uint32_t to = 0; d->is_source[from] && to < nodes; to++) {
            bool listed = next < end && next->source == from && next->destination == to;
            ps_demand pair = {from, to, listed ? next++->packets : 0, NULL, 0};
            if (from != to && d->is_destination[to] && pair.packets != usual &&
                !PS_PUSH(&d->arena, d->exceptions, pair))
                return false;
        }
        d->space->work += d->is_source[from] ? 2 * (int64_t)nodes : 0;
    }
    return true;
}

ps_status ps_drawing_init(ps_drawing *d, ps_space *space)
{
    const ps_traffic *traffic = space->traffic;
    *d = (ps_drawing){.space = space};
    PS_NEW(&d->arena, d->is_source, space->network->node_count);
    PS_NEW(&d->arena, d->is_destination, space->network->node_count);
    PS_TRY(ps_arena_check(&d->arena, space->context));
    size_t sources = 0, destinations = 0;
    for (size_t i = 0; i < traffic->demands.count; i++) {
        const ps_demand *demand = &traffic->demands.items[i];
        sources += !d->is_source[demand->source];
        destinations += !d->is_destination[demand->destination];
        d->is_source[demand->source] = d->is_destination[demand->destination] = true;
        d->has_fixed_paths |= demand->links != NULL;
    }
    if (d->has_fixed_paths)
        return PS_OK;
    if (2 * traffic->demands.count > sources * destinations)
        return list_dense_exceptions(d) ? PS_OK : ps_out_of_memory(space->context);
    d->exceptions.items = traffic->demands.items;
    d->exceptions.count = traffic->demands.count;
    return PS_OK;
}

static void forget_found(ps_drawing *d)
{
    while (d->found.count > 0)
        ps_release(&d->arena, d->found.items[--d->found.count]);
}

/* NULL when memory runs out. */
static uint32_t *add_found(ps_drawing *d)
{
    uint32_t *image;
    bool fits = PS_NEW(&d->arena, image, ps_point_count(d->space->network)) &&
                PS_PUSH(&d->arena, d->found, image);
    return fits ? image : NULL;
}

static bool keeps_traffic(const ps_drawing *d, const uint32_t *image)
{
    uint32_t nodes = d->space->network->node_count;
    for (uint32_t v = 0; v < nodes; v++)
        if (image[v] >= nodes || d->is_source[v] != d->is_source[image[v]] ||
            d->is_destination[v] != d->is_destination[image[v]])
            return false;
    for (size_t i = 0; i < d->exceptions.count; i++) {
        const ps_demand *pair = &d->exceptions.items[i];
        ps_demand moved = {image[pair->source], image[pair->destination], .hops = 0};
        const ps_demand *there = ps_traffic_find(d->space->traffic, &moved);
        d->space->work += LOOKUP_WORK;
        if ((there ? there->packets : 0) != pair->packets)
            return false;
    }
    return true;
}

/* Gives each link the first like it that joins its ends' images and is not taken. */
static bool extend_to_links(const ps_network *network, uint32_t *image, bool *taken)
{
    memset(taken, 0, network->link_count * sizeof *taken);
    for (uint32_t e = 0; e < network->link_count; e++) {
        const ps_link *link = &network->links[e];
        uint32_t match = link->failed ? e : PS_NONE, from = image[link->from];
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

ps_status ps_find_translations(ps_drawing *d)
{
    const ps_network *network = d->space->network;
    bool *taken;
    forget_found(d);
    if (!PS_NEW(&d->arena, taken, network->link_count))
        return ps_out_of_memory(d->space->context);
    for (unsigned axis = 0; axis < ps_translation_count(network) && !d->has_fixed_paths; axis++) {
        uint32_t *image = add_found(d);
        if (!image)
            return ps_out_of_memory(d->space->context);
        for (uint32_t v = 0; v < network->node_count; v++)
            image[v] = ps_translate(network, axis, v);
        if (!keeps_traffic(d, image) || !extend_to_links(network, image, taken))
            ps_release(&d->arena, d->found.items[--d->found.count]);
        d->space->work += IMAGE_WORK * (int64_t)ps_point_count(network);
    }
    return PS_OK;
}

bool ps_is_drawable(const ps_drawing *d)
{
    return !d->has_fixed_paths &&
           ps_point_count(d->space->network) + d->exceptions.count <= PS_SYMMETRY_VERTICES;
}

/* A small number that stands for the key; or 0 when memory runs out. */
static uint64_t number_for(ps_drawing *d, uint64_t key)
{
    uint64_t *number = ps_map_put(&d->arena, &d->palette, key);
    if (number && *number == 0)
        *number = d->palette.count;
    return number ? *number : 0;
}

/* Adds a vertex, with an edge from one node and to another unless they are PS_NONE. Vertices have
 * one colour just if they have one kind and one value. False when memory runs out. */
static bool add_vertex(ps_drawing *d, int64_t kind, int64_t value, uint32_t from, uint32_t to)
{
    int64_t vertex = (int64_t)d->colours.count;
    uint64_t colour =
        number_for(d, UINT64_C(1) << 63 | (uint64_t)kind << 32 | number_for(d, (uint64_t)value));
    const int64_t ends[] = {from, vertex, vertex, to};
    for (size_t i = 0; i < PS_COUNT_OF(ends) && from != PS_NONE; i++)
        if (!PS_PUSH(&d->arena, d->edges, ends[i]))
            return false;
    return PS_PUSH(&d->arena, d->colours, (int64_t)colour) && !d->arena.failed;
}

/* The first vertices are the points. False when memory runs out. */
static bool draw(ps_drawing *d, const ps_group *commuting)
{
    const ps_network *network = d->space->network;
    bool fits = true;
    d->colours.count = d->edges.count = 0;
    for (uint32_t v = 0; v < network->node_count && fits; v++)
        fits = add_vertex(d, NODE, 2 * d->is_source[v] + d->is_destination[v], PS_NONE, PS_NONE);
    for (uint32_t e = 0; e < network->link_count && fits; e++) {
        const ps_link *link = &network->links[e];
        int64_t kind = link->failed ? FAILED_LINK : LINK + ps_service_ticks(d->space, e);
        fits = add_vertex(d, kind, ps_link_time(link), link->from, link->to);
    }
    for (size_t i = 0; i < d->exceptions.count && fits; i++) {
        const ps_demand *pair = &d->exceptions.items[i];
        fits = add_vertex(d, PAIR, pair->packets, pair->source, pair->destination);
    }
    for (size_t g = 0; g < commuting->generators.count; g++) {
        const uint32_t *image = commuting->generators.items[g].image;
        for (uint32_t v = 0; v < network->node_count && fits; v++)
            fits = image[v] == v || add_vertex(d, GENERATOR, (int64_t)g, v, image[v]);
    }
    return fits;
}

static ps_status keep_found(ps_drawing *d, const igraph_vector_int_list_t *list)
{
    for (igraph_integer_t g = 0; g < igraph_vector_int_list_size(list); g++) {
        const igraph_vector_int_t *vertices = igraph_vector_int_list_get_ptr(list, g);
        uint32_t *image = add_found(d);
        if (!image)
            return ps_out_of_memory(d->space->context);
        for (uint32_t p = 0; p < ps_point_count(d->space->network); p++)
            image[p] = (uint32_t)VECTOR(*vertices)[p];
    }
    d->space->work +=
        (int64_t)d->colours.count * (VERTEX_WORK + IMAGE_WORK * (int64_t)d->found.count);
    return PS_OK;
}

static igraph_vector_int_t view(int64_t *items, size_t count)
{
    igraph_integer_t *first = (igraph_integer_t *)items;
    return (igraph_vector_int_t){first, first + count, first + count};
}

static ps_status run_bliss(void *state)
{
    ps_drawing *d = state;
    ps_context *context = d->space->context;
    igraph_vector_int_t edges = view(d->edges.items, d->edges.count);
    igraph_vector_int_t colours = view(d->colours.items, d->colours.count);
    igraph_t graph;
    igraph_vector_int_list_t list;
    PS_TRY(ps_igraph_status(
        igraph_create(&graph, &edges, (igraph_integer_t)d->colours.count, IGRAPH_DIRECTED),
        context));
    ps_status status = ps_igraph_status(igraph_vector_int_list_init(&list, 0), context);
    if (status == PS_OK) {
        ps_enter_parser();
        igraph_error_t code =
            igraph_automorphism_group_bliss(&graph, &colours, &list, IGRAPH_BLISS_FSM, NULL);
        ps_leave_parser();
        status = ps_igraph_status(code, context);
        if (status == PS_OK)
            status = keep_found(d, &list);
        igraph_vector_int_list_destroy(&list);
    }
    igraph_destroy(&graph);
    return status;
}

ps_status ps_find_automorphisms(ps_drawing *d, const ps_group *commuting)
{
    forget_found(d);
    if (!draw(d, commuting))
        return ps_out_of_memory(d->space->context);
    return ps_with_igraph(run_bliss, d, d->space->context);
}
