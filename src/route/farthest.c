/* Lower bounds on the makespan from the farthest pairs alone.
 *
 * Where delays are long, a few packets that have far to go set the makespan. The time windows of
 * bound.c miss that, since nearer pairs widen the windows. But a bound for a subset of the traffic
 * holds for all of it. So the LP is solved for the farthest pair, the farthest two, four and so on,
 * each time with any pairs that are equally far, and over the paths that fit a horizon. The horizon
 * is refuted if that LP proves that no schedule ends by then. */
#include "base/effort.h"
#include "base/heap.h"
#include "route/lp_solution.h"

#include <math.h>

typedef struct {
    const ps_lp *lp;
    ps_traffic subset; /* the farthest demands */
    ps_time makespan;  /* of a known schedule */
    int64_t work_left;
    ps_bounds *bounds;
    ps_arena *arena;
    ps_context *context;
} subset_search;

/* Raises the lower bound if the subset's LP can. The LP may take half of the work that is left. */
static ps_status try_horizon(subset_search *search, ps_time horizon)
{
    ps_lp *lp;
    ps_status status = ps_lp_solve_within(search->lp, &search->subset, horizon,
                                          search->work_left / 2, INFINITY, &lp, search->context);
    search->work_left = lp ? search->work_left - ps_lp_work(lp) : 0;
    if (status == PS_OK && lp)
        status = ps_lp_raise_bound(lp, &search->subset, horizon, search->bounds, search->arena,
                                   search->context);
    ps_lp_free(lp);
    return status;
}

/* Seeks the latest horizon that the subset refutes. It first tries the present lower bound, since
 * most subsets cannot refute even that, and then bisects. */
static ps_status try_subset(subset_search *search)
{
    const ps_time *bound = &search->bounds->lower_bound;
    ps_time latest = search->makespan - 1;
    for (int n = 0; n < PS_HORIZONS_PER_PART && *bound <= latest && search->work_left > 0; n++) {
        ps_time horizon = n == 0 ? *bound : latest - (latest - *bound) / 2;
        PS_TRY(try_horizon(search, horizon));
        if (*bound <= horizon)
            latest = horizon - 1;
    }
    return PS_OK;
}

static ps_status try_subsets(subset_search *search, const ps_traffic *traffic, ps_arena *scratch)
{
    size_t count = traffic->demands.count;
    ps_entry *farthest_first;
    if (!PS_NEW(scratch, farthest_first, count) ||
        !PS_RESERVE(scratch, search->subset.demands, count))
        return ps_out_of_memory(search->context);
    for (uint32_t i = 0; i < count; i++)
        farthest_first[i] = (ps_entry){-search->lp->quickest[i], i};
    ps_sort_entries(farthest_first, count);
    for (size_t size = 1; size < count && search->work_left > 0;
         size = 2 * search->subset.demands.count) {
        ps_time least_time = -farthest_first[size - 1].key;
        search->subset.demands.count = 0;
        for (size_t i = 0; i < count; i++)
            if (search->lp->quickest[i] >= least_time)
                search->subset.demands.items[search->subset.demands.count++] =
                    traffic->demands.items[i];
        if (search->subset.demands.count < count)
            PS_TRY(try_subset(search));
    }
    return PS_OK;
}

ps_status ps_lp_bound_farthest(const ps_lp *lp, const ps_traffic *traffic, ps_time makespan,
                               int64_t *work, ps_bounds *bounds, ps_arena *arena,
                               ps_context *context)
{
    ps_arena scratch = {0};
    subset_search search = {.lp = lp,
                            .makespan = makespan,
                            .work_left = *work,
                            .bounds = bounds,
                            .arena = arena,
                            .context = context};
    ps_status status = try_subsets(&search, traffic, &scratch);
    ps_arena_free(&scratch);
    *work = search.work_left;
    return status;
}
