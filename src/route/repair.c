/* Local repair of a rounded flow, by negotiated congestion (McMurchie and Ebeling's PathFinder).
 *
 * To bring every link's load down to a capacity, a packet on an overfull link is ripped up and
 * rerouted on its shortest path. A link's length is the sum of a base cost for its time, a present
 * cost if the packet would overfill it, and a history cost that grows with each pass that leaves it
 * overfull, so that its other packets give way in turn. The capacity falls until it reaches the
 * LP's value or cannot be met. The moves of a failed try are undone, so the congestion never rises.
 *
 * Two more phases follow at the congestion reached: one shortens detours, and one gives each full
 * link a packet that starts there and a packet that ends there. */
#include "route/packing.h"

#include "base/effort.h"
#include "base/random.h"

#include <math.h>
#include <stdlib.h>

enum {
    /* Where the LP's flow takes no detours, its packets seldom need any. The base cost is then
     * raised to DETOUR_BASE_COST in the first NO_DETOUR_PASSES passes at each capacity. */
    NO_DETOUR_PASSES = 30,
    DETOUR_BASE_COST = 1000,

    /* Without splitting, the passes and those without detours are so many times more. */
    UNSPLIT_PASS_FACTOR = 100,

    RIP_UP_WORK = 10,         /* per link of the path that a packet is taken off */
    LP_WORK_DIVISOR = 4,      /* repair's budget includes one part in this many of the LP's work */
    LATER_PHASE_DIVISOR = 10, /* a later phase gets one part in this many of repair's budget */
};

/* The present cost in the first pass, and the factor by which each pass raises it. */
static const double INITIAL_PRESENT_COST = 8, PRESENT_COST_GROWTH = 1.05;

/* A flow whose travel time exceeds the least possible by at most this fraction has no detours. */
static const double DETOUR_TOLERANCE = 1e-9;

/* One packet's move between two paths of the packing. */
typedef struct {
    uint32_t from, to;
} move;

typedef enum { FIRST_LINK, LAST_LINK } path_end;

typedef struct {
    ps_packing *packing;
    ps_time capacity;         /* the load that no link should exceed */
    double base_cost;         /* of a link whose time is `mean_time` */
    double present_cost;      /* per packet by which a link would exceed the capacity */
    double *history, *length; /* by link */
    double mean_time;         /* over all links */
    bool no_detours;          /* the LP's flow takes only quickest paths */
    ps_tree tree, back;
    PS_VECTOR(move) moves; /* to undo if the capacity is not met */
    int64_t work_left;     /* in the LP's units */
} repair;

/* The work allowed for lowering the congestion. */
static int64_t work_budget(const repair *r)
{
    const ps_lp *lp = r->packing->lp;
    return ps_min(PS_REPAIR_WORK, lp->options.most_work / LP_WORK_DIVISOR) +
           lp->flow.work / LP_WORK_DIVISOR;
}

/* Sets the length of link `e` for a packet that is not yet on it. */
static void set_length(repair *r, uint32_t e)
{
    const ps_link *link = &r->packing->network->links[e];
    ps_time overuse = r->packing->load[e] - r->capacity + link->service;
    r->length[e] = r->base_cost * (double)ps_link_time(link) / r->mean_time + r->history[e];
    if (overuse > 0)
        r->length[e] += r->present_cost * ceil((double)overuse / (double)link->service);
}

static void set_lengths(repair *r)
{
    for (uint32_t e = 0; e < r->packing->network->link_count; e++)
        set_length(r, e);
    r->work_left -= r->packing->network->link_count;
}

static void add_packets(repair *r, uint32_t index, int64_t packets)
{
    ps_packing_add_packets(r->packing, index, packets);
    const ps_packed_path *changed = &r->packing->paths.items[index];
    for (uint32_t k = 0; k < changed->hops; k++)
        set_length(r, changed->links[k]);
}

/* Takes one packet off a path, and searches for the packet's shortest path. In that search
 * `free_link` has length 0, unless it is PS_NONE. The path found is in `r->tree.path`, with `*hops`
 * links. If none is found, `*cost` is INFINITY and `*hops` is 0. */
