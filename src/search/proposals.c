/* Where waiting is free, a search covers all ticks, and any path within a detour (cheapest.h).
 * With a finite buffer every wait has a price, and a timetable may be far longer. There a search
 * covers a window of starts, and the paths near a known one (window_search.h). */
#include "search/proposals.h"

#include <math.h>

/* The shares of proposals that make each choice. They were fitted with the prices in slots.c. */
static const double OTHER_ROUTE_SHARE = 0.35, PATH_ALONE_SHARE = 0.15, STRAY_SHARE = 0.4;

enum {
    LONGEST_DETOUR = 2,  /* in hops, that one proposal adds under a finite buffer */
    NARROW_PER_WIDE = 3, /* work in narrow corridors for each unit in wide ones */
};

/* Without a limit on buffers. */

/* Draws a positive detour. It grows by half, and by at least the quickest link's time, for as long
 * as a fair coin says so and it is below the limit. */
static ps_time draw_detour(ps_proposer *p)
{
    ps_time detour = 0;
    bool more = true;
    while (more && detour < p->limit) {
        detour += ps_max(p->space->least_link_time, detour / 2);
        more = ps_random_below(&p->space->random, 2);
    }
    return detour;
}

/* Chooses the corridor's `max_time`, and searches the corridor. A narrow corridor allows, with
 * equal odds, the time of a quickest path or that of the packet's current path. A wide corridor
 * adds a random detour. Wide corridors can be far slower to search, so they get a fixed share of
 * the work rather than of the moves. */
static ps_status search_corridor(ps_proposer *p, ps_corridor *corridor)
{
    ps_workspace *space = p->space;
    ps_time max_time = corridor->to_destination[corridor->source];
    if (ps_random_below(&space->random, 2)) {
        max_time = 0;
        for (uint32_t k = 0; k < corridor->hops; k++)
            max_time += space->link_time[p->path[k]];
    }
    bool wide = p->wide_credit >= 0;
    corridor->max_time = (ps_tick)ps_min(max_time + (wide ? draw_detour(p) : 0), p->limit);
    int64_t start = space->work;
    PS_TRY(ps_find_trips(p->trip_search, corridor, &p->arc_costs));
    p->wide_credit += (space->work - start) * (wide ? -NARROW_PER_WIDE : 1);
    return PS_OK;
}

static ps_status propose_with_free_waits(ps_proposer *p, const ps_packet *packet, int64_t cost)
{
    const ps_link *links = p->space->network->links;
    uint32_t destination = links[p->path[packet->hops - 1]].to;
    ps_corridor corridor = {links[p->path[0]].from, ps_times_to(p->space, destination),
                            .path = packet->fixed ? p->path : NULL, .hops = packet->hops,
                            .release = (ps_tick)packet->release};
    if (!corridor.to_destination)
        return ps_out_of_memory(p->space->context);
    p->arc_costs.horizon = p->limit;
    PS_TRY(search_corridor(p, &corridor));
    if (cost == PS_OVERFLOW && ps_cheapest_cost(p->trip_search, destination) == INFINITY) {
        /* The limit on hops has ruled out every timely trip in the corridor, so widen it fully. */
        corridor.max_time = p->limit;
        PS_TRY(ps_find_trips(p->trip_search, &corridor, &p->arc_costs));
    }
    if (ps_cheapest_cost(p->trip_search, destination) >= (float)cost)
        return PS_OK;
    const ps_leg *legs = ps_cheapest_trip(p->trip_search, destination, &p->hops);
    for (uint32_t k = 0; k < p->hops; k++)
        p->found[k] = (ps_slotted_leg){legs[k].start, 0, legs[k].link};
    p->legs = p->found;
    return PS_OK;
}

/* With a finite buffer. */

/* Builds a random graph of paths around the packet's own path, or around one of its pair's routes.
 * Returns false when memory runs out. */
static bool draw_graph(ps_proposer *p, const ps_packet *packet)
{
    ps_random *random = &p->space->random;
    const uint32_t *guide = p->path;
    uint32_t hops = packet->hops;
    if (!packet->fixed && ps_random_real(random) < OTHER_ROUTE_SHARE) {
        uint32_t route = packet->first_route + ps_random_below(random, packet->route_count);
        guide = p->rules.routes->demands.items[route].links;
        hops = p->rules.routes->demands.items[route].hops;
    }
    if (packet->fixed || !p->rules.slotting->is_open || ps_random_real(random) < PATH_ALONE_SHARE)
        return ps_graph_of_path(&p->graph, guide, hops);
    bool strays = ps_random_real(random) < STRAY_SHARE;
    int64_t most_hops = ps_min(hops + (strays ? ps_random_below(random, LONGEST_DETOUR + 1) : 0),
                               p->space->network->node_count - 1);
    if (p->space->max_hops > 0)
        most_hops = ps_min(most_hops, p->space->max_hops);
    return ps_graph_around(&p->graph, guide, hops, (uint32_t)most_hops, strays);
}

