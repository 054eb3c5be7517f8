#include "fluid/grid.h"

#include "model/shortest.h"

typedef struct {
    ps_tree sources;      /* the times from the nearest source */
    ps_tree destinations; /* the times to the nearest destination */
} distances;

static ps_status measure(distances *d, const ps_instance *instance, ps_arena *arena,
                         ps_context *context)
{
    const ps_network *network = instance->network;
    double *times;
    if (!PS_NEW(arena, times, network->link_count))
        return ps_out_of_memory(context);
    for (uint32_t e = 0; e < network->link_count; e++)
        times[e] = (double)ps_link_time(&network->links[e]);
    PS_TRY(ps_tree_init(&d->sources, network, 0, context));
    PS_TRY(ps_tree_init(&d->destinations, network, 0, context));
    d->destinations.adjacency = &network->in;
    for (size_t i = 0; i < instance->traffic->demands.count; i++) {
        ps_tree_add_root(&d->sources, instance->traffic->demands.items[i].source);
        ps_tree_add_root(&d->destinations, instance->traffic->demands.items[i].destination);
    }
    return ps_tree_grow(&d->sources, times) && ps_tree_grow(&d->destinations, times)
               ? PS_OK
               : ps_out_of_memory(context);
}

static ps_status cut_links(ps_grid *grid, const distances *d, ps_context *context)
{
    const ps_network *network = grid->network;
    if (!PS_NEW(&grid->arena, grid->links, network->link_count))
        return ps_out_of_memory(context);
    for (uint32_t e = 0; e < network->link_count; e++) {
        const ps_link *link = &network->links[e];
        if (ps_representative_link(grid->group, e) < e) {
            grid->links[e] = grid->links[ps_representative_link(grid->group, e)];
            continue;
        }
        double head = d->sources.distance[link->from];
        double tail = d->destinations.distance[link->to] + (double)ps_link_time(link);
        bool is_usable = !link->failed && head + tail <= (double)grid->horizon;
        int64_t packets = ps_max(1, (grid->step + link->service / 2) / link->service);
        grid->links[e] = (ps_link_slots){is_usable ? (ps_time)head : 0,
                                         is_usable ? (ps_time)tail : grid->horizon + 1,
                                         packets * link->service, .first = grid->slot_count};
        grid->slot_count = grid->links[e].end = ps_open_end(grid, e);
    }
    return PS_OK;
}

ps_status ps_grid_init(ps_grid *grid, const ps_instance *instance, const ps_group *group,
                       ps_time step, ps_time horizon, ps_context *context)
{
    distances d = {0};
    *grid = (ps_grid){instance->network, group, step, .horizon = horizon};
    ps_status status = measure(&d, instance, &grid->arena, context);
    if (status == PS_OK)
        status = cut_links(grid, &d, context);
    ps_tree_free(&d.sources);
    ps_tree_free(&d.destinations);
    return status;
}
