#include "output/layout.h"

#include "base/igraph_guard.h"

#include <math.h>

enum { MOST_FOR_SPRINGS = 1000 }; /* nodes; Kamada and Kawai's method takes their square */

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

/* False unless most nodes have coordinates, and they are not all the same. */
static bool take_given(const layout *l, double *size)
{
    const ps_network *network = l->network;
    ps_position low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY};
    uint32_t placed = 0;
    for (uint32_t v = 0; v < network->node_count; v++) {
        ps_position p = {network->nodes[v].x, network->nodes[v].y};
        l->positions[v] = isnan(p.x + p.y) ? (ps_position){NAN, NAN} : p;
        placed += isnan(p.x + p.y) ? 0 : 1;
        low = (ps_position){fmin(low.x, l->positions[v].x), fmin(low.y, l->positions[v].y)};
        high = (ps_position){fmax(high.x, l->positions[v].x), fmax(high.y, l->positions[v].y)};
    }
    *size = fmax(high.x - low.x, high.y - low.y);
    for (uint32_t v = 0; v < network->node_count && network->geographic && placed > 0; v++)
        l->positions[v].x *= fmax(0.3, cos((low.y + high.y) / 2 * M_PI / 180));
    return 2 * placed > network->node_count && *size > 0;
}

/* A node without coordinates goes a little way from the middle of its neighbours that have them. */
static bool place_among_neighbours(const layout *l, uint32_t v, double size)
{
    ps_position sum = {0, 0};
    double count = 0;
    for (int side = 0; side < 2; side++) {
        const ps_adjacency *adjacency = side ? &l->network->in : &l->network->out;
        for (uint32_t a = adjacency->first[v]; a < adjacency->first[v + 1]; a++) {
            ps_position other = l->positions[adjacency->arcs[a].node];
            if (!isnan(other.x)) {
                sum = (ps_position){sum.x + other.x, sum.y + other.y};
                count++;
            }
        }
    }
    if (count > 0)
        l->positions[v] = (ps_position){sum.x / count + size / 25 * cos(2.4 * v),
                                        sum.y / count + size / 25 * sin(2.4 * v)};
    return count > 0;
}

static bool complete_given(const layout *l, double size)
{
    bool complete = false;
    for (bool placed = true; placed && !complete;) {
        placed = false;
        complete = true;
        for (uint32_t v = 0; v < l->network->node_count; v++) {
            placed |= isnan(l->positions[v].x) && place_among_neighbours(l, v, size);
            complete &= !isnan(l->positions[v].x);
        }
    }
    return complete;
}

ps_status ps_lay_out(const ps_network *network, ps_position *positions, ps_context *context)
{
    layout l = {network, positions, context};
    double size;
    if (take_given(&l, &size) && complete_given(&l, size))
        return PS_OK;
    if (network->dimensions != 2)
        return ps_with_igraph(ask_igraph, &l, context);
    for (uint32_t v = 0; v < network->node_count; v++) {
        uint32_t row = v / network->sides[1], column = v % network->sides[1];
        positions[v] = (ps_position){column, -(double)row};
    }
    return PS_OK;
}
