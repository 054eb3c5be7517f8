/* Fat trees, leaf-spine fabrics and butterflies. */
#include "output/layout_rules.h"

#include "base/heap.h"

enum { MOST_TIERS = 16 };

typedef struct {
    ps_layout *layout;
    uint32_t *tiers; /* by node */
    uint32_t top;
    ps_entry *order;   /* of all nodes, from left to right */
    uint32_t *parents; /* a union-find forest, whose roots are their sets' lowest nodes */
} tiering;

static bool extend_tier(tiering *t, uint32_t lower, uint32_t upper)
{
    if (t->tiers[lower] != t->top || t->tiers[upper] != PS_NONE)
        return false;
    t->tiers[upper] = t->top + 1;
    return true;
}

/* False unless all nodes are in tiers, and most links between switches join two tiers. */
static bool find_tiers(tiering *t)
{
    const ps_network *network = t->layout->network;
    const ps_link *links = network->links, *end = links + network->link_count;
    for (uint32_t v = 0; v < network->node_count; v++)
        t->tiers[v] = network->nodes[v].is_switch ? PS_NONE : 0;
    for (bool grew = true; grew && t->top < MOST_TIERS; t->top += grew) {
        grew = false;
        for (const ps_link *link = links; link < end; link++)
            grew |= extend_tier(t, link->from, link->to) || extend_tier(t, link->to, link->from);
    }
    for (uint32_t v = 0; v < network->node_count; v++)
        if (t->tiers[v] == PS_NONE)
            return false;
    uint32_t level = 0, rising = 0;
    for (const ps_link *link = links; link < end; link++) {
        level += t->tiers[link->from] == t->tiers[link->to];
        rising += t->tiers[link->from] != t->tiers[link->to] && t->tiers[link->from] > 0 &&
                  t->tiers[link->to] > 0;
    }
    return t->top > 0 && level <= rising;
}

static uint32_t find_root(uint32_t *parents, uint32_t node)
{
    for (; parents[node] != node; node = parents[node])
        parents[node] = parents[parents[node]];
    return node;
}

static void join_up_to(const tiering *t, uint32_t tier)
{
    const ps_network *network = t->layout->network;
    for (uint32_t e = 0; e < network->link_count; e++) {
        const ps_link *link = &network->links[e];
        if (t->tiers[link->from] > tier || t->tiers[link->to] > tier)
            continue;
        uint32_t a = find_root(t->parents, link->from);
        uint32_t b = find_root(t->parents, link->to);
        t->parents[ps_max(a, b)] = (uint32_t)ps_min(a, b);
    }
}

/* Nodes that the lower tiers connect stay together: the hosts of a rack, and the racks of a pod.
 * This is a radix sort, whose digits are the components up to each tier. */
static void order_nodes(const tiering *t)
{
    uint32_t nodes = t->layout->network->node_count;
    for (uint32_t v = 0; v < nodes; v++)
        t->parents[v] = t->order[v].item = v;
    for (uint32_t tier = 1; tier <= t->top; tier++) {
        join_up_to(t, tier);
        for (uint32_t i = 0; i < nodes; i++)
            t->order[i].key = (int64_t)find_root(t->parents, t->order[i].item) * nodes + i;
        ps_sort_entries(t->order, nodes);
    }
}

/* Spreads each tier evenly over a width of 1. */
static void place_nodes(const tiering *t)
{
    uint32_t nodes = t->layout->network->node_count;
    uint32_t sizes[MOST_TIERS + 1] = {0}, placed[MOST_TIERS + 1] = {0};
    double height = fmin(0.6, 0.12 + 0.11 * t->top);
    for (uint32_t v = 0; v < nodes; v++)
        sizes[t->tiers[v]]++;
    for (uint32_t i = 0; i < nodes; i++) {
        uint32_t v = t->order[i].item, tier = t->tiers[v];
        t->layout->positions[v] =
            (ps_position){(placed[tier]++ + 0.5) / sizes[tier], height * tier / t->top};
    }
}

ps_status ps_lay_out_tiers(ps_layout *layout, ps_arena *arena, ps_context *context)
{
    uint32_t nodes = layout->network->node_count;
    tiering t = {.layout = layout};
    if (!PS_NEW(arena, t.tiers, nodes) || !PS_NEW(arena, t.order, nodes) ||
        !PS_NEW(arena, t.parents, nodes))
        return ps_out_of_memory(context);
    if (!find_tiers(&t))
        return PS_OK;
    order_nodes(&t);
    place_nodes(&t);
    layout->arrangement = PS_TIERS;
    return PS_OK;
}
