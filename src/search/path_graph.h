/* The paths among which one move of a negotiation chooses, as an acyclic graph. A vertex is a node
 * of the network, with the time at which a packet that never waits gets there. An arc is a link
 * between two vertices. Arcs are listed in topological order. */
#ifndef PS_PATH_GRAPH_H
#define PS_PATH_GRAPH_H

#include "base/random.h"
#include "search/slotting.h"

typedef struct {
    uint32_t node;
    uint32_t last_arc; /* into it; PS_NONE at the source, which is vertex 0 */
    int64_t slot;      /* of a packet that starts in slot 0, and never waits */
    ps_time arrival;   /* of that packet, in ticks */
    bool is_early;     /* see ps_slotted_link */
} ps_graph_vertex;

typedef struct {
    uint32_t link, from, to;
    uint32_t sibling; /* the arc before it into the same vertex, or PS_NONE */
} ps_graph_arc;

typedef struct {
    const ps_network *network;
    const ps_slotting *slotting;
    ps_random *random;
    int64_t *work;
    ps_arena *arena;

    /* The latest graph. */
    PS_VECTOR(ps_graph_vertex) vertices;
    PS_VECTOR(ps_graph_arc) arcs;
    uint32_t destination;

    /* Private. */
    uint32_t **hops_to;   /* by destination: each node's fewest hops to it; or NULL */
    uint32_t *queue;      /* scratch for finding those */
    uint32_t *vertex_of;  /* by node: its latest vertex, which may be stale */
    uint32_t *guide_next; /* by node: its successor on the guiding path, or PS_NONE */
} ps_path_graph;

/* The caller first sets the members up to `arena`, which notes any lack of memory. */
void ps_path_graph_init(ps_path_graph *graph);

/* Both functions below return false when memory runs out. */

bool ps_graph_of_path(ps_path_graph *graph, const uint32_t *links, uint32_t hops);

/* Every working link must have slots, and the same times. The graph has the guiding path, and the
 * paths of at most `most_hops` that leave it only by links towards the destination. With `strays`,
 * a random share of the other links is allowed too. No path goes straight back over a link, but it
 * may have a longer loop. */
bool ps_graph_around(ps_path_graph *graph, const uint32_t *guide, uint32_t hops, uint32_t most_hops,
                     bool strays);

#endif
