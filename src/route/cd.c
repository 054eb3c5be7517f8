/* Paths of the least congestion plus dilation, the aim of Srinivasan and Teo (2001).
 *
 * Under a limit L on the paths' time, the LP gives paths to try, and a congestion c(L) that no
 * paths of dilation L or less can beat. So where limits A < B have been tried, any paths whose
 * dilation is above A and at most B have a sum of at least A + 1 + c(B). The least such sum over
 * all the intervals is the lower bound, and the interval that has it is the next to be split. */
#include "route/packing.h"

#include "base/effort.h"

#include <string.h>

/* The dilations above `above`, up to `limit`. */
typedef struct {
    ps_time above, limit;
    ps_time congestion; /* that no paths of those dilations beat */
} interval;

typedef struct {
    ps_packing *packing;
    interval intervals[PS_CD_LIMITS + 1];
    size_t count;
    ps_traffic best;
    ps_time best_sum, best_dilation;
} chooser;

static ps_time least_sum(const interval *i)
{
    return ps_add(i->above + 1, i->congestion);
}

static interval *weakest_interval(chooser *c)
{
    interval *weakest = c->intervals;
    for (interval *i = c->intervals; i < c->intervals + c->count; i++)
        weakest = least_sum(i) < least_sum(weakest) ? i : weakest;
    return weakest;
}

/* Keeps a copy of the LP's paths if they are the best so far. */
static ps_status try_paths(chooser *c, const ps_lp *lp, ps_arena *arena)
{
    ps_packing *p = c->packing;
    ps_routes routes;
    ps_shop shop;
    PS_TRY(ps_pack_routes(&(ps_packer){ps_packing_lp, .needs_lp = true}, lp, p->traffic, p->seed,
                          &routes, arena, p->context));
    PS_TRY(ps_shop_from_routes(p->network, &routes.traffic, &shop, arena, p->context));
    if (ps_add(shop.congestion, shop.dilation) >= c->best_sum)
        return PS_OK;
    c->best_sum = ps_add(shop.congestion, shop.dilation);
    c->best_dilation = shop.dilation;
    return ps_traffic_copy(&routes.traffic, &c->best, &p->scratch, p->context);
}

static ps_status try_lp(chooser *c, const ps_lp *lp, ps_time *congestion)
{
    ps_arena arena = {0};
    ps_status status = try_paths(c, lp, &arena);
    ps_arena_free(&arena);
    *congestion = ps_max(*congestion, ps_lp_least_congestion(lp, c->packing->traffic));
    return status;
}

/* The first limit is the least possible. Later ones halve an interval, unless a lower one is enough
 * to rule out its upper part. */
static ps_time next_limit(const chooser *c, const interval *i)
{
    ps_time top = ps_min(i->limit, ps_max(c->best_dilation, c->best_sum - i->congestion));
    return c->count == 1 ? i->above + 1 : i->above + ps_max(1, (top - i->above) / 2);
}

/* `*work` is what is left. */
static ps_status split(chooser *c, interval *upper, int64_t *work)
{
    ps_packing *p = c->packing;
    interval lower = {upper->above, next_limit(c, upper), upper->congestion};
    int64_t allowed = ps_min(*work, ps_scale_effort(PS_CD_WORK_PER_LP, p->lp->options.effort));
    ps_lp *lp;
    ps_status status =
        ps_lp_solve_within(p->lp, p->lp->flow.traffic, lower.limit, allowed, &lp, p->context);
    *work = lp ? *work - ps_lp_work(lp) : 0;
    if (status == PS_OK && lp) {
        status = try_lp(c, lp, &lower.congestion);
        upper->above = lower.limit;
        c->intervals[c->count++] = lower;
    }
    ps_lp_free(lp);
    return status;
}

ps_status ps_packing_cd(ps_packing *packing)
{
    const ps_lp *lp = packing->lp;
    double deadline = ps_seconds() + lp->options.time_limit;
    chooser c = {packing, {{ps_lp_farthest(lp) - 1, PS_OVERFLOW, 0}}, 1, .best_sum = PS_OVERFLOW};
    PS_TRY(try_lp(&c, lp, &c.intervals->congestion));
    for (int64_t work = ps_scale_effort(PS_CD_WORK, lp->options.effort);
         work > 0 && c.count <= PS_CD_LIMITS && ps_seconds() < deadline;) {
        interval *weakest = weakest_interval(&c);
        if (least_sum(weakest) >= c.best_sum || weakest->limit == weakest->above + 1)
            break;
        PS_TRY(split(&c, weakest, &work));
    }
    packing->cd_lower_bound = least_sum(weakest_interval(&c));
    return ps_packing_put_routes(packing, &c.best);
}