static ps_status rip_up(repair *r, uint32_t index, uint32_t free_link, uint32_t *hops, double *cost)
{
    const ps_packed_path *old = &r->packing->paths.items[index];
    const ps_demand *demand = &r->packing->traffic->demands.items[old->demand];
    PS_TRY(ps_check_cancelled(r->packing->context));
    add_packets(r, index, -1);
    if (free_link != PS_NONE)
        r->length[free_link] = 0;
    r->tree.work = r->back.work = 0;
    if (!ps_tree_is_limited(&r->tree)) {
        *cost =
            ps_tree_meet(&r->tree, &r->back, r->length, demand->source, demand->destination, hops);
    } else {
        ps_tree_reset(&r->tree);
        ps_tree_add_root(&r->tree, demand->source);
        if (!ps_tree_grow(&r->tree, r->length) && !r->tree.gave_up)
            return ps_out_of_memory(r->packing->context);
        *cost = r->tree.gave_up ? INFINITY : r->tree.distance[demand->destination];
        *hops = *cost < INFINITY ? ps_tree_trace(&r->tree, demand->destination) : 0;
    }
    if (free_link != PS_NONE)
        set_length(r, free_link);
    r->work_left -= PS_ARC_WORK * (r->tree.work + r->back.work) + RIP_UP_WORK * (int64_t)old->hops;
    return PS_OK;
}

/* Puts the packet that rip_up took off path `index` on the path that it found; or, if `hops` is 0,
 * back where it was. `*new_index` is the path that gets the packet. */
static ps_status put_down(repair *r, uint32_t index, uint32_t hops, uint32_t *new_index)
{
    *new_index = index;
    if (hops > 0) {
        PS_TRY(ps_packing_find_or_add(r->packing, r->packing->paths.items[index].demand,
                                      r->tree.path, hops, true, new_index));
        if (!PS_PUSH(&r->packing->scratch, r->moves, (move){index, *new_index}))
            return ps_out_of_memory(r->packing->context);
    }
    add_packets(r, *new_index, 1);
    return PS_OK;
}

/* Moves one packet off a path if a shorter path exists, and says in `*moved` whether it did. */
static ps_status reroute(repair *r, uint32_t index, bool *moved)
{
    uint32_t hops, new_index;
    double cost;
    PS_TRY(rip_up(r, index, PS_NONE, &hops, &cost));
    const ps_packed_path *old = &r->packing->paths.items[index];
    *moved = ps_is_shorter(cost, ps_path_length(old->links, old->hops, r->length));
    return put_down(r, index, *moved ? hops : 0, &new_index);
}

/* Whether the path has a packet that is neither pinned nor of a demand with a fixed path. */
static bool can_move(const repair *r, const ps_packed_path *path)
{
    int64_t pinned_packets = path->pinned ? 1 : 0;
    return path->packets > pinned_packets &&
           !r->packing->traffic->demands.items[path->demand].links;
}

static bool crosses_overfull_link(repair *r, const ps_packed_path *path)
{
    r->work_left -= path->hops;
    for (uint32_t k = 0; k < path->hops; k++)
        if (r->packing->load[path->links[k]] > r->capacity)
            return true;
    return false;
}

static ps_time congestion_of(const ps_packing *packing)
{
    ps_time most = 0;
    for (uint32_t e = 0; e < packing->network->link_count; e++)
        most = ps_max(most, packing->load[e]);
    return most;
}

/* Runs passes until the capacity is met, or the passes or the work run out. A pass reroutes one
 * packet of each path that crosses an overfull link. */
static ps_status negotiate(repair *r)
{
    ps_packing *packing = r->packing;
    int factor = packing->is_unsplit ? UNSPLIT_PASS_FACTOR : 1;
    r->present_cost = INITIAL_PRESENT_COST;
    for (int pass = 0; pass < PS_REPAIR_PASSES * factor && r->work_left > 0 &&
                       congestion_of(packing) > r->capacity;
         pass++) {
        r->base_cost = r->no_detours && pass < NO_DETOUR_PASSES * factor ? DETOUR_BASE_COST : 1;
        set_lengths(r);
        /* Each pass starts at another path, so that the same packets do not always move first. */
        size_t count = packing->paths.count, start = ps_mix((uint64_t)pass) % count;
        for (size_t i = 0; i < count && r->work_left > 0; i++) {
            uint32_t index = (uint32_t)((start + i) % count);
            bool moved;
            if (can_move(r, &packing->paths.items[index]) &&
                crosses_overfull_link(r, &packing->paths.items[index]))
                PS_TRY(reroute(r, index, &moved));
        }
        for (uint32_t e = 0; e < packing->network->link_count; e++)
            r->history[e] += packing->load[e] > r->capacity ? 1 : 0;
        r->present_cost *= factor > 1 ? 1 : PRESENT_COST_GROWTH;
    }
    return PS_OK;
}

