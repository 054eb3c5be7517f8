/* A group of symmetries of the network and its traffic, and the orbits into which it sorts the
 * nodes and the links. */
#ifndef PS_GROUP_H
#define PS_GROUP_H

#include "search/workspace.h"

/* A symmetry moves *points*: the nodes, and after them the links. */
typedef struct {
    const uint32_t *image;   /* by point */
    uint32_t relative_order; /* in a free group: its first power that the generators before it
                                generate */
} ps_symmetry;

typedef struct {
    PS_VECTOR(ps_symmetry) generators; /* none for the trivial group */
    uint32_t *representatives;         /* by point: the first of its orbit */

    /* The orbits of the links. */
    uint32_t orbit_count;
    uint32_t *orbit_of_link;
    uint32_t *link_of_orbit, *orbit_sizes; /* by orbit: its first link, and how many it has */
} ps_group;

static inline uint32_t ps_point_count(const ps_network *network)
{
    return network->node_count + network->link_count;
}

static inline uint32_t ps_link_image(const ps_network *network, const ps_symmetry *symmetry,
                                     uint32_t link)
{
    return symmetry->image[network->node_count + link] - network->node_count;
}

/* Whether a pair stands for its orbit under a free group. The hub's pairs differ only in their
 * destinations. */
static inline bool ps_represents_orbit(const ps_group *group, uint32_t source, uint32_t destination)
{
    bool is_hub = group->generators.count > 0 && group->generators.items->image[source] == source;
    uint32_t node = is_hub ? destination : source;
    return group->representatives[node] == node;
}

/* Orbits are found as a forest of disjoint sets, in which each set's root is its first member. */
uint32_t ps_find_representative(uint32_t *representatives, uint32_t member);
void ps_join_orbits(uint32_t *representatives, uint32_t a, uint32_t b);

/* A group starts as {0}, and lives as long as the space. Add copies of its generators, and then
 * work out its orbits. */
ps_status ps_group_add(ps_group *group, ps_symmetry generator, ps_workspace *space);
ps_status ps_group_find_orbits(ps_group *group, ps_workspace *space);

#endif
