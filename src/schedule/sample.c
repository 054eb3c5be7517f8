/* Chooses how many jobs of each path go into the sample.
 *
 * A link's slack is the batch's congestion less the link's work, and a link without slack is tight.
 * A tight link must be tight in both the sample and the flow, or it would idle in one of them. So,
 * given a target for the sample's congestion, each link's work in the sample has a range: from the
 * target less the link's slack, up to the target.
 *
 * Each path starts with the jobs that its stocks need. The shortest paths make up the rest, because
 * they are the cheapest to emulate, and keep a tight link busy while the jobs of longer paths have
 * yet to arrive or have already passed. A coordinate descent then minimizes the sum of the squared
 * distances of the links' work from their ranges. */
#include "schedule/sample.h"

#include "base/effort.h"
#include "base/heap.h"
#include "base/random.h"

#include <math.h>

enum {
    /* The target starts as the larger of these multiples of the stocks' congestion and the
     * dilation. */
    TARGET_PER_STOCK_CONGESTION = 3,
    TARGET_PER_DILATION = 4,

    /* A target that costs too many hops loses this part of its excess over the stocks'
     * congestion. */
    TARGET_STEP_DIVISOR = 4,

    /* Passes of the descent. The extra passes are also limited by PS_SAMPLE_BALANCING_WORK. */
    FEWEST_PASSES = 4,
    MOST_EXTRA_PASSES = 2000,

    /* A sample pays only if the batch has this many times its hops and its target congestion. */
    BATCH_PER_SAMPLE = 2,
};

/* The service that one job of a type needs of a machine, over all its visits. */
typedef struct {
    uint32_t machine;
    ps_time service;
} need;

typedef struct {
    const ps_shop *shop;
    need *needs; /* those of type i are needs[first_need[i]] up to needs[first_need[i + 1]] */
    size_t *first_need;
    ps_job_type *types; /* the sample's */
    int64_t *min_jobs;  /* by type: the jobs that the sample must have */
    ps_time *work;      /* by machine, in the sample */
    ps_time target;     /* for the sample's congestion */
    ps_random random;
} sampler;

/* `last` is scratch space, by machine. */
static void list_needs(sampler *s, size_t *last)
{
    size_t count = 0;
    for (size_t i = 0; i < s->shop->type_count; s->first_need[++i] = count) {
        const ps_job_type *type = &s->shop->types[i];
        for (uint32_t k = 0; k < type->stages; k++) {
            uint32_t m = type->machines[k];
            if (last[m] <= s->first_need[i]) { /* it is an index plus 1 */
                s->needs[count++].machine = m;
                last[m] = count;
            }
            s->needs[last[m] - 1].service += ps_stage_timing(s->shop, type, k).service;
        }
    }
}

static const need *needs_of(const sampler *s, size_t i)
{
    return s->needs + s->first_need[i];
}

static void set_jobs(sampler *s, size_t i, int64_t jobs)
{
    for (const need *n = needs_of(s, i); n < needs_of(s, i + 1); n++)
        s->work[n->machine] += (jobs - s->types[i].jobs) * n->service;
    s->types[i].jobs = jobs;
}

/* The jobs of type `i` that the sample needs if `flowing` jobs are to flow in `length` ticks: the
 * stocks of all stages, and one job to deliver before the flow. It is at most the batch's count. */
static int64_t jobs_needed(const ps_shop *shop, size_t i, int64_t flowing, ps_time length)
{
    const ps_job_type *type = &shop->types[i];
    int64_t jobs = 1;
    for (uint32_t k = 0; k < type->stages; k++)
        jobs = ps_add(jobs, ps_stock(shop, type, k, flowing, length));
    return ps_min(jobs, type->jobs);
}

/* How far the machine's work, plus `more`, is from its range: positive above, negative below, and 0
 * within. */
static double deviation(const sampler *s, uint32_t m, ps_time more)
{
    ps_time above = s->work[m] + more - s->target, slack = s->shop->congestion - s->shop->work[m];
    return (double)(above > 0 ? above : ps_min(0, above + slack));
}

