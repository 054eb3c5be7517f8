#include "search/path_graph.h"

#include <string.h>

enum { ARC_WORK = 3, GRAPH_ARC_WORK = 8 };

/* With strays, one in STRAY_ODDS pairs of neighbours is crossed away from the destination. */
enum { STRAY_ODDS = 6 };

void ps_path_graph_init(ps_path_graph *c)
{
    uint32_t nodes = c->network->node_count;
    PS_NEW(c->arena, c->hops_to, nodes);
    PS_NEW(c->arena, c->queue, nodes);
    PS_NEW(c->arena, c->vertex_of, nodes);
    PS_NEW(c->arena, c->guide_next, nodes);
    for (uint32_t v = 0; v < nodes && c->guide_next; v++)
        c->guide_next[v] = PS_NONE;
}

static bool start(ps_path_graph *c, const uint32_t *links, uint32_t hops)
{
    c->vertices.count = c->arcs.count = 0;
    c->destination = c->network->links[links[hops - 1]].to;
    return PS_PUSH(
        c->arena, c->vertices,
        (ps_graph_vertex){.node = c->network->links[links[0]].from, .last_arc = PS_NONE});
}

/* Adds the vertex that a link leads to from one that a packet can leave at tick `ready`. */
static bool add_vertex(ps_path_graph *c, uint32_t link, ps_time ready)
{
    const ps_link *real = &c->network->links[link];
    const ps_slotted_link *slotted = &c->slotting->links[link];
    ps_time ticks = c->slotting->ticks, next = ready + slotted->advance;
    return PS_PUSH(c->arena, c->vertices,
                   (ps_graph_vertex){real->to, PS_NONE, ticks > 1 ? next / ticks : next,
                                     ready + ps_link_time(real), slotted->is_early});
}

static bool add_arc(ps_path_graph *c, uint32_t link, uint32_t from, uint32_t to)
{
    ps_graph_arc arc = {link, from, to, c->vertices.items[to].last_arc};
    c->vertices.items[to].last_arc = (uint32_t)c->arcs.count;
    *c->work += GRAPH_ARC_WORK;
    return PS_PUSH(c->arena, c->arcs, arc);
}

bool ps_graph_of_path(ps_path_graph *c, const uint32_t *links, uint32_t hops)
{
    bool fits = start(c, links, hops);
    ps_time ready = 0;
    for (uint32_t k = 0; k < hops && fits; k++) {
        fits = add_vertex(c, links[k], ready) && add_arc(c, links[k], k, k + 1);
        ready += c->slotting->links[links[k]].advance;
    }
    return fits;
}

/* A breadth-first search, whose result is kept. Returns NULL when memory runs out. */
static const uint32_t *hops_to(ps_path_graph *c, uint32_t destination)
{
    const ps_adjacency *in = &c->network->in;
    uint32_t *hops = c->hops_to[destination];
    if (hops || !PS_NEW(c->arena, hops, c->network->node_count))
        return hops;
    memset(hops, 0xff, c->network->node_count * sizeof *hops); /* PS_NONE */
    hops[destination] = 0;
    c->queue[0] = destination;
    for (uint32_t done = 0, queued = 1; done < queued; done++) {
        uint32_t v = c->queue[done];
        for (uint32_t a = in->first[v]; a < in->first[v + 1]; a++) {
            if (hops[in->arcs[a].node] != PS_NONE ||
                (v != destination && !ps_relays(c->network, v)))
                continue;
            hops[in->arcs[a].node] = hops[v] + 1;
            c->queue[queued++] = in->arcs[a].node;
        }
    }
    *c->work += ARC_WORK * (int64_t)c->network->link_count;
    c->hops_to[destination] = hops;
    return hops;
}

typedef struct {
    const uint32_t *hops_to;
    uint64_t salt; /* 0 if nothing strays */
} direction_rule;

/* Of the two directions between neighbours, at most one is allowed. */
static inline bool is_allowed(const ps_path_graph *c, direction_rule rule, uint32_t from,
                              uint32_t to)
{
    if (c->guide_next[from] == to || c->guide_next[to] == from)
        return c->guide_next[from] == to;
    bool is_nearer = rule.hops_to[to] < rule.hops_to[from];
    if (rule.salt == 0)
        return is_nearer;
    uint64_t bits = ps_mix(rule.salt + (uint64_t)ps_min(from, to) * c->network->node_count +
                           (uint64_t)ps_max(from, to));
    if (rule.hops_to[to] == rule.hops_to[from])
        return (bits & 1) == (from < to);
    return is_nearer != (bits % STRAY_ODDS == 0);
}

/* Adds the arcs out of one vertex, to vertices from `layer` on, that leave `hops_left` enough. */
static bool expand(ps_path_graph *c, direction_rule rule, uint32_t from, uint32_t layer,
                   uint32_t hops_left, ps_time ready)
{
    const ps_adjacency *out = &c->network->out;
    uint32_t node = c->vertices.items[from].node;
    *c->work += ARC_WORK * (int64_t)(out->first[node + 1] - out->first[node]);
    for (uint32_t a = out->first[node]; a < out->first[node + 1]; a++) {
        struct ps_arc arc = out->arcs[a];
        if (rule.hops_to[arc.node] >= hops_left || arc.node == c->vertices.items->node ||
            (arc.node != c->destination && !ps_relays(c->network, arc.node)) ||
            !is_allowed(c, rule, node, arc.node))
            continue;
        uint32_t *to = &c->vertex_of[arc.node];
        if (*to < layer || *to >= c->vertices.count || c->vertices.items[*to].node != arc.node) {
            *to = (uint32_t)c->vertices.count;
            if (!add_vertex(c, arc.link, ready))
                return false;
        }
        if (!add_arc(c, arc.link, from, *to))
            return false;
    }
    return true;
}

bool ps_graph_around(ps_path_graph *c, const uint32_t *guide, uint32_t hops, uint32_t most_hops,
                     bool strays)
{
    const ps_link *links = c->network->links;
    bool fits = start(c, guide, hops);
    direction_rule rule = {hops_to(c, c->destination), strays ? ps_random_bits(c->random) | 1 : 0};
    if (!rule.hops_to)
        return false;
    for (uint32_t k = 0; k < hops; k++)
        c->guide_next[links[guide[k]].from] = links[guide[k]].to;
    for (uint32_t depth = 0, from = 0; depth < most_hops && fits; depth++) {
        ps_time ready = depth * c->slotting->links[guide[0]].advance;
        for (uint32_t layer = (uint32_t)c->vertices.count; from < layer && fits; from++)
            if (c->vertices.items[from].node != c->destination)
                fits = expand(c, rule, from, layer, most_hops - depth, ready);
    }
    for (uint32_t k = 0; k < hops; k++)
        c->guide_next[links[guide[k]].from] = PS_NONE;
    return fits;
}
