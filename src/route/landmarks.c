/* Lower bounds on hops from landmarks. For any node L, the landmark, the triangle inequality gives
 *
 *     hops(s, t) >= max(hops(L, t) - hops(L, s), hops(s, L) - hops(t, L))
 *
 * so one search from L and one towards L bound every demand. Each new landmark is the node farthest
 * from the previous one. */
#include "route/landmarks.h"

#include "model/shop.h"
#include "model/shortest.h"

#include <math.h>

enum { LANDMARKS = 3 };
enum { FROM_LANDMARK, TO_LANDMARK }; /* the two trees */

/* The farthest node that the tree reaches from its root. */
static uint32_t farthest_node(const ps_tree *tree, uint32_t root)
{
    uint32_t node = root;
    for (uint32_t v = 0; v < tree->network->node_count; v++)
        if (tree->distance[v] < INFINITY && tree->distance[v] > tree->distance[node])
            node = v;
    return node;
}

static ps_status check_landmark(uint32_t landmark, ps_tree trees[2], const double *ones,
                                const ps_traffic *traffic, ps_context *context)
{
    for (int side = 0; side < 2; side++) {
        ps_tree_reset(&trees[side]);
        ps_tree_add_root(&trees[side], landmark);
        if (!ps_tree_grow(&trees[side], ones))
            return ps_out_of_memory(context);
    }
    const double *from = trees[FROM_LANDMARK].distance, *to = trees[TO_LANDMARK].distance;
    double total_hops = 0;
    for (size_t i = 0; i < traffic->demands.count; i++) {
        const ps_demand *d = &traffic->demands.items[i];
        double least_hops =
            fmax(from[d->destination] - from[d->source], to[d->source] - to[d->destination]);
        total_hops += isfinite(least_hops) ? fmax(1, least_hops) : 1;
    }
    return ps_check_stages(total_hops, context);
}

static ps_status check_landmarks(const ps_network *network, const ps_traffic *traffic,
                                 ps_tree trees[2], ps_context *context)
{
    double *ones;
    PS_TRY(ps_tree_init(&trees[FROM_LANDMARK], network, 0, context));
    PS_TRY(ps_tree_init(&trees[TO_LANDMARK], network, 0, context));
    trees[TO_LANDMARK].adjacency = &network->in;
    if (!PS_NEW(&trees[FROM_LANDMARK].arena, ones, network->link_count))
        return ps_out_of_memory(context);
    for (uint32_t e = 0; e < network->link_count; e++)
        ones[e] = 1;
    uint32_t landmark = traffic->demands.items[0].destination;
    for (int i = 0; i < LANDMARKS; i++) {
        PS_TRY(check_landmark(landmark, trees, ones, traffic, context));
        uint32_t next = farthest_node(&trees[FROM_LANDMARK], landmark);
        double most_hops_in =
            trees[TO_LANDMARK].distance[farthest_node(&trees[TO_LANDMARK], landmark)];
        double most_hops_out = trees[FROM_LANDMARK].distance[next];
        if ((most_hops_in + most_hops_out) * (double)traffic->demands.count <= PS_MAX_STAGES)
            break; /* even paths by way of this landmark are within the limit */
        landmark = next;
    }
    return PS_OK;
}

ps_status ps_check_path_lengths(const ps_network *network, const ps_traffic *traffic,
                                ps_context *context)
{
    if ((double)traffic->demands.count * network->node_count <= PS_MAX_STAGES)
        return PS_OK;
    ps_tree trees[2] = {0};
    ps_network relaying = *network; /* the inequality joins paths at any node */
    relaying.no_relay = false;
    ps_status status = check_landmarks(&relaying, traffic, trees, context);
    ps_tree_free(&trees[FROM_LANDMARK]);
    ps_tree_free(&trees[TO_LANDMARK]);
    return status;
}
