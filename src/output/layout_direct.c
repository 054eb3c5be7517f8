/* Direct networks: meshes, tori, hypercubes and HyperX on a grid; rings, dragonflies and dense
 * regular graphs on a circle. The rules look at the *routers*: the switches if each host hangs from
 * one of them, and else all nodes. Routers are numbered in the order of the file. */
#include "output/layout_rules.h"

#include <string.h>

typedef struct {
    uint32_t from, to;
} router_link;

typedef struct {
    ps_layout *layout;
    uint32_t count, link_count; /* of the routers, and of the links between them */
    router_link *links;
    uint32_t *routers; /* by node: its number as a router, or that of its switch */
    uint32_t *seats;   /* by node: which of its switch's hosts it is; PS_NONE for a router */
    uint32_t *hosts, *degrees; /* by router */
} fabric;

/* Notes each host's switch in `routers`. False unless each has exactly one neighbour, a switch. */
static bool hosts_hang(const fabric *f)
{
    const ps_network *network = f->layout->network;
    memset(f->routers, 0xff, network->node_count * sizeof *f->routers);
    for (uint32_t end = 0; end < 2 * network->link_count; end++) {
        const ps_link *link = &network->links[end / 2];
        uint32_t v = end % 2 ? link->to : link->from, other = end % 2 ? link->from : link->to;
        if (network->nodes[v].is_switch)
            continue;
        if (!network->nodes[other].is_switch ||
            (f->routers[v] != PS_NONE && f->routers[v] != other))
            return false;
        f->routers[v] = other;
    }
    for (uint32_t v = 0; v < network->node_count; v++)
        if (!network->nodes[v].is_switch && f->routers[v] == PS_NONE)
            return false;
    return true;
}

static void find_routers(fabric *f)
{
    const ps_network *network = f->layout->network;
    bool hang = hosts_hang(f);
    for (uint32_t v = 0; v < network->node_count; v++) {
        f->seats[v] = hang && !network->nodes[v].is_switch ? 0 : PS_NONE;
        if (f->seats[v] == PS_NONE)
            f->routers[v] = f->count++;
    }
    for (uint32_t v = 0; v < network->node_count; v++) {
        if (f->seats[v] != PS_NONE) {
            f->routers[v] = f->routers[f->routers[v]];
            f->seats[v] = f->hosts[f->routers[v]]++;
        }
    }
    for (uint32_t e = 0; e < network->link_count; e++) {
        router_link link = {f->routers[network->links[e].from], f->routers[network->links[e].to]};
        if (link.from != link.to) {
            f->links[f->link_count++] = link;
            f->degrees[link.from]++;
            f->degrees[link.to]++;
        }
    }
}

/* From -0.5 to 0.5: how far a host is from the middle of its switch's hosts. */
static double fan_share(const fabric *f, uint32_t host)
{
    return (f->seats[host] + 0.5) / f->hosts[f->routers[host]] - 0.5;
}

/* Whether, in rows of this length, each link keeps to a row or to a column. */
static bool splits_at(const fabric *f, uint32_t length)
{
    for (const router_link *link = f->links; link < f->links + f->link_count; link++)
        if (link->from / length != link->to / length && link->from % length != link->to % length)
            return false;
    return true;
}

/* Whether each link joins a router and the next. In a ring, the first follows the last. */
static bool is_chain(const fabric *f, bool ring)
{
    for (const router_link *link = f->links; link < f->links + f->link_count; link++) {
        int64_t span = ps_max(link->from, link->to) - ps_min(link->from, link->to);
        if (span != 1 && !(ring && span == f->count - 1))
            return false;
    }
    return true;
}

/* Returns the number of sides, of which the first changes fastest. */
static unsigned find_sides(const fabric *f, uint32_t sides[PS_MAX_DIMENSIONS])
{
    const ps_network *network = f->layout->network;
    unsigned count = 0;
    for (unsigned d = network->dimensions; d-- > 0 && f->count == network->node_count;)
        if (network->sides[d] > 1)
            sides[count++] = network->sides[d];
    if (count > 0)
        return count;
    uint32_t place = 1;
    for (uint32_t length = 2; length <= f->count; length++) {
        if (f->count % length == 0 && length % place == 0 && splits_at(f, length)) {
            sides[count++] = length / place;
            place = length;
        }
    }
    return count;
}

/* Dimensions go across, down, and obliquely into the depth. The next three do so with copies of the
 * whole block, as where a hypercube is drawn as a cube of cubes. */