/* Negotiates, and undoes the recorded moves if the capacity is still exceeded. */
static ps_status try_capacity(repair *r)
{
    PS_TRY(negotiate(r));
    bool met = congestion_of(r->packing) <= r->capacity;
    while (!met && r->moves.count > 0) {
        move undone = r->moves.items[--r->moves.count];
        ps_packing_add_packets(r->packing, undone.to, -1);
        ps_packing_add_packets(r->packing, undone.from, 1);
    }
    r->moves.count = 0;
    return PS_OK;
}

/* The least capacity worth trying: the congestion of the LP's flow, less a tolerance of a tenth of
 * a tick or 1%, whichever is smaller. */
static double least_capacity(const ps_packing *packing)
{
    double value =
        ps_flow_congestion(&packing->lp->flow) * (double)ps_traffic_packets(packing->traffic);
    return value - fmin(0.1, 1e-2 * value);
}

static ps_status lower_congestion(repair *r)
{
    double least = least_capacity(r->packing);
    do {
        r->capacity = congestion_of(r->packing) - 1;
        if ((double)r->capacity < least)
            break;
        PS_TRY(try_capacity(r));
    } while (congestion_of(r->packing) <= r->capacity);
    return PS_OK;
}

/* Starts a later phase, with the present congestion as the capacity and no history costs. */
static void start_phase(repair *r, double present_cost)
{
    r->capacity = congestion_of(r->packing);
    r->present_cost = present_cost;
    r->base_cost = 1;
    r->moves.count = 0;
    r->work_left = work_budget(r) / LATER_PHASE_DIVISOR;
    for (uint32_t e = 0; e < r->packing->network->link_count; e++)
        r->history[e] = 0;
    set_lengths(r);
}

static uint32_t end_link(const uint32_t *links, uint32_t hops, path_end end)
{
    return links[end == LAST_LINK ? hops - 1 : 0];
}

/* The node at which a path starts or ends, if it has this link at that end. */
static uint32_t end_node(const ps_link *link, path_end end)
{
    return end == LAST_LINK ? link->to : link->from;
}

/* Spends one unit of work, and returns whether any was left. */
static bool spend_unit(repair *r)
{
    return r->work_left-- > 0;
}

/* Pins a packet whose path has link `e` at the given end. Returns false if it finds none. */
static bool pin_existing(repair *r, uint32_t e, path_end end)
{
    for (uint32_t i = 0; i < r->packing->paths.count && spend_unit(r); i++) {
        ps_packed_path *path = &r->packing->paths.items[i];
        if (path->packets > 0 && end_link(path->links, path->hops, end) == e) {
            path->pinned = true;
            return true;
        }
    }
    return false;
}

/* Pins a packet whose path has link `e` at the given end. If there is none, it looks for a packet
 * that can move to such a path without more hops, and moves and pins that packet. */
static ps_status anchor(repair *r, uint32_t e, path_end end)
{
    ps_packing *packing = r->packing;
    const ps_link *links = packing->network->links;
    if (pin_existing(r, e, end))
        return PS_OK;
    for (uint32_t i = 0; i < packing->paths.count && spend_unit(r); i++) {
        ps_packed_path old = packing->paths.items[i]; /* a copy, since the vector may grow */
        const ps_link *old_end = &links[end_link(old.links, old.hops, end)];
        if (!can_move(r, &old) || end_node(old_end, end) != end_node(&links[e], end))
            continue;
        uint32_t hops, new_index;
        double cost;
        PS_TRY(rip_up(r, i, e, &hops, &cost));
        bool found = hops > 0 && hops <= old.hops && end_link(r->tree.path, hops, end) == e;
        PS_TRY(put_down(r, i, found ? hops : 0, &new_index));
        if (found) {
            packing->paths.items[new_index].pinned = true;
            return PS_OK;
        }
    }
    return PS_OK;
}

