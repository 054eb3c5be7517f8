/* Shortest paths from a set of roots, under lengths that are not negative.
 *
 * Without a limit the search is Dijkstra's algorithm. Under a limit on hops it is Bellman and
 * Ford's. Under a limit on time it keeps, at each node, every path that no earlier path dominates
 * in both length and time. All three are exact, but the time-limited search gives up when a node
 * has more than PS_PATHS_PER_NODE such paths. No path passes through a node that does not relay. */
#include "model/shortest.h"

#include "base/effort.h"

#include <math.h>

enum { COMPARISONS_PER_ARC = 2 }; /* tests of dominance that count as the work of one arc */

struct ps_step {
    uint32_t link, node; /* the path's last link, and the node that the link reaches */
    uint32_t previous;   /* the step for the path without that link */
    uint32_t hops;       /* 0 at a root */
    double distance;
};

struct ps_step_timing {
    ps_time time;     /* along the whole path */
    uint32_t earlier; /* the next older step to the same node, or PS_NONE */
};

ps_status ps_tree_init(ps_tree *tree, const ps_network *network, uint32_t max_hops,
                       ps_context *context)
{
    uint32_t nodes = network->node_count;
    *tree = (ps_tree){.network = network, .adjacency = &network->out, .limit.hops = max_hops};
    PS_NEW(&tree->arena, tree->distance, nodes);
    PS_NEW(&tree->arena, tree->path, nodes);
    PS_NEW(&tree->arena, tree->last_step, nodes);
    PS_NEW(&tree->arena, tree->reached, nodes);
    PS_NEW(&tree->arena, tree->queue, nodes + 1);
    PS_NEW(&tree->arena, tree->keys, nodes + 1);
    PS_NEW(&tree->arena, tree->place, nodes);
    PS_NEW(&tree->arena, tree->wanted, nodes);
    if (!PS_RESERVE(&tree->arena, tree->steps, nodes) || tree->arena.failed)
        return ps_out_of_memory(context);
    for (uint32_t v = 0; v < nodes; v++)
        tree->distance[v] = INFINITY;
    return PS_OK;
}

void ps_tree_free(ps_tree *tree)
{
    ps_arena_free(&tree->arena);
}

void ps_tree_reset(ps_tree *tree)
{
    for (uint32_t i = 0; i < tree->reached_count; i++)
        tree->distance[tree->reached[i]] = INFINITY;
    tree->reached_count = 0;
    tree->steps.count = 0;
}

/* Gives a node a new last step, for set_step to fill in. `steps` must have room for one more. */
static void add_step(ps_tree *tree, uint32_t node)
{
    if (tree->distance[node] == INFINITY)
        tree->reached[tree->reached_count++] = node;
    tree->last_step[node] = (uint32_t)tree->steps.count++;
}

static void set_step(ps_tree *tree, struct ps_step step)
{
    tree->steps.items[tree->last_step[step.node]] = step;
    tree->distance[step.node] = step.distance;
}

void ps_tree_add_root(ps_tree *tree, uint32_t node)
{
    if (tree->distance[node] == INFINITY) {
        add_step(tree, node);
        set_step(tree, (struct ps_step){.node = node});
    }
}

void ps_tree_want(ps_tree *tree, uint32_t node)
{
    if (!ps_tree_is_limited(tree) && !tree->wanted[node]) {
        tree->wanted[node] = true;
        tree->wanted_count++;
    }
}

static bool can_extend(const ps_tree *tree, const struct ps_step *step)
{
    return step->hops == 0 || ps_relays(tree->network, step->node);
}

/* Puts a node in the heap at position `hole`, or as far above it as the key belongs. */
static void sift_up(ps_tree *tree, uint32_t hole, uint32_t node, double key)
{
    while (hole > 0) {
        uint32_t parent = (hole - 1) / 2;
        if (!(key < tree->keys[parent]))
            break;
        tree->keys[hole] = tree->keys[parent];
        tree->queue[hole] = tree->queue[parent];
        tree->place[tree->queue[hole]] = hole;
        hole = parent;
    }
    tree->keys[hole] = key;
    tree->queue[hole] = node;
    tree->place[node] = hole;
}

/* Takes the nearest node out of the heap. The hole sinks to a leaf, and the heap's last node rises
 * from there. */
static uint32_t pop_nearest(ps_tree *tree)
{
    uint32_t count = --tree->queued;
    uint32_t nearest = tree->queue[0], last = tree->queue[count], hole = 0;
    double key = tree->keys[count];
    tree->keys[count] = INFINITY; /* so that a lone child needs no test */
    for (uint32_t child = 1; child < count; hole = child, child = 2 * hole + 1) {
        child += tree->keys[child + 1] < tree->keys[child];
        tree->keys[hole] = tree->keys[child];
        tree->queue[hole] = tree->queue[child];
        tree->place[tree->queue[hole]] = hole;
    }
    sift_up(tree, hole, last, key);
    return nearest;
}

