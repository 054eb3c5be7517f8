/* Bellman and Ford's algorithm, with a curve in place of each distance. */
#include "verify/trips.h"

#include <string.h>

struct ps_trip_pricer {
    const ps_network *network;
    uint32_t max_hops;
    const ps_curve *fares;
    ps_time horizon;
    bool backward;
    ps_arena *arena;
    uint32_t origin; /* of the last search */

    /* A round offers the curves that fell in the one before, as they were at its end. */
    ps_curve *curves, *offered; /* by node */
    bool *has_fallen;
    uint32_t *fallen, *offering;
    ps_curve crossed, lowered;
};

ps_trip_pricer *ps_new_trip_pricer(const ps_instance *instance, ps_curve *fares, ps_time horizon,
                                   bool backward, ps_arena *arena)
{
    const ps_network *network = instance->network;
    ps_trip_pricer *p;
    if (!PS_NEW(arena, p, 1))
        return NULL;
    *p = (ps_trip_pricer){network, instance->max_hops, fares, horizon, backward,
                          arena,   .origin = PS_NONE};
    for (uint32_t e = 0; e < network->link_count && backward; e++)
        ps_curve_mirror(&fares[e]);
    PS_NEW(arena, p->curves, network->node_count);
    PS_NEW(arena, p->offered, network->node_count);
    PS_NEW(arena, p->has_fallen, network->node_count);
    PS_NEW(arena, p->fallen, network->node_count);
    PS_NEW(arena, p->offering, network->node_count);
    return arena->failed ? NULL : p;
}

static void swap(ps_curve *a, ps_curve *b)
{
    ps_curve kept = *a;
    *a = *b;
    *b = kept;
}

/* The functions that return a truth value are false when memory runs out. */

static bool copy(ps_trip_pricer *p, const ps_curve *from, ps_curve *to)
{
    to->count = 0;
    if (!PS_RESERVE(p->arena, *to, from->count))
        return false;
    memcpy(to->items, from->items, from->count * sizeof *to->items);
    to->count = from->count;
    return true;
}

/* That of the node where a search starts. */
static bool set_free(ps_trip_pricer *p, ps_curve *curve)
{
    curve->count = 0;
    return ps_curve_extend(curve, (ps_point){0, 0}, p->arena) &&
           ps_curve_extend(curve, (ps_point){p->horizon, 0}, p->arena);
}

static bool cross(ps_trip_pricer *p, const ps_curve *before, uint32_t link)
{
    return ps_curve_cross(before, &p->fares[link], ps_link_time(&p->network->links[link]),
                          &p->crossed, p->arena);
}

static bool offer_neighbours(ps_trip_pricer *p, uint32_t node, uint32_t *fallen_count)
{
    const ps_adjacency *next = p->backward ? &p->network->in : &p->network->out;
    for (uint32_t a = next->first[node]; a < next->first[node + 1]; a++) {
        uint32_t to = next->arcs[a].node;
        bool fell;
        if (!cross(p, &p->offered[node], next->arcs[a].link) ||
            !ps_curve_minimum(&p->curves[to], &p->crossed, &p->lowered, &fell, p->arena))
            return false;
        if (!fell)
            continue;
        swap(&p->curves[to], &p->lowered);
        if (!p->has_fallen[to] && ps_relays(p->network, to))
            p->fallen[(*fallen_count)++] = to;
        p->has_fallen[to] = true;
    }
    return true;
}

static bool search_from(ps_trip_pricer *p, uint32_t origin)
{
    uint32_t count = 1, rounds = p->max_hops > 0 ? p->max_hops : UINT32_MAX;
    for (uint32_t v = 0; v < p->network->node_count; v++) {
        p->curves[v].count = 0;
        p->has_fallen[v] = false;
    }
    p->fallen[0] = origin;
    bool fits = set_free(p, &p->curves[origin]);
    for (; count > 0 && rounds > 0 && fits; rounds--) {
        uint32_t offering = count;
        for (uint32_t i = 0; i < offering && fits; i++) {
            uint32_t node = p->offering[i] = p->fallen[i];
            p->has_fallen[node] = false;
            fits = copy(p, &p->curves[node], &p->offered[node]);
        }
        count = 0;
        for (uint32_t i = 0; i < offering && fits; i++)
            fits = offer_neighbours(p, p->offering[i], &count);
    }
    return fits;
}

/* Leaves the curve of the whole path in `lowered`. */
static bool follow_path(ps_trip_pricer *p, const ps_demand *demand)
{
    bool fits = set_free(p, &p->lowered);
    for (uint32_t k = 0; k < demand->hops && fits; k++) {
        fits = cross(p, &p->lowered, demand->links[p->backward ? demand->hops - 1 - k : k]);
        swap(&p->lowered, &p->crossed);
    }
    return fits;
}

ps_status ps_price_trips(ps_trip_pricer *p, const ps_demand *demand, const ps_curve **curve,
                         ps_context *context)
{
    uint32_t origin = p->backward ? demand->destination : demand->source;
    uint32_t end = p->backward ? demand->source : demand->destination;
    *curve = demand->links ? &p->lowered : &p->curves[end];
    if (p->max_hops > 0 && demand->hops > p->max_hops)
        return ps_reject(context, "the path from \"%s\" to \"%s\" is longer than --max-hops",
                         ps_node_name(p->network, demand->source),
                         ps_node_name(p->network, demand->destination));
    if (demand->links)
        return follow_path(p, demand) ? PS_OK : ps_out_of_memory(context);
    if (origin == p->origin)
        return PS_OK;
    PS_TRY(ps_check_cancelled(context));
    p->origin = origin;
    return search_from(p, origin) ? PS_OK : ps_out_of_memory(context);
}
