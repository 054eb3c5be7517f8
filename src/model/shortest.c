/* Dijkstra's algorithm, or Bellman and Ford's where hops or time are limited. */
#include "model/shortest.h"

#include "base/effort.h"

#include <math.h>

struct ps_step {
    uint32_t link, node, previous, hops;
    double distance;
};

struct ps_step_timing {
    ps_time time;
    uint32_t earlier; /* step to the same node, or PS_NONE */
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

/* Gives a node a new step of its own, for which there must be room. */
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

/* The queue is a binary heap of nodes by `keys`; `place` finds a node in it. */
static void enqueue(ps_tree *tree, uint32_t hole, uint32_t node, double key)
{
    for (uint32_t parent; hole > 0 && key < tree->keys[parent = (hole - 1) / 2]; hole = parent) {
        tree->keys[hole] = tree->keys[parent];
        tree->queue[hole] = tree->queue[parent];
        tree->place[tree->queue[hole]] = hole;
    }
    tree->keys[hole] = key;
    tree->queue[hole] = node;
    tree->place[node] = hole;
}

/* Takes the nearest node, leaving `count` in the queue. */
static uint32_t dequeue(ps_tree *tree, uint32_t count)
{
    uint32_t nearest = tree->queue[0], last = tree->queue[count], hole = 0;
    double key = tree->keys[count];
    tree->keys[count] = INFINITY; /* so that a lone child needs no test */
    for (uint32_t child = 1; child < count; hole = child, child = 2 * hole + 1) {
        child += tree->keys[child + 1] < tree->keys[child];
        tree->keys[hole] = tree->keys[child];
        tree->queue[hole] = tree->queue[child];
        tree->place[tree->queue[hole]] = hole;
    }
    enqueue(tree, hole, last, key);
    return nearest;
}

/* The best place found so far for two searches to meet. */
typedef struct {
    const double *other; /* the other search's distances */
    double distance;
    uint32_t node;
} meeting;

static inline void scan(ps_tree *tree, const double *length, uint32_t node, meeting *best)
{
    const uint32_t *first = tree->adjacency->first;
    uint32_t previous = tree->last_step[node];
    struct ps_step here = tree->steps.items[previous];
    tree->work += first[node + 1] - first[node];
    for (uint32_t i = first[node]; i < first[node + 1]; i++) {
        struct ps_arc arc = tree->adjacency->arcs[i];
        double distance = here.distance + length[arc.link];
        if (distance >= tree->distance[arc.node])
            continue;
        bool fresh = tree->distance[arc.node] == INFINITY;
        if (fresh)
            add_step(tree, arc.node);
        set_step(tree, (struct ps_step){arc.link, arc.node, previous, here.hops + 1, distance});
        enqueue(tree, fresh ? tree->queued++ : tree->place[arc.node], arc.node, distance);
        if (best && distance + best->other[arc.node] < best->distance)
            *best = (meeting){best->other, distance + best->other[arc.node], arc.node};
    }
}

static void enqueue_roots(ps_tree *tree)
{
    for (tree->queued = 0; tree->queued < tree->reached_count; tree->queued++)
        enqueue(tree, tree->queued, tree->reached[tree->queued], 0);
}

static void grow_by_distance(ps_tree *tree, const double *length)
{
    enqueue_roots(tree);
    while (tree->queued > 0) {
        uint32_t node = dequeue(tree, --tree->queued);
        if (tree->wanted[node]) {
            tree->wanted[node] = false;
            if (--tree->wanted_count == 0)
                return;
        }
        scan(tree, length, node, NULL);
    }
    for (uint32_t v = 0; tree->wanted_count > 0; v++) { /* those that cannot be reached */
        tree->wanted_count -= tree->wanted[v];
        tree->wanted[v] = false;
    }
}

/* Over links of next to no length the two halves may cross, so they join where they first touch. */
static uint32_t join_halves(ps_tree *tree, ps_tree *back, uint32_t source, uint32_t middle)
{
    const ps_link *links = tree->network->links;
    uint32_t ahead = ps_tree_trace(back, middle), hops = 0, node = source;
    back->wanted[middle] = true;
    for (uint32_t k = 0; k < ahead; k++)
        back->wanted[links[back->path[k]].to] = true;
    for (ps_tree_trace(tree, middle); !back->wanted[node]; hops++)
        node = links[tree->path[hops]].to;

    back->wanted[middle] = false;
    while (ahead-- > 0) {
        const ps_link *link = &links[back->path[ahead]];
        back->wanted[link->to] = false;
        if (link->from == node) {
            tree->path[hops++] = back->path[ahead];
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
        ps_tree *side = sides[back->queued < tree->queued];
        best.other = sides[side == tree]->distance;
        scan(side, length, dequeue(side, --side->queued), &best);
    }
    *hops = best.distance < INFINITY ? join_halves(tree, back, source, best.node) : 0;
    return best.distance;
}

/* Steps are made in order of hops. A node keeps its older steps, since a path that is longer but
 * has fewer hops may still lead on. Only strict gains count, so no path has a cycle. */
static bool grow_by_hops(ps_tree *tree, const double *length)
{
    const uint32_t *first = tree->adjacency->first;
    for (uint32_t previous = 0; previous < tree->steps.count; previous++) {
        struct ps_step here = tree->steps.items[previous];
        if (here.hops == tree->limit.hops)
            break;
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

/* Whether a path to the node is known that is no longer and takes no more time. */
static bool is_dominated(ps_tree *tree, uint32_t node, double distance, ps_time time)
{
    uint32_t known = 0;
    for (uint32_t s = tree->distance[node] < INFINITY ? tree->place[node] : PS_NONE; s != PS_NONE;
         s = tree->timings.items[s].earlier, known++)
        if (tree->steps.items[s].distance <= distance && tree->timings.items[s].time <= time)
            return true;
    tree->work += known / 2;
    tree->gave_up |= known >= PS_PATHS_PER_NODE;
    return false;
}

/* As above, but a node keeps every path that no earlier one dominates. `place` has its newest. */
static bool grow_by_hops_and_time(ps_tree *tree, const double *length)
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
            bool fresh = tree->distance[arc.node] == INFINITY;
            if (!PS_PUSH(&tree->arena, tree->steps, step) ||
                !PS_PUSH(&tree->arena, tree->timings,
                         (struct ps_step_timing){time, fresh ? PS_NONE : tree->place[arc.node]}))
                return false;
            tree->place[arc.node] = s;
            if (fresh)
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
        return grow_by_hops_and_time(tree, length);
    if (tree->limit.hops > 0)
        return grow_by_hops(tree, length);
    grow_by_distance(tree, length);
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
