/* A corridor is the paths among which one move of the search chooses, as an acyclic graph. Its
 * *stations* are nodes, each with the time at which a packet that never waits gets there. Its
 * *steps* are links between stations, and come after all steps into their first station. */
#ifndef PS_CORRIDOR_H
#define PS_CORRIDOR_H

#include "base/random.h"
#include "timetable/slotting.h"

typedef struct {
    uint32_t node;
    uint32_t last_step; /* into it; PS_NONE at the source, which is station 0 */
    int64_t slot;       /* of a packet that starts in slot 0, and never waits */
    ps_time arrival;    /* of that packet, in ticks */
    bool is_early;      /* see ps_slotted_link */
} ps_station;

typedef struct {
    uint32_t link, from, to;
    uint32_t sibling; /* the step before it into the same station, or PS_NONE */
} ps_corridor_step;

typedef struct {
    const ps_network *network;
    const ps_slotting *slotting;
    ps_random *random;
    int64_t *work;
    ps_arena *arena;

    /* The latest corridor. */
    PS_VECTOR(ps_station) stations;
    PS_VECTOR(ps_corridor_step) steps;
    uint32_t destination;

    /* Private. */
    uint32_t **hops_to;   /* by destination: each node's fewest hops to it; or NULL */
    uint32_t *queue;      /* scratch for finding those */
    uint32_t *station_of; /* by node: its latest station, which may be stale */
    uint32_t *guide_next; /* by node: its successor on the guiding path, or PS_NONE */
} ps_corridors;

/* The caller first sets the members up to `arena`. Each function is false when memory runs out. */
bool ps_corridors_init(ps_corridors *corridors);

bool ps_corridor_of_path(ps_corridors *corridors, const uint32_t *links, uint32_t hops);

/* The slotting must be open. The corridor has the guiding path, and the paths of at most
 * `most_hops` that leave it only by links towards the destination. With `strays`, a random share of
 * the other links is allowed too. No path goes straight back over a link, but it may have a longer
 * loop. */
bool ps_corridor_around(ps_corridors *corridors, const uint32_t *guide, uint32_t hops,
                        uint32_t most_hops, bool strays);

#endif
