#include "search/commodities.h"

enum { LOOKUP_WORK = 80 };

/* A group that has generators has no fixed paths, so a demand's ends say what its image is. */
static ps_status list_orbits(ps_space *space, const ps_group *group, ps_commodities *commodities,
                             ps_arena *arena)
{
    const ps_traffic *traffic = space->traffic;
    const ps_demand *demands = traffic->demands.items;
    uint32_t count = (uint32_t)traffic->demands.count, *leaders, *sizes;
    PS_NEW(arena, leaders, count);
    PS_NEW(arena, sizes, count);
    PS_TRY(ps_arena_check(arena, space->context));
    for (uint32_t i = 0; i < count; i++)
        leaders[i] = i;
    for (size_t g = 0; g < group->generators.count; g++) {
        const uint32_t *image = group->generators.items[g].image;
        for (uint32_t i = 0; i < count; i++) {
            ps_demand moved = {image[demands[i].source], image[demands[i].destination], .hops = 0};
            if (moved.source == demands[i].source && moved.destination == demands[i].destination)
                continue;
            ps_join_orbits(leaders, i, (uint32_t)(ps_traffic_find(traffic, &moved) - demands));
            space->work += LOOKUP_WORK;
        }
        space->work += 2 * (int64_t)count;
    }
    for (uint32_t i = 0; i < count; i++)
        sizes[ps_find_leader(leaders, i)]++;
    for (uint32_t i = 0; i < count; i++) {
        ps_orbit_demand orbit = {&demands[i], demands[i].packets * sizes[i]};
        if (sizes[i] > 0 && !PS_PUSH(arena, commodities->demands, orbit))
            return ps_out_of_memory(space->context);
    }
    return PS_OK;
}

static ps_status measure_bundle(ps_space *space, const ps_orbit_demand *demands, ps_bundle *bundle,
                                ps_arena *arena)
{
    uint32_t nodes = space->network->node_count;
    ps_tick *nearest;
    if (!PS_NEW(arena, nearest, nodes))
        return ps_out_of_memory(space->context);
    for (uint32_t i = bundle->first; i < bundle->end; i++) {
        const ps_tick *times = ps_times_to(space, demands[i].demand->destination);
        if (!times)
            return ps_out_of_memory(space->context);
        for (uint32_t v = 0; v < nodes; v++)
            nearest[v] = i == bundle->first || times[v] < nearest[v] ? times[v] : nearest[v];
        space->work += nodes;
    }
    bundle->to_end = nearest;
    return PS_OK;
}

ps_status ps_list_commodities(ps_space *space, const ps_group *group, ps_commodities *commodities,
                              ps_arena *arena)
{
    PS_TRY(list_orbits(space, group, commodities, arena));
    const ps_orbit_demand *all = commodities->demands.items;
    for (uint32_t first = 0, end; first < commodities->demands.count; first = end) {
        const ps_demand *demand = all[first].demand;
        for (end = first + 1; end < commodities->demands.count; end++)
            if (demand->links || all[end].demand->links ||
                all[end].demand->source != demand->source)
                break;
        ps_bundle bundle = {first, end, NULL};
        if (!demand->links)
            PS_TRY(measure_bundle(space, all, &bundle, arena));
        if (!PS_PUSH(arena, commodities->bundles, bundle))
            return ps_out_of_memory(space->context);
    }
    return PS_OK;
}
