/* A first schedule, and the bounds that need no LP. */
#include "place/plan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PASSES = 24, LAST_THRIFT = 8, PRICE_UNIT = 1 << 20 };

/* The least that a job needs, over its assignments. */
typedef struct {
    ps_time time, done;
    int64_t cost, weight;
    uint32_t job;
} need;

static int longest_first(const void *left, const void *right)
{
    const need *a = left, *b = right;
    return a->time != b->time ? PS_COMPARE(b->time, a->time) : PS_COMPARE(a->job, b->job);
}

/* Smith's rule. */
static int heaviest_for_its_time_first(const void *left, const void *right)
{
    const need *a = left, *b = right;
    int order = PS_COMPARE((ps_wide)b->weight * a->time, (ps_wide)a->weight * b->time);
    return order ? order : PS_COMPARE(a->job, b->job);
}

typedef struct {
    ps_plan *plan;
    need *needs;
    uint32_t machines; /* that some job may use */
    ps_entry *margins; /* of those, ascending: the travel to the nearest origin and destination */
    ps_time *free_at;  /* by machine, as are the next two */
    double *levels;    /* the logarithm of a tick's price; at most 0 */
    int64_t *prices;
    int64_t spare_budget; /* what is left if each job takes its cheapest assignment */
    ps_time longest;      /* of the times that the jobs need by themselves */
    bool unrelated;       /* some job's time depends on the machine */
} start;

/* Each job in turn goes where it is done soonest, among the assignments that leave enough of the
 * budget. With `thrift`, an assignment whose time costs e times as much counts as that many ticks
 * later. */
static void place_greedily(start *s, double thrift, ps_slot *slots)
{
    const ps_placement_instance *instance = s->plan->instance;
    int64_t spare_budget = s->spare_budget;
    memset(s->free_at, 0, instance->machine_count * sizeof *s->free_at);
    for (const need *n = s->needs; n < s->needs + instance->job_count; n++) {
        double soonest = INFINITY;
        for (uint32_t w = instance->jobs[n->job].first; w < instance->jobs[n->job].end; w++) {
            const ps_assignment *assignment = &s->plan->assignments[w];
            ps_time begin = ps_next_start(instance, assignment, s->free_at[assignment->machine]);
            double done = (double)(begin + assignment->time + assignment->tail);
            if (thrift > 0)
                done += thrift * (s->levels[assignment->machine] + log((double)assignment->time));
            if (done < soonest && assignment->cost - n->cost <= spare_budget) {
                soonest = done;
                slots[n->job] = (ps_slot){w, begin};
            }
        }
        const ps_assignment *assignment = &s->plan->assignments[slots[n->job].assignment];
        s->free_at[assignment->machine] = slots[n->job].start + assignment->time;
        spare_budget -= assignment->cost - n->cost;
    }
}

/* Whatever the prices, each job pays at least for its cheapest assignment, and all together pay at
 * most for the time that the machines have within their margins. */
static ps_time bound_makespan(start *s)
{
    const ps_placement_instance *instance = s->plan->instance;
    ps_wide paid = 0, rate = 0;
    ps_time level = PS_OVERFLOW;
    for (uint32_t m = 0; m < instance->machine_count; m++)
        s->prices[m] = 1 + (int64_t)(PRICE_UNIT * exp(s->levels[m]));
    for (const need *n = s->needs; n < s->needs + instance->job_count; n++) {
        int64_t least = PS_OVERFLOW;
        for (uint32_t w = instance->jobs[n->job].first; w < instance->jobs[n->job].end; w++)
            least = ps_min(least, s->prices[s->plan->assignments[w].machine] *
                                      s->plan->assignments[w].time);
        paid += least;
    }
    for (const ps_entry *m = s->margins; m < s->margins + s->machines && m->key < level; m++) {
        paid += (ps_wide)s->prices[m->item] * m->key;
        rate += s->prices[m->item];
        level = ps_divide_up(paid, rate);
    }
    return ps_max(s->longest, level);
}

/* A job that takes the soonest machine may waste the time of one that others need more. So the jobs
 * are placed again and again, in random order, and each time the machines that end late get dearer.
 * That is the method of multiplicative weights. Its steps shrink as the thrift grows: by
 * the root of 2 in each pass, up to about LAST_THRIFT makespans. */
