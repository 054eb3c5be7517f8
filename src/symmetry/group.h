/* A group of symmetries of the network and its traffic, given by generators, with its orbits on the
 * nodes and the links.
 *
 * A symmetry is a permutation of *points*: node v is point v, and link e is point node_count + e.
 * Semiregular groups, and their hub, are defined in symmetry.h. */
#ifndef PS_GROUP_H
#define PS_GROUP_H

#include "base/random.h"
#include "model/trips.h"

/* What finding a group needs. Work is counted in units of about a nanosecond. */
typedef struct {
    const ps_network *network;
    const ps_traffic *traffic;
    ps_random *random;
    int64_t *work;        /* the caller's count, which grows */
    int64_t work_allowed; /* for the random tries at a semiregular group */
    ps_arena *arena;      /* of the groups */
    ps_context *context;
} ps_group_search;

typedef struct {
    const uint32_t *image; /* by point */

    /* For a generator of a semiregular group: the least exponent at which its power lies in the
     * subgroup of the earlier generators. It is 0 in other groups. */
    uint32_t relative_order;
} ps_symmetry;

typedef struct {
    PS_VECTOR(ps_symmetry) generators; /* none for the trivial group */
    uint32_t *representatives;         /* by point: the least point of its orbit */

    /* The orbits of the links, numbered from 0. */
    uint32_t orbit_count;
    uint32_t *orbit_of_link;
    uint32_t *link_of_orbit, *orbit_sizes; /* by orbit: its least link; its number of links */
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

/* The least link of this link's orbit. */
static inline uint32_t ps_representative_link(const ps_group *group, uint32_t link)
{
    return group->link_of_orbit[group->orbit_of_link[link]];
}

/* The number of elements of a semiregular group. */
static inline uint32_t ps_group_order(const ps_group *group)
{
    uint32_t order = 1;
    for (size_t g = 0; g < group->generators.count; g++)
        order *= group->generators.items[g].relative_order;
    return order;
}

/* Whether a source-destination pair is the representative of its orbit under a semiregular group.
 * The source decides, except at the hub, which the group fixes: there the destination decides. */
static inline bool ps_represents_orbit(const ps_group *group, uint32_t source, uint32_t destination)
{
    bool is_hub = group->generators.count > 0 && group->generators.items->image[source] == source;
    uint32_t node = is_hub ? destination : source;
    return group->representatives[node] == node;
}

/* The demands that represent their orbits under a semiregular group. They share the paths. */
ps_status ps_representative_traffic(const ps_group *group, const ps_traffic *traffic,
                                    ps_traffic *representatives, ps_arena *arena,
                                    ps_context *context);

/* Adds the images of the trips under a semiregular group. Returns false when memory runs out. */
bool ps_add_images(const ps_group *group, const ps_network *network, ps_trips *trips);

/* Union-find on an array of parents, in which the root of each set is its least member. */
uint32_t ps_find_representative(uint32_t *representatives, uint32_t member);
void ps_join_orbits(uint32_t *representatives, uint32_t a, uint32_t b);

/* To build a group, start from {0}, add each generator, and then find the orbits. The generators
 * are copied, and all of the group's memory is in the search's arena. */
ps_status ps_group_add(ps_group *group, ps_symmetry generator, ps_group_search *search);
ps_status ps_group_find_orbits(ps_group *group, ps_group_search *search);

ps_status ps_make_trivial_group(const ps_network *network, ps_group *group, ps_arena *arena,
                                ps_context *context);

#endif
