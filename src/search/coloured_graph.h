/* The instance as a graph with coloured vertices, whose automorphisms are its symmetries. */
#ifndef PS_COLOURED_GRAPH_H
#define PS_COLOURED_GRAPH_H

#include "search/group.h"

typedef struct {
    ps_workspace *space;
    PS_VECTOR(uint32_t *) found;      /* the images of the symmetries that the last search found */
    bool *is_source, *is_destination; /* by node */

    /* Private. */
    PS_VECTOR(ps_demand) unusual_pairs; /* pairs whose packets are not the usual count; even none */
    bool has_fixed_paths;
    PS_VECTOR(int64_t) colours, edges;
    ps_map interned;
    ps_arena arena;
} ps_coloured_graph;

/* Free its arena whether or not this succeeds. */
ps_status ps_coloured_graph_init(ps_coloured_graph *graph, ps_workspace *space);

/* Finds those of the network's translations that are symmetries. */
ps_status ps_find_translations(ps_coloured_graph *graph);

/* Whether the instance is small enough for the next function. */
bool ps_can_find_automorphisms(const ps_coloured_graph *graph);

/* Finds generators of the symmetries that commute, on the nodes, with a group. */
ps_status ps_find_automorphisms(ps_coloured_graph *graph, const ps_group *commuting);

#endif
