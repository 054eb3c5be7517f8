/* Paths of the least congestion plus dilation, the aim of Srinivasan and Teo (2001). The rounding
 * is that of round.c, so their constant factor is not guaranteed.
 *
 * Under a limit L on the paths' time, the LP gives paths to try, and a lower bound c(L) on the
 * congestion of any paths of dilation L or less. So where limits A < B have been tried, any paths
 * whose dilation is above A and at most B have a congestion plus dilation of at least A + 1 + c(B).
 * The least of these bounds over all the intervals holds for all paths, and the interval that has
 * it is the next to be split. */
#include "route/packing.h"

#include "base/effort.h"

#include <string.h>

/* The dilations D with above < D <= limit. */
typedef struct {
    ps_time above, limit;
    ps_time congestion; /* a lower bound for paths with a dilation in the interval */
} interval;

typedef struct {
    ps_packing *packing;
    interval intervals[PS_CD_LIMITS + 1];
    size_t count;
    ps_traffic best; /* the routes with the least congestion plus dilation so far */
    ps_time best_sum, best_dilation;
} dilation_search;

static ps_time sum_bound(const interval *i)
{
    return ps_add(i->above + 1, i->congestion);
}

static interval *weakest_interval(dilation_search *search)
{
    interval *weakest = search->intervals;
    for (interval *i = search->intervals; i < search->intervals + search->count; i++)
        weakest = sum_bound(i) < sum_bound(weakest) ? i : weakest;
    return weakest;
}

/* Rounds the LP's flow, and keeps a copy of the routes if they are the best so far. */
static ps_status try_routes(dilation_search *search, const ps_lp *lp, ps_arena *arena)
{
    ps_packing *p = search->packing;
    ps_routes routes;
    ps_shop shop;
    PS_TRY(ps_pack_routes(&(ps_packer){ps_packing_round_lp, .needs_lp = true}, lp, p->traffic,
                          p->seed, &routes, arena, p->context));
    PS_TRY(ps_shop_from_routes(p->network, &routes.traffic, &shop, arena, p->context));
    if (ps_add(shop.congestion, shop.dilation) >= search->best_sum)
        return PS_OK;
    search->best_sum = ps_add(shop.congestion, shop.dilation);
    search->best_dilation = shop.dilation;
    return ps_traffic_copy(&routes.traffic, &search->best, &p->scratch, p->context);
}

/* Tries the LP's routes, and raises `*congestion` to the LP's lower bound. */
static ps_status try_lp(dilation_search *search, const ps_lp *lp, ps_time *congestion)
{
    ps_arena arena = {0};
    ps_status status = try_routes(search, lp, &arena);
    ps_arena_free(&arena);
    *congestion = ps_max(*congestion, ps_lp_least_congestion(lp, search->packing->traffic));
    return status;
}

/* The limit at which to split an interval. The first split is at the least possible dilation. A
 * later split halves the interval, leaving out the dilations that are above the best routes' and
 * too large to give a better sum. */
static ps_time next_limit(const dilation_search *search, const interval *i)
{
    ps_time top = ps_min(i->limit, ps_max(search->best_dilation, search->best_sum - i->congestion));
    return search->count == 1 ? i->above + 1 : i->above + ps_max(1, (top - i->above) / 2);
}

/* Solves the LP at a limit within `upper`, and makes the dilations up to that limit a new interval.
 * Subtracts the LP's work from `*work_left`, which becomes 0 if the LP gives up. */
static ps_status split_interval(dilation_search *search, interval *upper, int64_t *work_left,
                                double deadline)
{
    ps_packing *p = search->packing;
    interval lower = {upper->above, next_limit(search, upper), upper->congestion};
    int64_t allowed = ps_min(*work_left, ps_scale_effort(PS_CD_WORK_PER_LP, p->lp->options.effort));
    ps_lp *lp;
    ps_status status = ps_lp_solve_within(p->lp, p->lp->flow.traffic, lower.limit, allowed,
                                          deadline, &lp, p->context);
    *work_left = lp ? *work_left - ps_lp_work(lp) : 0;
    if (status == PS_OK && lp) {
        status = try_lp(search, lp, &lower.congestion);
        upper->above = lower.limit;
        search->intervals[search->count++] = lower;
    }
    ps_lp_free(lp);
    return status;
}

ps_status ps_packing_congestion_dilation(ps_packing *packing)
{
    const ps_lp *lp = packing->lp;
    double deadline = ps_seconds() + lp->options.time_limit - lp->seconds;
    interval all = {.above = ps_lp_farthest(lp) - 1, .limit = PS_OVERFLOW};
    dilation_search search = {
        .packing = packing, .intervals = {all}, .count = 1, .best_sum = PS_OVERFLOW};
    PS_TRY(try_lp(&search, lp, &search.intervals[0].congestion));
    int64_t work_left = ps_scale_effort(PS_CD_WORK, lp->options.effort);
    while (work_left > 0 && search.count <= PS_CD_LIMITS && ps_seconds() < deadline) {
        interval *weakest = weakest_interval(&search);
        if (sum_bound(weakest) >= search.best_sum || weakest->limit == weakest->above + 1)
            break;
        PS_TRY(split_interval(&search, weakest, &work_left, deadline));
    }
    packing->cd_lower_bound = sum_bound(weakest_interval(&search));
    return ps_packing_put_routes(packing, &search.best);
}
