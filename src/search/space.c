#include "search/space.h"

#include <math.h>

enum { ARC_WORK = 8 };

ps_status ps_space_init(ps_space *space)
{
    const ps_network *network = space->network;
    PS_NEW(&space->arena, space->time, network->link_count);
    PS_NEW(&space->arena, space->lengths, network->link_count);
    PS_NEW(&space->arena, space->from, network->node_count);
    PS_NEW(&space->arena, space->to, network->node_count);
    PS_TRY(ps_arena_check(&space->arena, space->context));
    space->least_time = PS_FAR;
    for (uint32_t e = 0; e < network->link_count; e++) {
        space->lengths[e] = space->time[e] =
            (ps_tick)ps_min(ps_link_time(&network->links[e]), PS_FAR);
        if (!network->links[e].failed)
            space->least_time = (ps_tick)ps_min(space->least_time, space->time[e]);
    }
    return ps_tree_init(&space->tree, network, 0, space->context);
}

void ps_space_free(ps_space *space)
{
    ps_tree_free(&space->tree);
    ps_arena_free(&space->arena);
}

static ps_tick *measure(ps_space *space, uint32_t root, const ps_adjacency *adjacency)
{
    ps_tree *tree = &space->tree;
    ps_tick *times;
    tree->adjacency = adjacency;
    ps_tree_reset(tree);
    ps_tree_add_root(tree, root);
    if (!ps_tree_grow(tree, space->lengths) ||
        !PS_NEW(&space->arena, times, space->network->node_count))
        return NULL;
    for (uint32_t v = 0; v < space->network->node_count; v++)
        times[v] = (ps_tick)fmin(tree->distance[v], PS_FAR);
    space->work += ARC_WORK * ((int64_t)space->network->link_count + space->network->node_count);
    return times;
}

const ps_tick *ps_times_from(ps_space *space, uint32_t node)
{
    if (!space->from[node])
        space->from[node] = measure(space, node, &space->network->out);
    return space->from[node];
}

const ps_tick *ps_times_to(ps_space *space, uint32_t node)
{
    if (!space->to[node])
        space->to[node] = measure(space, node, &space->network->in);
    return space->to[node];
}
