/* Shortest paths under link lengths that the caller gives. Lengths are doubles, so whole lengths
 * give exact distances up to 2^53. */
#ifndef PS_SHORTEST_H
#define PS_SHORTEST_H

#include "model/network.h"

/* Which paths are allowed. */
typedef struct {
    uint32_t hops; /* the most links on a path; or 0 for no limit */
    ps_time time;  /* the most service plus delay along a path; or 0 for no limit */
} ps_path_limit;

/* A shortest-path tree, with scratch space for one search at a time. A search takes time only for
 * the part of the network that it explores. */
typedef struct {
    const ps_network *network;
    const ps_adjacency *adjacency; /* network->out; or network->in for distances *to* the roots */

    double *distance; /* by node; INFINITY where the search did not reach */
    uint32_t *path;   /* the links that ps_tree_trace found */
    int64_t work;     /* arcs examined, over all searches */

    ps_path_limit limit; /* may be changed after ps_tree_init */
    bool gave_up;        /* under a limit on time, one node had too many paths to keep */

    /* Private. A step is the label of a path: its last link, and the step before that link. */
    uint32_t reached_count, queued, wanted_count; /* of the nodes in `reached`, `queue`, `wanted` */
    PS_VECTOR(struct ps_step) steps;
    PS_VECTOR(struct ps_step_timing) timings; /* by step, under a limit on time */
    uint32_t *last_step; /* by node: the step that ends its shortest known path */
    uint32_t *reached;   /* the nodes with a finite distance */
    uint32_t *queue;     /* a binary heap of nodes */
    double *keys;        /* by position in `queue`: that node's distance */
    uint32_t *place; /* by node: its position in `queue`; under a limit on time, its newest step */
    bool *wanted;    /* by node */
    ps_arena arena;
} ps_tree;

ps_status ps_tree_init(ps_tree *tree, const ps_network *network, uint32_t max_hops,
                       ps_context *context);
void ps_tree_free(ps_tree *tree);

/* To search, reset the tree, add the roots, name any wanted nodes, and call ps_tree_grow. The
 * search stops once the wanted nodes have their distances, so those of other nodes may be too long.
 * If no node is wanted, or the tree has a limit, every distance is final. */
void ps_tree_reset(ps_tree *tree);
void ps_tree_add_root(ps_tree *tree, uint32_t node);
void ps_tree_want(ps_tree *tree, uint32_t node);

static inline bool ps_tree_is_limited(const ps_tree *tree)
{
    return tree->limit.hops > 0 || tree->limit.time > 0;
}

/* `length` is by link, and a link of length INFINITY is closed. Returns false if memory runs out,
 * or if the search gives up, which sets `gave_up`. */
bool ps_tree_grow(ps_tree *tree, const double *length);

/* Whether a shortest path may go on from this node towards the roots: it is one, or it relays. The
 * lengths must have been positive. */
static inline bool ps_tree_passes(const ps_tree *tree, uint32_t node)
{
    return tree->distance[node] == 0 || ps_relays(tree->network, node);
}

/* The distance between two nodes, by bidirectional search: `tree` grows from the source and `back`
 * from the destination. Neither tree may have a limit. For a few destinations this explores far
 * less than one whole tree. A simple shortest path goes to `tree->path`, with `*hops` links; if
 * there is no path, the distance is INFINITY and `*hops` is 0. */
double ps_tree_meet(ps_tree *tree, ps_tree *back, const double *length, uint32_t source,
                    uint32_t destination, uint32_t *hops);

/* Puts the simple path from a root to a reached node in `tree->path`, and returns its number of
 * links. The link at the root comes first, even if the tree follows `network->in`. */
uint32_t ps_tree_trace(ps_tree *tree, uint32_t node);

#endif