static double squared_deviations(const sampler *s, size_t i, int64_t more_jobs)
{
    double sum = 0;
    for (const need *n = needs_of(s, i); n < needs_of(s, i + 1); n++) {
        double error = deviation(s, n->machine, more_jobs * n->service);
        sum += error * error;
    }
    return sum;
}

/* One step of the coordinate descent, on the count of type `i`. It takes Newton's step, halved
 * until the sum of squares falls. Half of the time it also accepts a step that leaves the sum
 * equal, to get off a plateau. Returns false if the slope is already 0. */
static bool descend_on_type(sampler *s, size_t i)
{
    const ps_job_type *type = &s->types[i];
    double slope = 0, curvature = 0, squares = 0;
    for (const need *n = needs_of(s, i); n < needs_of(s, i + 1); n++) {
        double error = deviation(s, n->machine, 0), service = (double)n->service;
        slope += error * service;
        curvature += error != 0 ? service * service : 0;
        squares += error * error;
    }
    if (slope == 0)
        return false;
    int64_t newton_step = (int64_t)copysign(fmax(1, round(fabs(slope) / curvature)), -slope);
    int64_t least_step = s->min_jobs[i] - type->jobs;
    int64_t most_step = s->shop->types[i].jobs - type->jobs;
    int64_t step = ps_max(least_step, ps_min(newton_step, most_step));
    bool takes_tie = ps_random_below(&s->random, 2);
    while (step != 0 && squared_deviations(s, i, step) >= squares + takes_tie)
        step /= 2;
    set_jobs(s, i, type->jobs + step);
    return true;
}

/* Adds jobs while one of the type's machines is below its range, and none would be above. */
static void top_up(sampler *s, size_t i)
{
    const ps_job_type *type = &s->types[i];
    int64_t wanted = 0, room = s->shop->types[i].jobs - type->jobs;
    for (const need *n = needs_of(s, i); n < needs_of(s, i + 1); n++) {
        wanted = ps_max(wanted, (int64_t)-deviation(s, n->machine, 0) / n->service);
        room = ps_min(room, (s->target - s->work[n->machine]) / n->service);
    }
    set_jobs(s, i, type->jobs + ps_max(0, ps_min(wanted, room)));
}

/* Brings the machines' work towards their ranges: first greedily, from the shortest path up, and
 * then by coordinate descent. */
static ps_status balance(sampler *s, ps_arena *arena, ps_context *context)
{
    const ps_shop *shop = s->shop;
    ps_entry *by_time;
    if (!PS_NEW(arena, by_time, shop->type_count))
        return ps_out_of_memory(context);
    for (uint32_t i = 0; i < shop->type_count; i++)
        by_time[i] = (ps_entry){ps_type_time(shop, &shop->types[i]), i};
    ps_sort_entries(by_time, shop->type_count);
    for (size_t i = 0; i < shop->type_count; i++)
        top_up(s, by_time[i].item);

    size_t passes =
        FEWEST_PASSES +
        (size_t)ps_min(MOST_EXTRA_PASSES, PS_SAMPLE_BALANCING_WORK / (int64_t)shop->stage_count);
    for (bool is_unbalanced = true; is_unbalanced && passes > 0; passes--) {
        is_unbalanced = false;
        for (size_t i = 0; i < shop->type_count; i++)
            is_unbalanced |= descend_on_type(s, i);
    }
    return PS_OK;
}

/* The hops that it takes, at the least, to bring every machine into its range. */
static int64_t hops_to_add(const sampler *s)
{
    int64_t hops = 0;
    for (uint32_t m = 0; m < s->shop->machine_count; m++)
        hops += (int64_t)fmax(0, -deviation(s, m, 0)) / ps_machine_timing(s->shop, m).service;
    return hops;
}

/* Gives the sample the jobs that its stocks need, and chooses the target. Filling the stocks takes
 * about their congestion plus the dilation, and so does draining them. A tight link needs other
 * work during both, so the target is a multiple of those times. Where most links are tight, that
 * other work takes many hops to emulate and the stocks themselves keep the links busy, so the
 * target is lowered. */