/* A schedule can end at the congestion only if each full link is busy from the first tick to the
 * last. So some packet's path must start with that link, and some packet's path must end with it.
 * The LP ignores this: of two parallel links, it may give all such packets to one. A link counts as
 * full here if it is within one packet of the congestion. */
static ps_status anchor_full_links(repair *r)
{
    start_phase(r, INITIAL_PRESENT_COST);
    for (uint32_t e = 0; e < r->packing->network->link_count; e++) {
        if (r->packing->load[e] + r->packing->network->links[e].service >= r->capacity) {
            PS_TRY(anchor(r, e, FIRST_LINK));
            PS_TRY(anchor(r, e, LAST_LINK));
        }
    }
    r->work_left = work_budget(r) / LATER_PHASE_DIVISOR;
    return try_capacity(r);
}

typedef struct {
    double time;
    uint32_t index;
} detour;

static int longest_first(const void *left, const void *right)
{
    const detour *a = left, *b = right;
    return a->time != b->time ? PS_COMPARE(b->time, a->time) : PS_COMPARE(a->index, b->index);
}

/* Rounding the congestion up to whole packets leaves room on some links. Packets that are not on a
 * quickest path move into that room, those on the longest paths first. An infinite present cost
 * keeps every link within the capacity. */
static ps_status shorten_detours(repair *r)
{
    ps_packing *packing = r->packing;
    PS_VECTOR(detour) detours = {0};
    for (uint32_t i = 0; i < packing->paths.count; i++) {
        const ps_packed_path *path = &packing->paths.items[i];
        double time = ps_path_length(path->links, path->hops, packing->lp->flow.time);
        if (time > (double)packing->lp->quickest[path->demand] &&
            !PS_PUSH(&packing->scratch, detours, (detour){time, i}))
            return ps_out_of_memory(packing->context);
    }
    if (detours.count > 0)
        qsort(detours.items, detours.count, sizeof *detours.items, longest_first);

    start_phase(r, INFINITY);
    for (size_t i = 0; i < detours.count; i++) {
        uint32_t index = detours.items[i].index;
        bool moved = true;
        while (moved && r->work_left > 0 && can_move(r, &packing->paths.items[index]))
            PS_TRY(reroute(r, index, &moved));
    }
    return PS_OK;
}

static ps_status run_phases(repair *r)
{
    ps_packing *packing = r->packing;
    const ps_flow *flow = &packing->lp->flow;
    uint32_t links = packing->network->link_count;
    PS_TRY(ps_tree_init(&r->tree, packing->network, 0, packing->context));
    r->tree.limit = packing->lp->options.limit;
    PS_TRY(ps_tree_init(&r->back, packing->network, 0, packing->context));
    PS_NEW(&packing->scratch, r->history, links);
    PS_NEW(&packing->scratch, r->length, links);
    PS_TRY(ps_arena_check(&packing->scratch, packing->context));
    for (uint32_t e = 0; e < links; e++)
        r->mean_time += flow->time[e] / links;

    double least_travel_time = 0;
    for (size_t i = 0; i < flow->count; i++)
        least_travel_time += flow->commodities[i].amount * (double)packing->lp->quickest[i];
    r->no_detours = packing->is_unsplit ||
                    ps_flow_travel_time(flow) <= least_travel_time * (1 + DETOUR_TOLERANCE);

    r->work_left = work_budget(r);
    PS_TRY(lower_congestion(r));
    PS_TRY(shorten_detours(r));
    return anchor_full_links(r);
}

ps_status ps_packing_repair(ps_packing *packing)
{
    /* Loads this large could overflow, and single packets make no difference to them. */
    if (congestion_of(packing) > PS_OVERFLOW / 2)
        return PS_OK;
    repair r = {.packing = packing};
    ps_status status = run_phases(&r);
    ps_tree_free(&r.tree);
    ps_tree_free(&r.back);
    return status;
}