/* The node at which the two halves of a bidirectional search form the shortest path so far. */
typedef struct {
    const double *other; /* by node: the distances of the half that is not being scanned */
    uint32_t other_root; /* of that half */
    double distance;     /* from the source to the destination, by way of `node` */
    uint32_t node;
} meeting;

/* Relaxes the arcs of a settled node. `best` is NULL unless the search is bidirectional. */
static inline void scan(ps_tree *tree, const double *length, uint32_t node, meeting *best)
{
    const uint32_t *first = tree->adjacency->first;
    uint32_t previous = tree->last_step[node];
    struct ps_step here = tree->steps.items[previous];
    if (!can_extend(tree, &here))
        return;
    tree->work += first[node + 1] - first[node];
    for (uint32_t i = first[node]; i < first[node + 1]; i++) {
        struct ps_arc arc = tree->adjacency->arcs[i];
        double distance = here.distance + length[arc.link];
        if (distance >= tree->distance[arc.node])
            continue;
        bool first_visit = tree->distance[arc.node] == INFINITY;
        if (first_visit)
            add_step(tree, arc.node);
        set_step(tree, (struct ps_step){arc.link, arc.node, previous, here.hops + 1, distance});
        uint32_t hole = first_visit ? tree->queued++ : tree->place[arc.node];
        sift_up(tree, hole, arc.node, distance);
        if (best && distance + best->other[arc.node] < best->distance &&
            (arc.node == best->other_root || ps_relays(tree->network, arc.node))) {
            best->distance = distance + best->other[arc.node];
            best->node = arc.node;
        }
    }
}

static void enqueue_roots(ps_tree *tree)
{
    for (tree->queued = 0; tree->queued < tree->reached_count; tree->queued++)
        sift_up(tree, tree->queued, tree->reached[tree->queued], 0);
}

static void grow_dijkstra(ps_tree *tree, const double *length)
{
    enqueue_roots(tree);
    while (tree->queued > 0) {
        uint32_t node = pop_nearest(tree);
        if (tree->wanted[node]) {
            tree->wanted[node] = false;
            if (--tree->wanted_count == 0)
                return;
        }
        scan(tree, length, node, NULL);
    }
    for (uint32_t v = 0; tree->wanted_count > 0; v++) { /* clears the unreachable wanted nodes */
        tree->wanted_count -= tree->wanted[v];
        tree->wanted[v] = false;
    }
}

/* Joins the forward path to `middle` and the backward path from it in `tree->path`, and returns the
 * number of links. Over links of almost no length the two may cross before `middle`. To stay
 * simple, the joined path switches at the first node of the forward path that the backward path
 * visits. */
static uint32_t join_halves(ps_tree *tree, ps_tree *back, uint32_t source, uint32_t middle)
{
    const ps_link *links = tree->network->links;
    bool *on_back_path = back->wanted; /* borrowed: all false before and after */
    uint32_t back_hops = ps_tree_trace(back, middle);
    on_back_path[middle] = true;
    for (uint32_t k = 0; k < back_hops; k++)
        on_back_path[links[back->path[k]].to] = true;

    uint32_t hops = 0, node = source;
    ps_tree_trace(tree, middle);
    for (; !on_back_path[node]; hops++)
        node = links[tree->path[hops]].to;

    on_back_path[middle] = false;
    for (uint32_t k = back_hops; k-- > 0;) {
        const ps_link *link = &links[back->path[k]];
        on_back_path[link->to] = false;
        if (link->from == node) {
            tree->path[hops++] = back->path[k];
            node = link->to;
        }
    }
    return hops;
}

double ps_tree_meet(ps_tree *tree, ps_tree *back, const double *length, uint32_t source,
                    uint32_t destination, uint32_t *hops)
{
    ps_tree *sides[] = {tree, back};
    back->adjacency = &back->network->in;
    for (int i = 0; i < 2; i++) {
        ps_tree_reset(sides[i]);
        ps_tree_add_root(sides[i], i == 0 ? source : destination);
        enqueue_roots(sides[i]);
    }
    meeting best = {.distance = INFINITY};
    while (tree->queued > 0 && back->queued > 0 && tree->keys[0] + back->keys[0] < best.distance) {
        ps_tree *side = back->queued < tree->queued ? back : tree;
        best.other = side == tree ? back->distance : tree->distance;
        best.other_root = side == tree ? destination : source;
        scan(side, length, pop_nearest(side), &best);
    }
    *hops = best.distance < INFINITY ? join_halves(tree, back, source, best.node) : 0;
    return best.distance;
}

/* Steps are made and scanned in order of hops. A node keeps its steps of fewer hops, since a longer
 * path with fewer hops may still be extended where a shorter one may not. A step is made only for a
 * strictly shorter path, so no path has a cycle. */
