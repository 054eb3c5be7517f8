/* The orbits are the sets that union-find leaves after joining each point to its image under each
 * generator. */
#include "symmetry/group.h"

#include <string.h>

enum { POINT_WORK = 4 };

uint32_t ps_find_representative(uint32_t *representatives, uint32_t member)
{
    while (representatives[member] != member) {
        representatives[member] = representatives[representatives[member]]; /* path halving */
        member = representatives[member];
    }
    return member;
}

void ps_join_orbits(uint32_t *representatives, uint32_t a, uint32_t b)
{
    a = ps_find_representative(representatives, a);
    b = ps_find_representative(representatives, b);
    representatives[a > b ? a : b] = a > b ? b : a;
}

ps_status ps_group_add(ps_group *group, ps_symmetry generator, ps_group_search *search)
{
    uint32_t points = ps_point_count(search->network);
    uint32_t *copy;
    if (!PS_NEW(search->arena, copy, points) ||
        !PS_PUSH(search->arena, group->generators, (ps_symmetry){copy, generator.relative_order}))
        return ps_out_of_memory(search->context);
    memcpy(copy, generator.image, points * sizeof *copy);
    *search->work += POINT_WORK * (int64_t)points;
    return PS_OK;
}

ps_status ps_group_find_orbits(ps_group *group, ps_group_search *search)
{
    const ps_network *network = search->network;
    uint32_t points = ps_point_count(network);
    PS_NEW(search->arena, group->representatives, points);
    PS_NEW(search->arena, group->orbit_of_link, network->link_count);
    PS_NEW(search->arena, group->link_of_orbit, network->link_count);
    PS_NEW(search->arena, group->orbit_sizes, network->link_count);
    PS_TRY(ps_arena_check(search->arena, search->context));
    for (uint32_t p = 0; p < points; p++)
        group->representatives[p] = p;
    for (size_t g = 0; g < group->generators.count; g++)
        for (uint32_t p = 0; p < points; p++)
            ps_join_orbits(group->representatives, p, group->generators.items[g].image[p]);
    for (uint32_t p = 0; p < points; p++)
        group->representatives[p] = ps_find_representative(group->representatives, p);

    for (uint32_t e = 0; e < network->link_count; e++) {
        uint32_t representative =
            group->representatives[network->node_count + e] - network->node_count;
        if (representative == e)
            group->orbit_of_link[e] = group->orbit_count++;
        uint32_t orbit = group->orbit_of_link[representative];
        group->orbit_of_link[e] = orbit;
        group->link_of_orbit[orbit] = representative;
        group->orbit_sizes[orbit]++;
    }
    return PS_OK;
}

ps_status ps_make_trivial_group(const ps_network *network, ps_group *group, ps_arena *arena,
                                ps_context *context)
{
    *group = (ps_group){0};
    return ps_group_find_orbits(group,
                                &(ps_group_search){network, .arena = arena, .context = context});
}

ps_status ps_representative_traffic(const ps_group *group, const ps_traffic *traffic,
                                    ps_traffic *representatives, ps_arena *arena,
                                    ps_context *context)
{
    *representatives = (ps_traffic){0};
    for (size_t i = 0; i < traffic->demands.count; i++) {
        ps_demand demand = traffic->demands.items[i];
        if (ps_represents_orbit(group, demand.source, demand.destination) &&
            !PS_PUSH(arena, representatives->demands, demand))
            return ps_out_of_memory(context);
    }
    return PS_OK;
}

/* Each generator adds its powers below its relative order. The inner loop reads trips that it has
 * itself appended, and so passes from each power to the next. */
bool ps_add_images(const ps_group *group, const ps_network *network, ps_trips *trips)
{
    for (size_t g = 0; g < group->generators.count; g++) {
        const ps_symmetry *symmetry = &group->generators.items[g];
        for (size_t i = 0, end = trips->trips.count * (symmetry->relative_order - 1); i < end;
             i++) {
            ps_trip trip = trips->trips.items[i];
            /* Room is made first, so that the legs do not move while they are copied. */
            if (!PS_RESERVE(&trips->arena, trips->legs, trip.hops) ||
                !ps_trips_add(trips, network, trip, ps_legs_of(trips, &trip)))
                return false;
            for (size_t k = trips->legs.count - trip.hops; k < trips->legs.count; k++)
                trips->legs.items[k].link =
                    ps_link_image(network, symmetry, trips->legs.items[k].link);
        }
    }
    return true;
}
