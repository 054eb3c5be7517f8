/* Demands are merged into orbits by union-find over the group's generators. They are sorted by
 * source, so each subproblem is a run of consecutive commodities. */
#include "search/commodities.h"

enum { LOOKUP_WORK = 80, DEMAND_WORK = 2 };

/* Traffic with a fixed path has only the trivial group. So wherever there is a generator, the
 * images of a demand's source and destination identify the demand's image. */
static ps_status list_demand_orbits(ps_workspace *space, const ps_group *group,
                                    ps_commodities *commodities, ps_arena *arena)
{
    const ps_traffic *traffic = space->traffic;
    const ps_demand *demands = traffic->demands.items;
    uint32_t count = (uint32_t)traffic->demands.count;
    uint32_t *representatives, *sizes;
    PS_NEW(arena, representatives, count);
    PS_NEW(arena, sizes, count);
    PS_TRY(ps_arena_check(arena, space->context));
    for (uint32_t i = 0; i < count; i++)
        representatives[i] = i;
    for (size_t g = 0; g < group->generators.count; g++) {
        const uint32_t *image = group->generators.items[g].image;
        for (uint32_t i = 0; i < count; i++) {
            ps_demand moved = {image[demands[i].source], image[demands[i].destination], .hops = 0};
            if (moved.source == demands[i].source && moved.destination == demands[i].destination)
                continue;
            const ps_demand *demand_image = ps_traffic_find(traffic, &moved);
            ps_join_orbits(representatives, i, (uint32_t)(demand_image - demands));
            space->work += LOOKUP_WORK;
        }
        space->work += DEMAND_WORK * (int64_t)count;
    }
    for (uint32_t i = 0; i < count; i++)
        sizes[ps_find_representative(representatives, i)]++;
    for (uint32_t i = 0; i < count; i++) {
        ps_orbit_demand orbit = {&demands[i], demands[i].packets * sizes[i], 0};
        if (sizes[i] > 0 && !PS_PUSH(arena, commodities->demands, orbit))
            return ps_out_of_memory(space->context);
    }
    return PS_OK;
}

static ps_status list_bursts(ps_workspace *space, ps_commodities *commodities, ps_arena *arena)
{
    ps_burst_reader reader;
    PS_TRY(ps_bursts_open(&reader, space->releases, arena, space->context));
    for (; reader.next.time < PS_OVERFLOW; ps_bursts_advance(&reader)) {
        ps_orbit_demand burst = {&space->releases->traffic.demands.items[reader.next.demand],
                                 reader.next.packets, (ps_tick)reader.next.time};
        if (!PS_PUSH(arena, commodities->demands, burst))
            return ps_out_of_memory(space->context);
    }
    return PS_OK;
}

static ps_status find_destination_times(ps_workspace *space, const ps_orbit_demand *demands,
                                        ps_subproblem *subproblem, ps_arena *arena)
{
    uint32_t nodes = space->network->node_count;
    ps_tick *nearest;
    if (!PS_NEW(arena, nearest, nodes))
        return ps_out_of_memory(space->context);
    for (uint32_t i = subproblem->first; i < subproblem->end; i++) {
        const ps_tick *times = ps_times_to(space, demands[i].demand->destination);
        if (!times)
            return ps_out_of_memory(space->context);
        for (uint32_t v = 0; v < nodes; v++)
            nearest[v] = i == subproblem->first || times[v] < nearest[v] ? times[v] : nearest[v];
        space->work += nodes;
    }
    subproblem->to_destination = nearest;
    return PS_OK;
}

ps_status ps_list_commodities(ps_workspace *space, const ps_group *group,
                              ps_commodities *commodities, ps_arena *arena)
{
    PS_TRY(space->releases ? list_bursts(space, commodities, arena)
                           : list_demand_orbits(space, group, commodities, arena));
    const ps_orbit_demand *all = commodities->demands.items;
    for (uint32_t first = 0, end; first < commodities->demands.count; first = end) {
        const ps_demand *demand = all[first].demand;
        for (end = first + 1; end < commodities->demands.count; end++)
            if (demand->links || all[end].demand->links ||
                all[end].demand->source != demand->source || all[end].release != all[first].release)
                break;
        ps_subproblem subproblem = {first, end, NULL};
        if (!demand->links)
            PS_TRY(find_destination_times(space, all, &subproblem, arena));
        if (!PS_PUSH(arena, commodities->subproblems, subproblem))
            return ps_out_of_memory(space->context);
    }
    return PS_OK;
}
