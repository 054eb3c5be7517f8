/* Shortest paths under link lengths that the caller gives. Lengths are doubles, so whole lengths
 * give exact distances up to 2^53. */
#ifndef PS_SHORTEST_H
#define PS_SHORTEST_H

#include "model/network.h"

/* Which paths are allowed. */
typedef struct {
    uint32_t hops; /* the most links; or 0 for any */
    ps_time time;  /* the most time; or 0 for any */
} ps_path_limit;

/* Scratch space for one search at a time. A search costs only as much as it explores. */
typedef struct {
    const ps_network *network;
    const ps_adjacency *adjacency; /* outward; set it to `in` for distances *to* the roots */

    double *distance; /* by node; INFINITY where the search did not reach */
    uint32_t *path;   /* the links that ps_tree_trace found */
    int64_t work;     /* arcs examined, over all searches */

    ps_path_limit limit; /* a limit on time may be set after ps_tree_init */
    bool gave_up;        /* a search under a limit on time met too many paths */

    /* Private. A step is the last link of a path, and points to the step before it. */
    uint32_t reached_count, queued, wanted_count;
    PS_VECTOR(struct ps_step) steps;
    PS_VECTOR(struct ps_step_timing) timings; /* by step, under a limit on time */
    uint32_t *last_step;
    uint32_t *reached;
    uint32_t *queue, *place;
    double *keys;
    bool *wanted;
    ps_arena arena;
} ps_tree;

ps_status ps_tree_init(ps_tree *tree, const ps_network *network, uint32_t max_hops,
                       ps_context *context);
void ps_tree_free(ps_tree *tree);

/* A search is a reset, then roots, then any wanted nodes, then growth. It ends once the wanted
 * nodes have their distances; the others' may then be too long. With none wanted it runs on. */
void ps_tree_reset(ps_tree *tree);
void ps_tree_add_root(ps_tree *tree, uint32_t node);
void ps_tree_want(ps_tree *tree, uint32_t node);

static inline bool ps_tree_is_limited(const ps_tree *tree)
{
    return tree->limit.hops > 0 || tree->limit.time > 0;
}

/* False when memory runs out, or it gives up. A link of length INFINITY is closed. */
bool ps_tree_grow(ps_tree *tree, const double *length);

/* The distance between two nodes, by a search from each end until they meet; `back` is a second
 * tree, and neither has a limit. Where few nodes are wanted this explores far less than a tree. The
 * simple path goes to `tree->path`, with `*hops` links. */
double ps_tree_meet(ps_tree *tree, ps_tree *back, const double *length, uint32_t source,
                    uint32_t destination, uint32_t *hops);

/* Puts the simple path to a reached node in `tree->path`, and returns its number of links. */
uint32_t ps_tree_trace(ps_tree *tree, uint32_t node);

#endif