static bool grow_hop_limited(ps_tree *tree, const double *length)
{
    const uint32_t *first = tree->adjacency->first;
    for (uint32_t previous = 0; previous < tree->steps.count; previous++) {
        struct ps_step here = tree->steps.items[previous];
        if (here.hops == tree->limit.hops)
            break;
        if (!can_extend(tree, &here))
            continue;
        uint32_t degree = first[here.node + 1] - first[here.node];
        if (tree->steps.count + degree >= PS_NONE || !PS_RESERVE(&tree->arena, tree->steps, degree))
            return false;
        tree->work += degree;
        for (uint32_t i = first[here.node]; i < first[here.node + 1]; i++) {
            struct ps_arc arc = tree->adjacency->arcs[i];
            double distance = here.distance + length[arc.link];
            if (distance >= tree->distance[arc.node])
                continue;
            if (tree->distance[arc.node] == INFINITY ||
                tree->steps.items[tree->last_step[arc.node]].hops <= here.hops)
                add_step(tree, arc.node);
            set_step(tree, (struct ps_step){arc.link, arc.node, previous, here.hops + 1, distance});
        }
    }
    return true;
}

/* Whether a known path to the node is no longer and takes no more time. If none is, this counts the
 * comparisons as work, and sets `gave_up` if the node has no room for another path. */
static bool is_dominated(ps_tree *tree, uint32_t node, double distance, ps_time time)
{
    uint32_t newest = tree->distance[node] < INFINITY ? tree->place[node] : PS_NONE;
    uint32_t known = 0;
    for (uint32_t s = newest; s != PS_NONE; s = tree->timings.items[s].earlier, known++)
        if (tree->steps.items[s].distance <= distance && tree->timings.items[s].time <= time)
            return true;
    tree->work += known / COMPARISONS_PER_ARC;
    tree->gave_up |= known >= PS_PATHS_PER_NODE;
    return false;
}

/* Steps are made and scanned in order of hops, and a node keeps every path that no earlier one
 * dominates. A node's steps form a list that starts at `place` and follows `earlier`. */
static bool grow_time_limited(ps_tree *tree, const double *length)
{
    const uint32_t *first = tree->adjacency->first;
    tree->timings.count = 0;
    for (uint32_t s = 0; s < tree->steps.count; s++) {
        tree->place[tree->steps.items[s].node] = s;
        if (!PS_PUSH(&tree->arena, tree->timings, (struct ps_step_timing){0, PS_NONE}))
            return false;
    }
    for (uint32_t previous = 0; previous < tree->steps.count && !tree->gave_up; previous++) {
        struct ps_step here = tree->steps.items[previous];
        if (here.hops == tree->limit.hops && here.hops > 0)
            break;
        if (!can_extend(tree, &here))
            continue;
        tree->work += first[here.node + 1] - first[here.node];
        for (uint32_t i = first[here.node]; i < first[here.node + 1]; i++) {
            struct ps_arc arc = tree->adjacency->arcs[i];
            struct ps_step step = {arc.link, arc.node, previous, here.hops + 1,
                                   here.distance + length[arc.link]};
            ps_time time =
                tree->timings.items[previous].time + ps_link_time(&tree->network->links[arc.link]);
            if (time > tree->limit.time || step.distance == INFINITY ||
                is_dominated(tree, arc.node, step.distance, time))
                continue;
            uint32_t s = (uint32_t)tree->steps.count;
            bool first_visit = tree->distance[arc.node] == INFINITY;
            struct ps_step_timing timing = {time, first_visit ? PS_NONE : tree->place[arc.node]};
            if (!PS_PUSH(&tree->arena, tree->steps, step) ||
                !PS_PUSH(&tree->arena, tree->timings, timing))
                return false;
            tree->place[arc.node] = s;
            if (first_visit)
                tree->reached[tree->reached_count++] = arc.node;
            if (step.distance < tree->distance[arc.node]) {
                tree->distance[arc.node] = step.distance;
                tree->last_step[arc.node] = s;
            }
        }
    }
    return !tree->gave_up;
}

bool ps_tree_grow(ps_tree *tree, const double *length)
{
    tree->gave_up = false;
    if (tree->limit.time > 0)
        return grow_time_limited(tree, length);
    if (tree->limit.hops > 0)
        return grow_hop_limited(tree, length);
    grow_dijkstra(tree, length);
    return true;
}

uint32_t ps_tree_trace(ps_tree *tree, uint32_t node)
{
    const struct ps_step *step = &tree->steps.items[tree->last_step[node]];
    uint32_t hops = step->hops;
    for (; step->hops > 0; step = &tree->steps.items[step->previous])
        tree->path[step->hops - 1] = step->link;
    return hops;
}
