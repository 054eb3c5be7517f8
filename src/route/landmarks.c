/* By the triangle inequality, a path has at least as many links as its ends differ in their
 * distance from any node, the landmark; or in their distance to it. */
#include "route/landmarks.h"

#include "model/shop.h"
#include "model/shortest.h"

#include <math.h>

enum { LANDMARKS = 3 };

/* Of the nodes that the search from this one reached. */
static uint32_t farthest(const ps_tree *tree, uint32_t node)
{
    for (uint32_t v = 0; v < tree->network->node_count; v++)
        if (tree->distance[v] < INFINITY && tree->distance[v] > tree->distance[node])
            node = v;
    return node;
}

static ps_status check_from(uint32_t landmark, ps_tree trees[2], const double *ones,
                            const ps_traffic *traffic, ps_context *context)
{
    for (int side = 0; side < 2; side++) {
        ps_tree_reset(&trees[side]);
        ps_tree_add_root(&trees[side], landmark);
        if (!ps_tree_grow(&trees[side], ones))
            return ps_out_of_memory(context);
    }
    const double *from = trees[0].distance, *to = trees[1].distance;
    double links = 0;
    for (size_t i = 0; i < traffic->demands.count; i++) {
        const ps_demand *d = &traffic->demands.items[i];
        double least =
            fmax(from[d->destination] - from[d->source], to[d->source] - to[d->destination]);
        links += isfinite(least) ? fmax(1, least) : 1;
    }
    return ps_check_stages(links, context);
}

static ps_status check(const ps_network *network, const ps_traffic *traffic, ps_tree trees[2],
                       ps_context *context)
{
    double *ones;
    PS_TRY(ps_tree_init(&trees[0], network, 0, context));
    PS_TRY(ps_tree_init(&trees[1], network, 0, context));
    trees[1].adjacency = &network->in;
    if (!PS_NEW(&trees[0].arena, ones, network->link_count))
        return ps_out_of_memory(context);
    for (uint32_t e = 0; e < network->link_count; e++)
        ones[e] = 1;
    uint32_t landmark = traffic->demands.items[0].destination;
    for (int i = 0; i < LANDMARKS; i++) {
        PS_TRY(check_from(landmark, trees, ones, traffic, context));
        double depth = trees[1].distance[farthest(&trees[1], landmark)];
        landmark = farthest(&trees[0], landmark);
        if ((depth + trees[0].distance[landmark]) * (double)traffic->demands.count <= PS_MAX_STAGES)
            break; /* paths by way of this landmark would do */
    }
    return PS_OK;
}

ps_status ps_check_path_lengths(const ps_network *network, const ps_traffic *traffic,
                                ps_context *context)
{
    if ((double)traffic->demands.count * network->node_count <= PS_MAX_STAGES)
        return PS_OK;
    ps_tree trees[2] = {0};
    ps_status status = check(network, traffic, trees, context);
    ps_tree_free(&trees[0]);
    ps_tree_free(&trees[1]);
    return status;
}