static void find_steps(const uint32_t *sides, unsigned count, ps_position *steps)
{
    const double gap_when_flat = 1.6, gap_when_deep = 2.9; /* in sizes of the block */
    double pitch = 1, size = 0;
    for (unsigned d = 0; d < count; d++) {
        if (d % 3 == 0 && d > 0)
            pitch = size * (d + 2 < count ? gap_when_deep : gap_when_flat);
        ps_position depth = d < 3 ? (ps_position){0.9, 0.9} : (ps_position){1.15, 0.72};
        const ps_position directions[] = {
            {1, 0}, {0, -1}, {depth.x / sides[d], depth.y / sides[d]}};
        steps[d] = (ps_position){pitch * directions[d % 3].x, pitch * directions[d % 3].y};
        size += steps[d].x * (sides[d] - 1);
    }
}

static void place_on_grid(const fabric *f, const uint32_t *sides, unsigned count)
{
    const double host_distance = count < 3 ? 0.42 : 0.2;
    ps_position steps[PS_MAX_DIMENSIONS];
    find_steps(sides, count, steps);
    for (uint32_t v = 0; v < f->layout->network->node_count; v++) {
        ps_position p = {0, 0};
        if (f->seats[v] != PS_NONE) {
            double angle = -0.75 * M_PI + fan_share(f, v) * M_PI / 2.2;
            p = (ps_position){host_distance * cos(angle), host_distance * sin(angle)};
        }
        for (uint32_t d = 0, rest = f->routers[v]; d < count; rest /= sides[d++])
            p = (ps_position){p.x + steps[d].x * (rest % sides[d]),
                              p.y + steps[d].y * (rest % sides[d])};
        f->layout->positions[v] = p;
    }
    f->layout->arrangement = PS_GRID;
}

/* The size of the cliques into which the routers fall, in order; or 1. */
static uint32_t find_group_size(const fabric *f)
{
    for (uint32_t size = f->count / 2; size >= 3; size--) {
        size_t inside = 0;
        for (uint32_t e = 0; f->count % size == 0 && e < f->link_count; e++)
            inside += f->links[e].from / size == f->links[e].to / size;
        if (inside == (size_t)f->count * (size - 1) && inside < f->link_count &&
            f->link_count < (size_t)f->count * (f->count - 1))
            return size;
    }
    return 1;
}

/* Springs would pull such a graph into a ball. */
static bool is_dense_and_regular(const fabric *f)
{
    enum { LEAST_DEGREE = 8 }; /* in and out together */
    for (uint32_t r = 1; r < f->count; r++)
        if (f->degrees[r] != f->degrees[0])
            return false;
    return f->degrees[0] >= LEAST_DEGREE;
}

/* Clockwise from the top, with an empty seat between groups, and the hosts outside. */
static void place_on_circle(const fabric *f, uint32_t group_size)
{
    const double host_radius = 1.14;
    uint32_t gaps = group_size > 1 ? f->count / group_size : 0;
    for (uint32_t v = 0; v < f->layout->network->node_count; v++) {
        bool is_host = f->seats[v] != PS_NONE;
        uint32_t group = gaps > 0 ? f->routers[v] / group_size : 0;
        double seat = f->routers[v] + group - (group_size - 1) / 2.0;
        double angle =
            2 * M_PI * (seat + (is_host ? 0.8 * fan_share(f, v) : 0)) / (f->count + gaps);
        double radius = is_host ? host_radius : 1;
        f->layout->positions[v] = (ps_position){radius * sin(angle), radius * cos(angle)};
        if (gaps > 0)
            f->layout->groups[v] = is_host ? PS_NONE : group;
    }
    f->layout->arrangement = PS_CIRCLE;
}

ps_status ps_lay_out_direct(ps_layout *layout, ps_arena *arena, ps_context *context)
{
    uint32_t nodes = layout->network->node_count, sides[PS_MAX_DIMENSIONS];
    fabric f = {.layout = layout};
    if (!PS_NEW(arena, f.links, layout->network->link_count) || !PS_NEW(arena, f.routers, nodes) ||
        !PS_NEW(arena, f.seats, nodes) || !PS_NEW(arena, f.hosts, nodes) ||
        !PS_NEW(arena, f.degrees, nodes))
        return ps_out_of_memory(context);
    find_routers(&f);
    unsigned dimensions = find_sides(&f, sides);
    if (dimensions > 1 || is_chain(&f, false)) {
        place_on_grid(&f, sides, dimensions);
        return PS_OK;
    }
    uint32_t group_size = find_group_size(&f);
    if (group_size > 1 && !PS_NEW(arena, layout->groups, nodes))
        return ps_out_of_memory(context);
    if (group_size > 1 || is_chain(&f, true) || is_dense_and_regular(&f))
        place_on_circle(&f, group_size);
    return PS_OK;
}
