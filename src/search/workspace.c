/* Quickest times come from one shortest-path tree for each node and direction, which is grown on
 * the first request and then cached. */
#include "search/workspace.h"

#include <math.h>

enum { ARC_WORK = 8 };

ps_status ps_workspace_init(ps_workspace *space)
{
    const ps_network *network = space->network;
    PS_NEW(&space->arena, space->link_time, network->link_count);
    PS_NEW(&space->arena, space->link_lengths, network->link_count);
    PS_NEW(&space->arena, space->times_from, network->node_count);
    PS_NEW(&space->arena, space->times_to, network->node_count);
    PS_TRY(ps_arena_check(&space->arena, space->context));
    space->least_link_time = PS_FAR;
    for (uint32_t e = 0; e < network->link_count; e++) {
        space->link_time[e] = (ps_tick)ps_min(ps_link_time(&network->links[e]), PS_FAR);
        space->link_lengths[e] = space->link_time[e];
        if (!network->links[e].failed)
            space->least_link_time = (ps_tick)ps_min(space->least_link_time, space->link_time[e]);
    }
    return ps_tree_init(&space->tree, network, 0, space->context);
}

void ps_workspace_free(ps_workspace *space)
{
    ps_tree_free(&space->tree);
    ps_arena_free(&space->arena);
}

/* The time from the root to each node along the arcs of `adjacency`. Returns NULL when memory runs
 * out. */
static ps_tick *quickest_times(ps_workspace *space, uint32_t root, const ps_adjacency *adjacency)
{
    ps_tree *tree = &space->tree;
    ps_tick *times;
    tree->adjacency = adjacency;
    ps_tree_reset(tree);
    ps_tree_add_root(tree, root);
    if (!ps_tree_grow(tree, space->link_lengths))
        return NULL;
    if (!PS_NEW(&space->arena, times, space->network->node_count))
        return NULL;
    for (uint32_t v = 0; v < space->network->node_count; v++)
        times[v] = (ps_tick)fmin(tree->distance[v], PS_FAR);
    space->work += ARC_WORK * ((int64_t)space->network->link_count + space->network->node_count);
    return times;
}

const ps_tick *ps_times_from(ps_workspace *space, uint32_t node)
{
    if (!space->times_from[node])
        space->times_from[node] = quickest_times(space, node, &space->network->out);
    return space->times_from[node];
}

const ps_tick *ps_times_to(ps_workspace *space, uint32_t node)
{
    if (!space->times_to[node])
        space->times_to[node] = quickest_times(space, node, &space->network->in);
    return space->times_to[node];
}
