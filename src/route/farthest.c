/* Lower bounds from the farthest pairs alone.
 *
 * Where delays are long, a few packets that have far to go set the makespan. The windows of bound.c
 * miss that, since nearer pairs widen them. But a bound on part of the traffic holds for all of it.
 * So the LP is solved for the farthest pair, the farthest two, four and so on, over the paths that
 * fit a horizon. */
#include "base/effort.h"
#include "base/heap.h"
#include "route/lp.h"

typedef struct {
    const ps_lp *lp;
    ps_traffic part;
    ps_time makespan;
    int64_t work; /* that is left */
    ps_bounds *bounds;
    ps_arena *arena;
    ps_context *context;
} prover;

static ps_status try_horizon(prover *p, ps_time horizon)
{
    ps_lp *lp;
    ps_status status = ps_lp_solve_within(p->lp, &p->part, horizon, p->work / 2, &lp, p->context);
    p->work = lp ? p->work - ps_lp_work(lp) : 0;
    if (status == PS_OK && lp)
        status = ps_lp_raise_bound(lp, &p->part, horizon, p->bounds, p->arena, p->context);
    ps_lp_free(lp);
    return status;
}

/* The first horizon is the bound itself, since most parts cannot refute even that. The others
 * bisect. */
static ps_status try_part(prover *p)
{
    const ps_time *bound = &p->bounds->lower_bound;
    ps_time latest = p->makespan - 1;
    for (int n = 0; n < PS_HORIZONS_PER_PART && *bound <= latest && p->work > 0; n++) {
        ps_time horizon = n == 0 ? *bound : latest - (latest - *bound) / 2;
        PS_TRY(try_horizon(p, horizon));
        if (*bound <= horizon)
            latest = horizon - 1;
    }
    return PS_OK;
}

static ps_status try_parts(prover *p, const ps_traffic *traffic, ps_arena *scratch)
{
    size_t count = traffic->demands.count;
    ps_entry *by_distance;
    if (!PS_NEW(scratch, by_distance, count) || !PS_RESERVE(scratch, p->part.demands, count))
        return ps_out_of_memory(p->context);
    for (uint32_t i = 0; i < count; i++)
        by_distance[i] = (ps_entry){-p->lp->quickest[i], i};
    ps_sort_entries(by_distance, count);
    for (size_t size = 1; size < count && p->work > 0; size = 2 * p->part.demands.count) {
        p->part.demands.count = 0;
        for (size_t i = 0; i < count; i++)
            if (p->lp->quickest[i] >= -by_distance[size - 1].key)
                p->part.demands.items[p->part.demands.count++] = traffic->demands.items[i];
        if (p->part.demands.count < count)
            PS_TRY(try_part(p));
    }
    return PS_OK;
}

ps_status ps_lp_bound_farthest(const ps_lp *lp, const ps_traffic *traffic, ps_time makespan,
                               int64_t *work, ps_bounds *bounds, ps_arena *arena,
                               ps_context *context)
{
    ps_arena scratch = {0};
    prover p = {lp, .makespan = makespan, *work, bounds, arena, context};
    ps_status status = try_parts(&p, traffic, &scratch);
    ps_arena_free(&scratch);
    *work = p.work;
    return status;
}
