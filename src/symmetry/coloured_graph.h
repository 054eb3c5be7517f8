/* The network and its traffic as a graph with coloured vertices, whose automorphisms are the
 * symmetries of the instance. */
#ifndef PS_COLOURED_GRAPH_H
#define PS_COLOURED_GRAPH_H

#include "symmetry/group.h"

typedef struct {
    ps_group_search *search;

    /* The symmetries that the latest ps_find_translations or ps_find_automorphisms found, each as
     * an array of images by point. */
    PS_VECTOR(uint32_t *) found;

    bool *is_source, *is_destination; /* by node */

    /* Private. */
    PS_VECTOR(ps_demand) unusual_pairs; /* defined in coloured_graph.c */
    bool has_fixed_paths;
    PS_VECTOR(int64_t) colours; /* by vertex */
    PS_VECTOR(int64_t) edges;   /* tail and head in turn, as igraph takes them */
    ps_map interned;            /* numbers the colours, and the values within them, from 1 */
    ps_arena arena;
} ps_coloured_graph;

/* Free the graph's arena whether or not this succeeds. */
ps_status ps_coloured_graph_init(ps_coloured_graph *graph, ps_group_search *search);

/* Finds those of the network's translations (see model/network.h), alone or in twos, that preserve
 * the links and the traffic. It finds none if the traffic fixes a path. */
ps_status ps_find_translations(ps_coloured_graph *graph);

/* Whether ps_find_automorphisms may be called: the instance is small enough, and its traffic fixes
 * no path. */
bool ps_can_find_automorphisms(const ps_coloured_graph *graph);

/* Finds generators of the group of all symmetries that commute, on the nodes, with every generator
 * of `commuting`. With the trivial group, those are all symmetries. */
ps_status ps_find_automorphisms(ps_coloured_graph *graph, const ps_group *commuting);

#endif
