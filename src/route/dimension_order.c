/* Dimension-order routing: one path per pair, which corrects one coordinate at a time.
 *
 * On a grid the last coordinate goes first: along the row and then the column of a mesh, and from
 * the lowest bit to the highest on a hypercube. On a torus a packet goes the shorter way round. If
 * both ways are as long, it goes up from an even coordinate and down from an odd one.
 *
 * On the butterfly a packet corrects the bits of its row from the lowest, each at its own level,
 * and then goes straight to its destination's level.
 *
 * The rule does not adapt, so a path across a failed link is an error. The packets of a path that
 * exceeds the limit on hops take the pair's quickest allowed path instead. */
#include "route/packing.h"

typedef struct {
    const ps_network *network;
    unsigned depth;                /* of a butterfly; 0 for a grid */
    bool wraps[PS_MAX_DIMENSIONS]; /* by dimension of a grid */
} shape;

/* D if the nodes and links are those of butterfly:D, and otherwise 0. */
static unsigned butterfly_depth(const ps_network *network)
{
    unsigned depth = 1;
    while ((depth + 1) << depth < network->node_count)
        depth++;
    uint32_t rows = UINT32_C(1) << depth;
    if (network->node_count != (depth + 1) * rows || network->link_count != 4 * depth * rows)
        return 0;
    for (const ps_link *l = network->links; l < network->links + network->link_count; l++) {
        uint32_t low = (uint32_t)ps_min(l->from, l->to), high = (uint32_t)ps_max(l->from, l->to);
        if (high != low + rows && high != (low ^ UINT32_C(1) << low / rows) + rows)
            return 0;
    }
    return depth;
}

/* A dimension wraps if node 0 has a link, failed or not, to the far end of it. */
static void find_wraps(shape *s)
{
    const ps_network *network = s->network;
    for (const ps_link *l = network->links; l < network->links + network->link_count; l++) {
        uint32_t stride = 1;
        for (unsigned d = network->dimensions; l->from == 0 && d-- > 0;) {
            s->wraps[d] |= network->sides[d] > 2 && l->to == (network->sides[d] - 1) * stride;
            stride *= network->sides[d];
        }
    }
}

static bool find_shape(const ps_network *network, shape *s)
{
    *s = (shape){.network = network};
    if (network->dimensions > 0)
        find_wraps(s);
    else
        s->depth = butterfly_depth(network);
    return network->dimensions > 0 || s->depth > 0;
}

static uint32_t next_on_grid(const shape *s, uint32_t node, uint32_t destination)
{
    const uint32_t *sides = s->network->sides;
    unsigned d = s->network->dimensions - 1;
    uint32_t stride = 1;
    while (node / stride % sides[d] == destination / stride % sides[d])
        stride *= sides[d--];
    uint32_t side = sides[d], here = node / stride % side, there = destination / stride % side;
    uint32_t ahead = (there + side - here) % side;
    bool up = !s->wraps[d] ? here < there : 2 * ahead == side ? here % 2 == 0 : 2 * ahead < side;
    return node - here * stride + (up ? here + 1 : here + side - 1) % side * stride;
}

static uint32_t next_on_butterfly(const shape *s, uint32_t node, uint32_t destination)
{
    uint32_t rows = UINT32_C(1) << s->depth, wrong = (node ^ destination) % rows;
    if (wrong == 0)
        return node < destination ? node + rows : node - rows;
    uint32_t bit = UINT32_C(1) << node / rows; /* that the links up from this level can change */
    return wrong % bit != 0 ? node - rows : (node ^ (wrong & bit)) + rows;
}

/* The first working link from one node to another, or PS_NONE. */
static uint32_t link_between(const ps_network *network, uint32_t from, uint32_t to)
{
    for (uint32_t a = network->out.first[from]; a < network->out.first[from + 1]; a++)
        if (network->out.arcs[a].node == to)
            return network->out.arcs[a].link;
    return PS_NONE;
}

static ps_status reject_step(const ps_packing *packing, const ps_demand *demand, uint32_t from,
                             uint32_t to)
{
    const ps_network *network = packing->network;
    bool failed = false;
    for (const ps_link *l = network->links; l < network->links + network->link_count; l++)
        failed |= l->from == from && l->to == to;
    return ps_reject(packing->context,
                     "the dimension-order path from \"%.100s\" to \"%.100s\" needs the link from "
                     "\"%.100s\" to \"%.100s\", which %s; give another --routing, such as shortest",
                     ps_node_name(network, demand->source),
                     ps_node_name(network, demand->destination), ps_node_name(network, from),
                     ps_node_name(network, to), failed ? "has failed" : "is missing");
}

static ps_status route_demand(ps_packing *packing, const shape *s, size_t i, uint32_t *path)
{
    const ps_demand *demand = &packing->traffic->demands.items[i];
    uint32_t hops = 0, max_hops = packing->lp->options.limit.hops;
    if (demand->links)
        return ps_packing_put_quickest(packing, i, demand->packets);
    for (uint32_t node = demand->source; node != demand->destination; hops++) {
        uint32_t next = s->depth > 0 ? next_on_butterfly(s, node, demand->destination)
                                     : next_on_grid(s, node, demand->destination);
        path[hops] = link_between(s->network, node, next);
        if (path[hops] == PS_NONE)
            return reject_step(packing, demand, node, next);
        node = next;
    }
    if (max_hops > 0 && hops > max_hops)
        return ps_packing_put_quickest(packing, i, demand->packets);
    return ps_packing_put(packing, i, path, hops, demand->packets);
}

ps_status ps_packing_dimension_order(ps_packing *packing)
{
    shape s;
    uint32_t *path;
    if (!find_shape(packing->network, &s) && !ps_traffic_is_routed(packing->traffic))
        return ps_reject(packing->context,
                         "dimension-order needs a line, ring, mesh, torus, hypercube or butterfly, "
                         "generated or exported; give another --routing, such as shortest");
    if (!PS_NEW(&packing->scratch, path, packing->network->node_count))
        return ps_out_of_memory(packing->context);
    for (size_t i = 0; i < packing->traffic->demands.count; i++) {
        PS_TRY(ps_check_cancelled(packing->context));
        PS_TRY(route_demand(packing, &s, i, path));
    }
    return PS_OK;
}

/* A file may claim to be a grid, and yet lack some of the links. */
static bool has_grid_links(const shape *s)
{
    const ps_network *network = s->network;
    uint32_t stride = 1;
    for (unsigned d = network->dimensions; d-- > 0; stride *= network->sides[d]) {
        for (uint32_t v = 0; v < network->node_count; v++) {
            uint32_t next = ps_step_digit(v, stride, network->sides[d]);
            if ((next > v || s->wraps[d]) && (link_between(network, v, next) == PS_NONE ||
                                              link_between(network, next, v) == PS_NONE))
                return false;
        }
    }
    return true;
}

bool ps_has_dimension_order(const ps_network *network)
{
    shape s;
    return network->failed_count == 0 && find_shape(network, &s) && has_grid_links(&s);
}