static void place_by_prices(start *s)
{
    ps_plan *plan = s->plan;
    uint32_t jobs = plan->instance->job_count;
    ps_time best = ps_plan_score(plan, plan->spare).makespan;
    for (uint32_t j = 1; j < jobs; j++) {
        need n = s->needs[j], *other = &s->needs[ps_random_below(&plan->random, j + 1)];
        s->needs[j] = *other;
        *other = n;
    }
    for (int pass = 0; pass < PASSES && best > plan->lower_bound; pass++) {
        double thrift = LAST_THRIFT * (double)best * exp2((pass - PASSES) / 2.0), top = -INFINITY;
        place_greedily(s, thrift, plan->slots);
        ps_time makespan = ps_plan_score(plan, plan->slots).makespan;
        if (makespan < best)
            memcpy(plan->spare, plan->slots, jobs * sizeof *plan->slots);
        best = ps_min(best, makespan);
        for (uint32_t m = 0; m < plan->instance->machine_count; m++)
            top = fmax(top, s->levels[m] += (double)s->free_at[m] / thrift);
        for (uint32_t m = 0; m < plan->instance->machine_count; m++)
            s->levels[m] -= top;
        plan->lower_bound = ps_max(plan->lower_bound, bound_makespan(s));
    }
}

/* Eastman, Even and Isaacs (1964): m machines do no better than 1/m of one machine's optimum, plus
 * (m - 1) / 2m of the weights times the times. */
static int64_t bound_completion(const need *needs, uint32_t jobs, uint32_t machines)
{
    ps_wide alone = 0, twice = 0;
    ps_time now = 0;
    for (const need *n = needs; n < needs + jobs; n++) {
        now += n->time;
        alone += (ps_wide)n->weight * n->done;
        twice += (ps_wide)n->weight * (2 * (ps_wide)now + (ps_wide)(machines - 1) * n->time);
    }
    return ps_max(ps_narrow(alone), ps_divide_up(twice, 2 * (ps_wide)machines));
}

static ps_status survey(start *s, ps_time (*nearest)[2])
{
    ps_plan *plan = s->plan;
    const ps_placement_instance *instance = plan->instance;
    int64_t least_cost = 0;
    for (uint32_t m = 0; m < instance->machine_count; m++)
        nearest[m][0] = nearest[m][1] = PS_OVERFLOW;
    for (uint32_t j = 0; j < instance->job_count; j++) {
        const ps_assignment *first = plan->assignments + instance->jobs[j].first;
        need *n = &s->needs[j];
        *n = (need){PS_OVERFLOW, PS_OVERFLOW, PS_OVERFLOW, instance->jobs[j].weight, j};
        for (const ps_assignment *assignment = first;
             assignment < plan->assignments + instance->jobs[j].end; assignment++) {
            *n = (need){ps_min(n->time, assignment->time),
                        ps_min(n->done, ps_soonest_done(instance, assignment)),
                        ps_min(n->cost, assignment->cost), n->weight, j};
            nearest[assignment->machine][0] =
                ps_min(nearest[assignment->machine][0], assignment->release);
            nearest[assignment->machine][1] =
                ps_min(nearest[assignment->machine][1], assignment->tail);
            s->unrelated |= assignment->time != first->time;
        }
        least_cost += n->cost;
        s->longest = ps_max(s->longest, n->done);
    }
    if (least_cost > instance->budget)
        return ps_reject(plan->context, "no placement keeps the budget; the cheapest costs %.15g",
                         (double)least_cost / (double)instance->cost_unit);
    s->spare_budget = instance->budget - least_cost;
    for (uint32_t m = 0; m < instance->machine_count; m++)
        if (nearest[m][0] < PS_OVERFLOW)
            s->margins[s->machines++] = (ps_entry){nearest[m][0] + nearest[m][1], m};
    ps_sort_entries(s->margins, s->machines);
    return PS_OK;
}

ps_status ps_plan_begin(ps_plan *plan)
{
    uint32_t jobs = plan->instance->job_count, machines = plan->instance->machine_count;
    bool makespan = plan->objective == PS_MAKESPAN;
    start s = {.plan = plan};
    ps_time(*nearest)[2];
    PS_NEW(&plan->arena, plan->spare, jobs);
    PS_NEW(&plan->arena, s.needs, jobs);
    PS_NEW(&plan->arena, s.margins, machines);
    PS_NEW(&plan->arena, s.free_at, machines);
    PS_NEW(&plan->arena, s.levels, machines);
    PS_NEW(&plan->arena, s.prices, machines);
    PS_NEW(&plan->arena, nearest, machines);
    PS_TRY(ps_arena_check(&plan->arena, plan->context));
    PS_TRY(survey(&s, nearest));
    qsort(s.needs, jobs, sizeof *s.needs, makespan ? longest_first : heaviest_for_its_time_first);
    plan->lower_bound = makespan ? bound_makespan(&s)
                                 : bound_completion(s.needs, jobs, (uint32_t)ps_max(1, s.machines));
    place_greedily(&s, 0, plan->spare);
    if (makespan && s.unrelated)
        place_by_prices(&s);
    return ps_plan_improve(plan, plan->spare);
}
