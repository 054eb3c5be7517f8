/* Fat trees, leaf-spine fabrics and butterflies. Rows are ordered by the barycentre rule of
 * Sugiyama, Tagawa and Toda, from the hosts upwards. */
#include "output/layout_rules.h"

#include "base/heap.h"

enum { MOST_TIERS = 16 };

typedef struct {
    ps_layout *layout;
    uint32_t *tiers; /* by node */
    uint32_t top;
    ps_entry *row;         /* the nodes of one tier, to be sorted */
    uint32_t *parents;     /* a union-find forest, whose roots are their sets' lowest nodes */
    double *sums, *counts; /* by node, of its neighbours in the tier below */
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

static size_t list_tier(const tiering *t, uint32_t tier)
{
    size_t count = 0;
    for (uint32_t v = 0; v < t->layout->network->node_count; v++)
        if (t->tiers[v] == tier)
            t->row[count++] = (ps_entry){0, v};
    return count;
}

/* Spreads the row evenly over a width of 1, in order of key. */
static void spread_row(const tiering *t, size_t count, uint32_t tier)
{
    double height = fmin(0.6, 0.1 + 0.11 * t->top);
    ps_sort_entries(t->row, count);
    for (size_t i = 0; i < count; i++)
        t->layout->positions[t->row[i].item] =
            (ps_position){((double)i + 0.5) / (double)count, height * tier / t->top};
}

/* Hosts that the lower tiers connect stay together: those of a rack, and the racks of a pod. */
static void place_hosts(const tiering *t)
{
    for (uint32_t v = 0; v < t->layout->network->node_count; v++)
        t->parents[v] = v;
    size_t count = list_tier(t, 0);
    for (uint32_t tier = 1; tier <= t->top; tier++) {
        join_up_to(t, tier);
        for (size_t i = 0; i < count; i++)
            t->row[i].key = (int64_t)(find_root(t->parents, t->row[i].item) * count + i);
        spread_row(t, count, 0);
    }
}

static void place_switches(const tiering *t, uint32_t tier)
{
    const double resolution = 1e6 * M_PI; /* irrational, so that equal fractions round alike */
    const ps_network *network = t->layout->network;
    for (uint32_t e = 0; e < network->link_count; e++) {
        const ps_link *link = &network->links[e];
        bool rises = t->tiers[link->from] < t->tiers[link->to];
        uint32_t lower = rises ? link->from : link->to, upper = rises ? link->to : link->from;
        if (t->tiers[upper] == tier && t->tiers[lower] < tier) {
            t->sums[upper] += t->layout->positions[lower].x;
            t->counts[upper]++;
        }
    }
    size_t count = list_tier(t, tier);
    for (size_t i = 0; i < count; i++) {
        uint32_t v = t->row[i].item;
        t->row[i].key = llround(resolution * t->sums[v] / t->counts[v]);
    }
    spread_row(t, count, tier);
}

ps_status ps_lay_out_tiers(ps_layout *layout, ps_arena *arena, ps_context *context)
{
    uint32_t nodes = layout->network->node_count;
    tiering t = {.layout = layout};
    if (!PS_NEW(arena, t.tiers, nodes) || !PS_NEW(arena, t.row, nodes) ||
        !PS_NEW(arena, t.parents, nodes) || !PS_NEW(arena, t.sums, nodes) ||
        !PS_NEW(arena, t.counts, nodes))
        return ps_out_of_memory(context);
    if (!find_tiers(&t))
        return PS_OK;
    place_hosts(&t);
    for (uint32_t tier = 1; tier <= t.top; tier++)
        place_switches(&t, tier);
    layout->arrangement = PS_TIERS;
    return PS_OK;
}