/* If trips must end by some tick, a window that would reach beyond the possible shifts is moved
 * inside. The first and last shifts, which are the hardest to fill, are then drawn as often as
 * any. */
static ps_shift_window draw_window(ps_proposer *p, const ps_packet *packet)
{
    ps_random *random = &p->space->random;
    int32_t width = p->slots->window;
    if (ps_end_of_trips(p) == PS_OVERFLOW)
        return (ps_shift_window){ps_random_below(random, (uint32_t)p->limit),
                                 (int32_t)ps_min(width, p->limit + 1), PS_OVERFLOW};
    int64_t first = ps_divide_up(packet->release, p->rules.slotting->ticks);
    int64_t shifts = ps_max(1, p->limit + 1 - first);
    width = (int32_t)ps_min(width, shifts);
    int64_t drawn = (int64_t)ps_random_below(random, (uint32_t)(shifts + width)) - width;
    return (ps_shift_window){first + ps_max(0, ps_min(drawn, shifts - width)), width,
                             ps_end_of_trips(p)};
}

static bool has_loop(ps_proposer *p)
{
    p->checks++;
    for (uint32_t k = 0; k < p->hops; k++) {
        int64_t *visited_in = &p->visited_in[p->space->network->links[p->legs[k].link].to];
        if (*visited_in == p->checks)
            return true;
        *visited_in = p->checks;
    }
    return false;
}

static ps_status propose_within_buffers(ps_proposer *p, const ps_packet *packet, int64_t cost)
{
    if (!draw_graph(p, packet) || !ps_search_window(&p->window_search, draw_window(p, packet)))
        return ps_out_of_memory(p->space->context);
    if (p->window_search.cost >= cost)
        return PS_OK;
    ps_slotted_leg *end = p->found + p->space->network->node_count;
    p->hops = ps_trace_cheapest(&p->window_search, end);
    p->legs = end - p->hops;
    p->hops = has_loop(p) ? 0 : p->hops;
    return PS_OK;
}

ps_status ps_propose_trip(ps_proposer *p, const ps_packet *packet, const ps_slotted_leg *legs,
                          int64_t cost)
{
    for (uint32_t k = 0; k < packet->hops; k++)
        p->path[k] = legs[k].link;
    p->hops = 0;
    return p->rules.buffer == PS_UNLIMITED ? propose_with_free_waits(p, packet, cost)
                                           : propose_within_buffers(p, packet, cost);
}

void ps_find_packet_routes(const ps_proposer *p, uint32_t source, uint32_t destination,
                           ps_packet *packet)
{
    if (!p->rules.routes)
        return;
    const ps_demand *all = p->rules.routes->demands.items;
    size_t count = p->rules.routes->demands.count, low = 0, high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        const ps_demand *route = &all[middle];
        if (route->source != source ? route->source < source : route->destination < destination)
            low = middle + 1;
        else
            high = middle;
    }
    while (high < count && all[high].source == source && all[high].destination == destination)
        high++;
    packet->first_route = (uint32_t)low;
    packet->route_count = (uint32_t)(high - low);
}

ps_status ps_proposer_init(ps_proposer *p, const ps_trip_rules *rules, const ps_slots *slots,
                           ps_arena *arena)
{
    ps_workspace *space = slots->space;
    const ps_network *network = space->network;
    *p = (ps_proposer){*rules, .space = space, .slots = slots};
    PS_NEW(arena, p->path, network->node_count);
    PS_NEW(arena, p->found, network->node_count);
    if (rules->buffer == PS_UNLIMITED) {
        uint32_t *rows;
        PS_NEW(arena, rows, network->link_count);
        for (uint32_t e = 0; rows && e < network->link_count; e++)
            rows[e] = rules->slotting->links[e].row;
        p->arc_costs = (ps_arc_costs){slots->float_costs, slots->stride, rows, .horizon = 0};
        p->trip_search = ps_trip_search_new(space, slots->most_length, arena);
    } else {
        int longest_wait = (int)ps_min(ps_add(rules->buffer, 1), PS_LONGEST_WAIT);
        p->graph =
            (ps_path_graph){network, rules->slotting, &space->random, &space->work, .arena = arena};
        p->window_search = (ps_window_search){slots, &p->graph, rules->may_wait ? longest_wait : 0,
                                              .arena = arena};
        PS_NEW(arena, p->visited_in, network->node_count);
        ps_path_graph_init(&p->graph);
    }
    return ps_arena_check(arena, space->context);
}
