/* The lower bound with releases. No schedule ends before any time plus the bound for the packets
 * that are released from then on. For one LP's lengths, one pass over the releases finds the best
 * such time. The late packets may have other bottlenecks than the whole traffic, so they also get
 * LPs of their own. */
#include "route/lp_solution.h"

#include "base/effort.h"

#include <math.h>

/* Each LP is for the packets of a span of time that is that of the LP before, divided by this. */
enum { TIME_DIVISOR = 3 };

enum { BURST_WORK = 4 };

typedef struct {
    const ps_releases *releases;
    ps_bounds *bounds;
    ps_arena *arena; /* of the proof */
    ps_arena scratch;
    ps_context *context;
    int64_t bursts_read;
} bounder;

/* The LP's demands, with the packets that are released from `start` on. */
typedef struct {
    ps_time start;
    ps_traffic traffic;
    uint32_t *listed, listed_count; /* the demands that have packets */
} late_packets;

static void restart(late_packets *late, ps_time start)
{
    late->start = start;
    while (late->listed_count > 0)
        late->traffic.demands.items[late->listed[--late->listed_count]].packets = 0;
}

/* Finds the start from which the packets give the best bound by the LP's lengths. It also raises
 * the bound to the last arrival of a packet that meets no other. `places` has each released
 * demand's index in the LP, or PS_NONE if it is not there. */
static ps_status find_best_start(bounder *b, const ps_lp *lp, const uint32_t *places,
                                 late_packets *late)
{
    double all_lengths = 0, earlier = 0, most = -INFINITY;
    ps_time last_arrival = 0;
    ps_burst_reader reader;
    for (uint32_t e = 0; e < lp->flow.network->link_count; e++)
        all_lengths += (double)lp->lengths[e];
    PS_TRY(ps_bursts_open(&reader, b->releases, &b->scratch, b->context));
    for (; reader.next.time < PS_OVERFLOW; ps_bursts_advance(&reader), b->bursts_read++) {
        ps_burst burst = reader.next;
        uint32_t i = places[burst.demand];
        PS_TRY(ps_check_cancelled(b->context));
        if (i == PS_NONE)
            continue;
        last_arrival = ps_max(last_arrival, ps_add(burst.time, lp->quickest[i]));
        double distance = lp->flow.commodities[i].distance;
        if (distance == 0)
            continue;
        if ((double)burst.time * all_lengths - earlier > most) {
            most = (double)burst.time * all_lengths - earlier;
            restart(late, burst.time);
        }
        earlier += distance * (double)burst.packets;
        if (late->traffic.demands.items[i].packets == 0)
            late->listed[late->listed_count++] = i;
        late->traffic.demands.items[i].packets += burst.packets;
    }
    if (last_arrival > b->bounds->lower_bound) {
        b->bounds->lower_bound = last_arrival;
        b->bounds->found_by = "releases";
        b->bounds->proof = (ps_proof){.bound = last_arrival};
    }
    return PS_OK;
}

static ps_status use_lengths(bounder *b, const ps_lp *lp)
{
    const ps_traffic *all = &b->releases->traffic, *own = lp->flow.traffic;
    uint32_t *places;
    late_packets late = {0};
    PS_NEW(&b->scratch, places, all->demands.count);
    PS_NEW(&b->scratch, late.listed, own->demands.count);
    PS_TRY(ps_arena_check(&b->scratch, b->context));
    PS_TRY(ps_traffic_multiply(own, 0, &late.traffic, &b->scratch, b->context));
    for (size_t i = 0; i < all->demands.count; i++) {
        const ps_demand *demand = ps_traffic_find(own, &all->demands.items[i]);
        places[i] = demand ? (uint32_t)(demand - own->demands.items) : PS_NONE;
    }
    PS_TRY(find_best_start(b, lp, places, &late));
    return ps_lp_raise_bound_from(lp, &late.traffic, late.start, b->bounds, b->arena, b->context);
}

/* `*packets` is the count in the LP before, so that the same LP is not solved twice. */
static ps_status solve_from(bounder *b, const ps_lp *whole, ps_time time, int64_t *packets,
                            int64_t *work)
{
    ps_traffic late;
    ps_lp *lp;
    PS_TRY(ps_released_from(b->releases, time, &late, &b->scratch, b->context));
    PS_TRY(ps_traffic_settle(&late, b->context));
    if (ps_traffic_packets(&late) == *packets)
        return PS_OK;
    *packets = ps_traffic_packets(&late);
    ps_status status = ps_lp_solve_within(whole, &late, 0, *work / 2, INFINITY, &lp, b->context);
    if (status == PS_OK && lp) {
        *work -= ps_lp_work(lp);
        status = use_lengths(b, lp);
    }
    ps_lp_free(lp);
    return status;
}

static ps_status bound_releases(bounder *b, const ps_lp *lp, ps_time makespan, int64_t *work)
{
    int64_t packets = ps_traffic_packets(&b->releases->traffic);
    ps_time last = b->releases->last, span = last - last / TIME_DIVISOR;
    PS_TRY(use_lengths(b, lp));
    for (int n = 1; n <= PS_LATE_RELEASE_LPS && *work > 0 && b->bounds->lower_bound < makespan;
         n++) {
        ps_arena_free(&b->scratch);
        PS_TRY(solve_from(b, lp, n < PS_LATE_RELEASE_LPS ? last - span : last, &packets, work));
        *work -= BURST_WORK * b->bursts_read;
        b->bursts_read = 0;
        span /= TIME_DIVISOR;
    }
    return PS_OK;
}

ps_status ps_lp_bound_releases(const ps_lp *lp, const ps_releases *releases, ps_time makespan,
                               int64_t *work, ps_bounds *bounds, ps_arena *arena,
                               ps_context *context)
{
    bounder b = {releases, bounds, arena, .context = context};
    ps_status status = bound_releases(&b, lp, makespan, work);
    ps_arena_free(&b.scratch);
    return status;
}
