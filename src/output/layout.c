#include "output/layout.h"

#include "base/heap.h"
#include "base/igraph_guard.h"
#include "output/layout_rules.h"

enum { MOST_FOR_SPRINGS = 1000 }; /* nodes; Kamada and Kawai's method takes their square */
enum { FEWEST_FOR_CROWDED = 65, SMOOTHING_ROUNDS = 100 };

typedef struct {
    const ps_network *network;
    ps_position *positions;
    ps_context *context;
} layout;

static igraph_error_t run_igraph(const layout *l, igraph_t *graph, igraph_vector_int_t *ends,
                                 igraph_matrix_t *places)
{
    const ps_network *network = l->network;
    igraph_integer_t nodes = network->node_count;
    for (size_t e = 0; e < network->link_count; e++) {
        VECTOR(*ends)[2 * e] = network->links[e].from;
        VECTOR(*ends)[2 * e + 1] = network->links[e].to;
    }
    IGRAPH_CHECK(igraph_add_edges(graph, ends, NULL));
    IGRAPH_CHECK(igraph_rng_seed(igraph_rng_default(), 1));
    if (nodes <= MOST_FOR_SPRINGS)
        IGRAPH_CHECK(igraph_layout_kamada_kawai(graph, places, false, 50 * nodes, 0, (double)nodes,
                                                NULL, NULL, NULL, NULL, NULL));
    else
        IGRAPH_CHECK(igraph_layout_fruchterman_reingold(graph, places, false, 500,
                                                        sqrt((double)nodes), IGRAPH_LAYOUT_GRID,
                                                        NULL, NULL, NULL, NULL, NULL));
    for (uint32_t v = 0; v < network->node_count; v++)
        l->positions[v] = (ps_position){MATRIX(*places, v, 0), MATRIX(*places, v, 1)};
    return IGRAPH_SUCCESS;
}

static ps_status ask_igraph(void *state)
{
    const layout *l = state;
    igraph_t graph;
    igraph_vector_int_t ends = {0};
    igraph_matrix_t places = {0};
    PS_TRY(ps_igraph_status(igraph_empty(&graph, l->network->node_count, false), l->context));
    igraph_error_t code =
        igraph_vector_int_init(&ends, 2 * (igraph_integer_t)l->network->link_count);
    if (code == IGRAPH_SUCCESS) /* at full size, since igraph 0.10 may not notice a failed resize */
        code = igraph_matrix_init(&places, l->network->node_count, 2);
    if (code == IGRAPH_SUCCESS)
        code = run_igraph(l, &graph, &ends, &places);
    igraph_matrix_destroy(&places);
    igraph_vector_int_destroy(&ends);
    igraph_destroy(&graph);
    return ps_igraph_status(code, l->context);
}

void ps_find_corners(const ps_position *positions, size_t count, ps_position *low,
                     ps_position *high)
{
    *low = (ps_position){INFINITY, INFINITY};
    *high = (ps_position){-INFINITY, -INFINITY};
    for (const ps_position *p = positions; p < positions + count; p++) {
        *low = (ps_position){fmin(low->x, p->x), fmin(low->y, p->y)};
        *high = (ps_position){fmax(high->x, p->x), fmax(high->y, p->y)};
    }
}

/* False unless most nodes have coordinates, and they are not all the same. */
static bool take_given(const layout *l)
{
    const ps_network *network = l->network;
    ps_position low, high;
    uint32_t placed = 0;
    for (uint32_t v = 0; v < network->node_count; v++) {
        ps_position p = {network->nodes[v].x, network->nodes[v].y};
        l->positions[v] = isnan(p.x + p.y) ? (ps_position){NAN, NAN} : p;
        placed += isnan(p.x + p.y) ? 0 : 1;
    }
    ps_find_corners(l->positions, network->node_count, &low, &high);
    for (uint32_t v = 0; v < network->node_count && network->geographic && placed > 0; v++)
        l->positions[v].x *= fmax(0.3, cos((low.y + high.y) / 2 * M_PI / 180));
    return 2 * placed > network->node_count && (high.x > low.x || high.y > low.y);
}

