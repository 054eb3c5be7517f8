/* Local repair of a rounded flow, by negotiated congestion (McMurchie and Ebeling's PathFinder).
 *
 * To bring every link down to a cap, a packet on a link above it is taken off and put on its
 * cheapest path. A link costs more if the packet would overfill it, and more each time that it
 * stays overfull, so that its other users give way in turn. The cap falls until it meets the LP's
 * value or cannot be met; the moves of a failed try are undone. */
#include "route/packing.h"

#include "base/effort.h"
#include "base/random.h"

#include <math.h>
#include <stdlib.h>

enum { FIRST_OVERFULL_COST = 8, DIRECT_PASSES = 30, DETOUR_COST = 1000 };

typedef struct {
    uint32_t from, to;
} move;

typedef struct {
    ps_packing *packing;
    ps_time cap;
    double overfull_cost;
    double *history, *length; /* by link */
    double mean_time;
    double time_cost; /* of a link of the mean time */
    bool direct;      /* the LP's flow takes only quickest paths */
    ps_tree tree, back;
    PS_VECTOR(move) moves; /* since the last cap was met */
    int64_t effort;        /* left, in the LP's units of work */
} repair;

static int64_t full_effort(const repair *r)
{
    const ps_lp *lp = r->packing->lp;
    return ps_min(PS_REPAIR_WORK, lp->options.most_work / 4) + lp->flow.work / 4;
}

static void set_length(repair *r, uint32_t e)
{
    const ps_link *link = &r->packing->network->links[e];
    ps_time over = r->packing->work[e] - r->cap + link->service;
    r->length[e] = r->time_cost * (double)ps_link_time(link) / r->mean_time + r->history[e];
    if (over > 0)
        r->length[e] += r->overfull_cost * ceil((double)over / (double)link->service);
}

static void set_lengths(repair *r)
{
    for (uint32_t e = 0; e < r->packing->network->link_count; e++)
        set_length(r, e);
    r->effort -= r->packing->network->link_count;
}

static void add_packet(repair *r, uint32_t share, int64_t packets)
{
    ps_packing_add(r->packing, share, packets);
    const ps_share *changed = &r->packing->shares.items[share];
    for (uint32_t k = 0; k < changed->hops; k++)
        set_length(r, changed->links[k]);
}

/* Takes a packet off a share, and searches for its cheapest path, on which the link `gift` is free.
 * Leaves the path in the tree; `*cost` is INFINITY if there is none. */
static ps_status lift(repair *r, uint32_t share, uint32_t gift, uint32_t *hops, double *cost)
{
    const ps_share *old = &r->packing->shares.items[share];
    const ps_demand *demand = &r->packing->traffic->demands.items[old->demand];
    PS_TRY(ps_check_cancelled(r->packing->context));
    add_packet(r, share, -1);
    if (gift != PS_NONE)
        r->length[gift] = 0;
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
    if (gift != PS_NONE)
        set_length(r, gift);
    r->effort -= 4 * (r->tree.work + r->back.work) + 10 * (int64_t)old->hops;
    return PS_OK;
}

/* Puts the lifted packet on the path that was found, or with no hops, back where it was. */
static ps_status drop(repair *r, uint32_t share, uint32_t hops, uint32_t *landed)
{
    *landed = share;
    if (hops > 0) {
        PS_TRY(ps_packing_share(r->packing, r->packing->shares.items[share].demand, r->tree.path,
                                hops, true, landed));
        if (!PS_PUSH(&r->packing->scratch, r->moves, (move){share, *landed}))
            return ps_out_of_memory(r->packing->context);
    }
    add_packet(r, *landed, 1);
    return PS_OK;
}

/* Puts one packet of a share on its cheapest path; `*moved` says whether that is another. */
static ps_status reroute(repair *r, uint32_t share, bool *moved)
{
    uint32_t hops, landed;
    double cost;
    PS_TRY(lift(r, share, PS_NONE, &hops, &cost));
    const ps_share *old = &r->packing->shares.items[share];
    *moved = cost < ps_path_length(old->links, old->hops, r->length) * (1 - 1e-12);
    return drop(r, share, *moved ? hops : 0, &landed);
}

static bool can_move(const repair *r, const ps_share *share)
{
    return share->packets > share->pinned &&
           !r->packing->traffic->demands.items[share->demand].links;
}

static bool overfills(repair *r, const ps_share *share)
{
    r->effort -= share->hops;
    for (uint32_t k = 0; k < share->hops; k++)
        if (r->packing->work[share->links[k]] > r->cap)
            return true;
    return false;
}

static ps_time congestion_of(const ps_packing *packing)
{
    ps_time most = 0;
    for (uint32_t e = 0; e < packing->network->link_count; e++)
        most = ps_max(most, packing->work[e]);
    return most;
}

static ps_status negotiate(repair *r)
{
    ps_packing *packing = r->packing;
    r->overfull_cost = FIRST_OVERFULL_COST;
    for (int pass = 0; pass < PS_REPAIR_PASSES && r->effort > 0 && congestion_of(packing) > r->cap;
         pass++) {
        /* Where the flow needs no detour, its packets seldom do, so at first they get none. */
        r->time_cost = r->direct && pass < DIRECT_PASSES ? DETOUR_COST : 1;
        set_lengths(r);
        /* Each pass starts elsewhere, so that the same packets are not always the first asked. */
        size_t count = packing->shares.count, start = ps_mix((uint64_t)pass) % count;
        for (size_t i = 0; i < count && r->effort > 0; i++) {
            uint32_t share = (uint32_t)((start + i) % count);
            bool moved;
            if (can_move(r, &packing->shares.items[share]) &&
                overfills(r, &packing->shares.items[share]))
                PS_TRY(reroute(r, share, &moved));
        }
        for (uint32_t e = 0; e < packing->network->link_count; e++)
            r->history[e] += packing->work[e] > r->cap ? 1 : 0;
        r->overfull_cost *= 1.05;
    }
    return PS_OK;
}

