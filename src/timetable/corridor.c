#include "timetable/corridor.h"

#include <string.h>

enum { ARC_WORK = 3, STEP_WORK = 8 };

/* One pair of neighbours in so many may be crossed away from the destination, and not towards it.
 */
enum { STRAY_ODDS = 6 };

bool ps_corridors_init(ps_corridors *c)
{
    uint32_t nodes = c->network->node_count;
    PS_NEW(c->arena, c->hops_to, nodes);
    PS_NEW(c->arena, c->queue, nodes);
    PS_NEW(c->arena, c->station_of, nodes);
    PS_NEW(c->arena, c->guide_next, nodes);
    for (uint32_t v = 0; v < nodes && c->guide_next; v++)
        c->guide_next[v] = PS_NONE;
    return !c->arena->failed;
}

static bool start(ps_corridors *c, const uint32_t *links, uint32_t hops)
{
    c->stations.count = c->steps.count = 0;
    c->destination = c->network->links[links[hops - 1]].to;
    return PS_PUSH(c->arena, c->stations,
                   (ps_station){.node = c->network->links[links[0]].from, .last_step = PS_NONE});
}

/* Adds the station that a link leads to from one that a packet can leave at tick `ready`. */
static bool add_station(ps_corridors *c, uint32_t link, ps_time ready)
{
    const ps_link *real = &c->network->links[link];
    const ps_slotted_link *slotted = &c->slotting->links[link];
    ps_time ticks = c->slotting->ticks, next = ready + slotted->advance;
    return PS_PUSH(c->arena, c->stations,
                   (ps_station){real->to, PS_NONE, ticks > 1 ? next / ticks : next,
                                ready + ps_link_time(real), slotted->is_early});
}

static bool add_step(ps_corridors *c, uint32_t link, uint32_t from, uint32_t to)
{
    ps_corridor_step step = {link, from, to, c->stations.items[to].last_step};
    c->stations.items[to].last_step = (uint32_t)c->steps.count;
    *c->work += STEP_WORK;
    return PS_PUSH(c->arena, c->steps, step);
}

bool ps_corridor_of_path(ps_corridors *c, const uint32_t *links, uint32_t hops)
{
    bool fits = start(c, links, hops);
    ps_time ready = 0;
    for (uint32_t k = 0; k < hops && fits; k++) {
        fits = add_station(c, links[k], ready) && add_step(c, links[k], k, k + 1);
        ready += c->slotting->links[links[k]].advance;
    }
    return fits;
}

/* A breadth-first search, whose result is kept. Returns NULL when memory runs out. */
static const uint32_t *hops_to(ps_corridors *c, uint32_t destination)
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
} compass;

/* Of the two directions between neighbours, at most one is allowed. */
static inline bool is_allowed(const ps_corridors *c, compass way, uint32_t from, uint32_t to)
{
    if (c->guide_next[from] == to || c->guide_next[to] == from)
        return c->guide_next[from] == to;
    bool is_nearer = way.hops_to[to] < way.hops_to[from];
    if (way.salt == 0)
        return is_nearer;
    uint64_t bits = ps_mix(way.salt + (uint64_t)ps_min(from, to) * c->network->node_count +
                           (uint64_t)ps_max(from, to));
    if (way.hops_to[to] == way.hops_to[from])
        return (bits & 1) == (from < to);
    return is_nearer != (bits % STRAY_ODDS == 0);
}

/* Adds the steps out of one station, to stations from `layer` on, that leave `hops_left` enough. */
static bool expand(ps_corridors *c, compass way, uint32_t from, uint32_t layer, uint32_t hops_left,
                   ps_time ready)
{
    const ps_adjacency *out = &c->network->out;
    uint32_t node = c->stations.items[from].node;
    *c->work += ARC_WORK * (int64_t)(out->first[node + 1] - out->first[node]);
    for (uint32_t a = out->first[node]; a < out->first[node + 1]; a++) {
        struct ps_arc arc = out->arcs[a];
        if (way.hops_to[arc.node] >= hops_left || arc.node == c->stations.items->node ||
            (arc.node != c->destination && !ps_relays(c->network, arc.node)) ||
            !is_allowed(c, way, node, arc.node))
            continue;
        uint32_t *to = &c->station_of[arc.node];
        if (*to < layer || *to >= c->stations.count || c->stations.items[*to].node != arc.node) {
            *to = (uint32_t)c->stations.count;
            if (!add_station(c, arc.link, ready))
                return false;
        }
        if (!add_step(c, arc.link, from, *to))
            return false;
    }
    return true;
}

bool ps_corridor_around(ps_corridors *c, const uint32_t *guide, uint32_t hops, uint32_t most_hops,
                        bool strays)
{
    const ps_link *links = c->network->links;
    bool fits = start(c, guide, hops);
    compass way = {hops_to(c, c->destination), strays ? ps_random_bits(c->random) | 1 : 0};
    if (!way.hops_to)
        return false;
    for (uint32_t k = 0; k < hops; k++)
        c->guide_next[links[guide[k]].from] = links[guide[k]].to;
    for (uint32_t depth = 0, from = 0; depth < most_hops && fits; depth++) {
        ps_time ready = depth * c->slotting->links[guide[0]].advance;
        for (uint32_t layer = (uint32_t)c->stations.count; from < layer && fits; from++)
            if (c->stations.items[from].node != c->destination)
                fits = expand(c, way, from, layer, most_hops - depth, ready);
    }
    for (uint32_t k = 0; k < hops; k++)
        c->guide_next[links[guide[k]].from] = PS_NONE;
    return fits;
}