/* Each node without coordinates goes to the middle of its neighbours, by Jacobi's iteration, so a
 * chain of them lies evenly between its ends. False if some have no path to a node that has any. */
static bool complete_given(const layout *l, ps_position *sums, uint32_t *counts)
{
    const ps_network *network = l->network;
    bool complete = false;
    for (int round = 0; round < SMOOTHING_ROUNDS; round++) {
        for (uint32_t end = 0; end < 2 * network->link_count; end++) {
            const ps_link *link = &network->links[end / 2];
            uint32_t v = end % 2 ? link->to : link->from;
            ps_position other = l->positions[end % 2 ? link->from : link->to];
            if (!isnan(other.x)) {
                sums[v] = (ps_position){sums[v].x + other.x, sums[v].y + other.y};
                counts[v]++;
            }
        }
        complete = true;
        for (uint32_t v = 0; v < network->node_count; v++) {
            if (isnan(network->nodes[v].x + network->nodes[v].y) && counts[v] > 0)
                l->positions[v] = (ps_position){sums[v].x / counts[v], sums[v].y / counts[v]};
            complete &= !isnan(l->positions[v].x);
            sums[v] = (ps_position){0, 0};
            counts[v] = 0;
        }
    }
    return complete;
}

/* Narrows each empty band of longitude, which leaves more of a crowded map to its continents. */
static void narrow_oceans(const layout *l, ps_entry *order)
{
    const double widest_share = 0.06, steps_per_degree = 1e6;
    uint32_t nodes = l->network->node_count;
    for (uint32_t v = 0; v < nodes; v++)
        order[v] =
            (ps_entry){llround(steps_per_degree * fmax(-360, fmin(360, l->positions[v].x))), v};
    ps_sort_entries(order, nodes);
    double last = l->positions[order[0].item].x, removed = 0;
    double widest = widest_share * (l->positions[order[nodes - 1].item].x - last);
    for (uint32_t i = 1; i < nodes; i++) {
        double *x = &l->positions[order[i].item].x;
        removed += fmax(0, *x - last - widest);
        last = *x;
        *x -= removed;
    }
}

/* A crowded map that is much wider than high gets more height. */
static void stretch_if_flat(const layout *l)
{
    const double wanted_shape = 0.62, most_stretch = 1.5;
    ps_position low, high;
    ps_find_corners(l->positions, l->network->node_count, &low, &high);
    double stretch = wanted_shape * (high.x - low.x) / (high.y - low.y);
    for (uint32_t v = 0; stretch > 1 && v < l->network->node_count; v++)
        l->positions[v].y *= fmin(most_stretch, stretch);
}

ps_status ps_lay_out(const ps_network *network, ps_layout *result, ps_arena *arena,
                     ps_context *context)
{
    ps_position *sums;
    uint32_t *counts, nodes = network->node_count;
    ps_entry *order;
    *result = (ps_layout){.network = network};
    if (!PS_NEW(arena, result->positions, nodes) || !PS_NEW(arena, sums, nodes) ||
        !PS_NEW(arena, counts, nodes) || !PS_NEW(arena, order, nodes))
        return ps_out_of_memory(context);
    layout l = {network, result->positions, context};
    if (take_given(&l) && complete_given(&l, sums, counts)) {
        if (network->geographic && nodes >= FEWEST_FOR_CROWDED) {
            narrow_oceans(&l, order);
            stretch_if_flat(&l);
        }
        return PS_OK;
    }
    PS_TRY(ps_lay_out_tiers(result, arena, context));
    if (result->arrangement == PS_FREEHAND)
        PS_TRY(ps_lay_out_direct(result, arena, context));
    return result->arrangement == PS_FREEHAND ? ps_with_igraph(ask_igraph, &l, context) : PS_OK;
}