/* Meets the cap, or else undoes the moves since the last time. */
static ps_status meet_cap(repair *r)
{
    PS_TRY(negotiate(r));
    for (bool met = congestion_of(r->packing) <= r->cap; !met && r->moves.count > 0;) {
        move undone = r->moves.items[--r->moves.count];
        ps_packing_add(r->packing, undone.to, -1);
        ps_packing_add(r->packing, undone.from, 1);
    }
    r->moves.count = 0;
    return PS_OK;
}

static ps_status lower_congestion(repair *r)
{
    ps_packing *packing = r->packing;
    double value =
        ps_flow_congestion(&packing->lp->flow) * (double)ps_traffic_packets(packing->traffic);
    for (r->cap = PS_OVERFLOW; congestion_of(packing) <= r->cap;) {
        r->cap = congestion_of(packing) - 1;
        if ((double)r->cap < value - fmin(0.1, 1e-2 * value))
            break;
        PS_TRY(meet_cap(r));
    }
    return PS_OK;
}

/* Aims at the present congestion, with nothing learnt. */
static void start_afresh(repair *r, double overfull_cost)
{
    r->cap = congestion_of(r->packing);
    r->overfull_cost = overfull_cost;
    r->time_cost = 1;
    r->moves.count = 0;
    r->effort = full_effort(r) / 10;
    for (uint32_t e = 0; e < r->packing->network->link_count; e++)
        r->history[e] = 0;
    set_lengths(r);
}

static uint32_t end_link(const uint32_t *links, uint32_t hops, bool last)
{
    return links[last ? hops - 1 : 0];
}

/* Pins a packet whose first, or last, link is `e`. If none has it, one that can is moved there. */
static ps_status anchor(repair *r, uint32_t e, bool last)
{
    ps_packing *packing = r->packing;
    const ps_link *links = packing->network->links;
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t s = 0; s < packing->shares.count && r->effort-- > 0; s++) {
            ps_share share = packing->shares.items[s];
            uint32_t end = end_link(share.links, share.hops, last), hops, landed = s;
            bool found = share.packets > 0 && end == e;
            if (pass > 0 && can_move(r, &share) &&
                (last ? links[end].to == links[e].to : links[end].from == links[e].from)) {
                double cost;
                PS_TRY(lift(r, s, e, &hops, &cost));
                found = hops > 0 && hops <= share.hops && end_link(r->tree.path, hops, last) == e;
                PS_TRY(drop(r, s, found ? hops : 0, &landed));
            }
            if (found) {
                packing->shares.items[landed].pinned = true;
                return PS_OK;
            }
        }
    }
    return PS_OK;
}

/* A schedule can end at the congestion only if each full link has a packet to send at the first
 * tick, and one that needs nothing more after the last. The LP is blind to that: of two parallel
 * links, it may give all such packets to one. */
static ps_status anchor_full_links(repair *r)
{
    start_afresh(r, FIRST_OVERFULL_COST);
    for (uint32_t e = 0; e < r->packing->network->link_count; e++) {
        if (r->packing->work[e] + r->packing->network->links[e].service >= r->cap) {
            PS_TRY(anchor(r, e, false));
            PS_TRY(anchor(r, e, true));
        }
    }
    r->effort = full_effort(r) / 10;
    return meet_cap(r);
}

typedef struct {
    double time;
    uint32_t share;
} detour;

static int longest_first(const void *left, const void *right)
{
    const detour *a = left, *b = right;
    return a->time != b->time ? PS_COMPARE(b->time, a->time) : PS_COMPARE(a->share, b->share);
}

/* Rounding the congestion up leaves room, which packets on detours can use. */
static ps_status shorten(repair *r)
{
    ps_packing *packing = r->packing;
    PS_VECTOR(detour) detours = {0};
    for (uint32_t s = 0; s < packing->shares.count; s++) {
        const ps_share *share = &packing->shares.items[s];
        double time = ps_path_length(share->links, share->hops, packing->lp->flow.time);
        if (time > (double)packing->lp->quickest[share->demand] &&
            !PS_PUSH(&packing->scratch, detours, (detour){time, s}))
            return ps_out_of_memory(packing->context);
    }
    if (detours.count > 0)
        qsort(detours.items, detours.count, sizeof *detours.items, longest_first);

    start_afresh(r, INFINITY);
    for (size_t i = 0; i < detours.count; i++) {
        uint32_t share = detours.items[i].share;
        for (bool moved = true;
             moved && r->effort > 0 && can_move(r, &packing->shares.items[share]);)
            PS_TRY(reroute(r, share, &moved));
    }
    return PS_OK;
}

static ps_status improve(repair *r)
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

    double quickest = 0;
    for (size_t i = 0; i < flow->count; i++)
        quickest += flow->commodities[i].amount * (double)packing->lp->quickest[i];
    r->direct = ps_flow_travel_time(flow) <= quickest * (1 + 1e-9);

    r->effort = full_effort(r);
    PS_TRY(lower_congestion(r));
    PS_TRY(shorten(r));
    return anchor_full_links(r);
}

ps_status ps_packing_repair(ps_packing *packing)
{
    if (congestion_of(packing) > PS_OVERFLOW / 2) /* no room to work in, and no need */
        return PS_OK;
    repair r = {.packing = packing};
    ps_status status = improve(&r);
    ps_tree_free(&r.tree);
    ps_tree_free(&r.back);
    return status;
}