static void choose_target(sampler *s)
{
    const ps_shop *shop = s->shop;
    ps_time stock_congestion = 0;
    int64_t stock_hops = 0;
    for (size_t i = 0; i < shop->type_count; i++) {
        s->min_jobs[i] = jobs_needed(shop, i, shop->types[i].jobs, shop->congestion);
        set_jobs(s, i, s->min_jobs[i]);
        stock_hops += s->min_jobs[i] * shop->types[i].stages;
    }
    for (uint32_t m = 0; m < shop->machine_count; m++)
        stock_congestion = ps_max(stock_congestion, s->work[m]);
    s->target = ps_max(ps_multiply(stock_congestion, TARGET_PER_STOCK_CONGESTION),
                       ps_multiply(shop->dilation, TARGET_PER_DILATION));
    s->target = ps_min(s->target, shop->congestion);
    while (hops_to_add(s) > ps_max(PS_SAMPLE_FILLER_HOPS, stock_hops) &&
           s->target > stock_congestion)
        s->target -= ps_divide_up(s->target - stock_congestion, TARGET_STEP_DIVISOR);
}

/* Makes the rest of the batch the flow. The flow's rates differ a little from the batch's, so it
 * may need larger stocks than were foreseen. In that case the sample grows, and this returns false
 * and must be called again. */
static bool set_flow(sampler *s, ps_steady_flow *flow)
{
    const ps_shop *shop = s->shop;
    bool is_settled = true;
    flow->length = 0;
    for (uint32_t m = 0; m < shop->machine_count; m++)
        flow->length = ps_max(flow->length, shop->work[m] - s->work[m]);
    for (size_t i = 0; i < shop->type_count; i++) {
        flow->jobs[i] = shop->types[i].jobs - s->types[i].jobs;
        int64_t needed = jobs_needed(shop, i, flow->jobs[i], flow->length);
        if (needed > s->types[i].jobs) {
            set_jobs(s, i, needed);
            is_settled = false;
        }
    }
    return is_settled;
}

int64_t ps_emulated_hops(const ps_shop *shop)
{
    int64_t hops = 0;
    for (size_t i = 0; i < shop->type_count; i++)
        hops += jobs_needed(shop, i, shop->types[i].jobs, shop->congestion) * shop->types[i].stages;
    hops = ps_multiply(hops, TARGET_PER_STOCK_CONGESTION);
    bool is_sampled = hops <= shop->operations / BATCH_PER_SAMPLE &&
                      shop->dilation < shop->congestion / TARGET_PER_DILATION / BATCH_PER_SAMPLE;
    return is_sampled ? hops : shop->operations;
}

ps_status ps_take_sample(const ps_shop *shop, ps_shop *sample, ps_steady_flow *flow,
                         ps_arena *arena, ps_context *context)
{
    sampler s = {.shop = shop};
    size_t *last;
    PS_NEW(arena, last, shop->machine_count);
    PS_NEW(arena, s.needs, shop->stage_count);
    PS_NEW(arena, s.first_need, shop->type_count + 1);
    PS_NEW(arena, s.types, shop->type_count);
    PS_NEW(arena, s.min_jobs, shop->type_count);
    PS_NEW(arena, s.work, shop->machine_count);
    PS_NEW(arena, flow->jobs, shop->type_count);
    PS_TRY(ps_arena_check(arena, context));
    for (size_t i = 0; i < shop->type_count; i++)
        s.types[i] =
            (ps_job_type){.machines = shop->types[i].machines, .stages = shop->types[i].stages};
    flow->length = 0;
    list_needs(&s, last);
    choose_target(&s);
    if (s.target >= shop->congestion / BATCH_PER_SAMPLE)
        return PS_OK;
    PS_TRY(balance(&s, arena, context));
    while (!set_flow(&s, flow))
        continue;
    *sample = (ps_shop){.machine_count = shop->machine_count,
                        .type_count = shop->type_count,
                        .types = s.types,
                        .timings = shop->timings};
    PS_TRY(ps_shop_measure(sample, arena, context));
    if (sample->operations > shop->operations / BATCH_PER_SAMPLE)
        flow->length = 0;
    return PS_OK;
}
