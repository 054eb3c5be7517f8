#include "place/plan.h"

#include <stdlib.h>

ps_score ps_plan_score(const ps_plan *plan, const ps_slot *slots)
{
    ps_score score = {0};
    for (uint32_t j = 0; j < plan->placing->job_count; j++) {
        const ps_way *way = &plan->ways[slots[j].way];
        ps_time done = slots[j].start + way->time + way->tail;
        score = (ps_score){
            ps_max(score.makespan, done),
            ps_add(score.weighted_completion, ps_multiply(plan->placing->jobs[j].weight, done)),
            score.cost + way->cost};
    }
    return score;
}

ps_status ps_plan_line_up(ps_plan *plan, ps_slot *slots, const ps_entry *order)
{
    ps_time *free_at;
    if (!PS_NEW(&plan->arena, free_at, plan->placing->machine_count))
        return ps_out_of_memory(plan->context);
    for (uint32_t i = 0; i < plan->placing->job_count; i++) {
        ps_slot *slot = &slots[order[i].item];
        const ps_way *way = &plan->ways[slot->way];
        slot->start = ps_next_start(plan->placing, way, ps_max(slot->start, free_at[way->machine]));
        free_at[way->machine] = slot->start + way->time;
    }
    ps_release(&plan->arena, free_at);
    return PS_OK;
}

/* The least that a job needs, over its ways. */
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

/* Each job in turn goes where it is done soonest, among the ways that leave enough of the
 * budget. */
static void place_greedily(ps_plan *plan, const need *needs, int64_t spare_budget, ps_time *free_at)
{
    const ps_placing *placing = plan->placing;
    for (const need *n = needs; n < needs + placing->job_count; n++) {
        ps_slot *slot = &plan->spare[n->job];
        ps_time soonest = PS_OVERFLOW;
        for (uint32_t w = placing->jobs[n->job].first; w < placing->jobs[n->job].end; w++) {
            const ps_way *way = &plan->ways[w];
            ps_time start = ps_next_start(placing, way, free_at[way->machine]);
            if (start + way->time + way->tail < soonest && way->cost - n->cost <= spare_budget) {
                soonest = start + way->time + way->tail;
                *slot = (ps_slot){w, start};
            }
        }
        free_at[plan->ways[slot->way].machine] = slot->start + plan->ways[slot->way].time;
        spare_budget -= plan->ways[slot->way].cost - n->cost;
    }
}

/* The machines must hold all the work, each between its nearest origin and its nearest destination.
 * `margins` are those two distances together, in ascending order. */
static ps_time bound_makespan(const need *needs, uint32_t jobs, const ps_entry *margins,
                              uint32_t machines)
{
    ps_time work = 0, farthest = 0, level = PS_OVERFLOW;
    for (uint32_t j = 0; j < jobs; j++) {
        work += needs[j].time;
        farthest = ps_max(farthest, needs[j].done);
    }
    for (uint32_t used = 1; used <= machines && margins[used - 1].key < level; used++) {
        work += margins[used - 1].key;
        level = ps_divide_up(work, used);
    }
    return ps_max(farthest, level);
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

ps_status ps_plan_begin(ps_plan *plan)
{
    const ps_placing *placing = plan->placing;
    uint32_t jobs = placing->job_count, machines = 0;
    need *needs;
    ps_entry *margins;
    ps_time *free_at, (*nearest)[2];
    PS_NEW(&plan->arena, plan->spare, jobs);
    PS_NEW(&plan->arena, needs, jobs);
    PS_NEW(&plan->arena, plan->least_costs, jobs);
    PS_NEW(&plan->arena, margins, placing->machine_count);
    PS_NEW(&plan->arena, nearest, placing->machine_count);
    PS_NEW(&plan->arena, free_at, placing->machine_count);
    PS_TRY(ps_arena_check(&plan->arena, plan->context));
    for (uint32_t m = 0; m < placing->machine_count; m++)
        nearest[m][0] = nearest[m][1] = PS_OVERFLOW;
    int64_t least_cost = 0;
    for (uint32_t j = 0; j < jobs; least_cost += needs[j++].cost) {
        need *n = &needs[j];
        *n = (need){PS_OVERFLOW, PS_OVERFLOW, PS_OVERFLOW, placing->jobs[j].weight, j};
        for (const ps_way *way = plan->ways + placing->jobs[j].first;
             way < plan->ways + placing->jobs[j].end; way++) {
            *n = (need){ps_min(n->time, way->time), ps_min(n->done, ps_soonest_done(placing, way)),
                        ps_min(n->cost, way->cost), n->weight, j};
            nearest[way->machine][0] = ps_min(nearest[way->machine][0], way->release);
            nearest[way->machine][1] = ps_min(nearest[way->machine][1], way->tail);
        }
        plan->least_costs[j] = n->cost;
    }
    if (least_cost > placing->budget)
        return ps_reject(plan->context, "no placement keeps the budget; the cheapest costs %.15g",
                         (double)least_cost / (double)placing->cost_unit);
    for (uint32_t m = 0; m < placing->machine_count; m++)
        if (nearest[m][0] < PS_OVERFLOW)
            margins[machines++] = (ps_entry){nearest[m][0] + nearest[m][1], m};
    ps_sort_entries(margins, machines);
    qsort(needs, jobs, sizeof *needs,
          plan->objective == PS_MAKESPAN ? longest_first : heaviest_for_its_time_first);
    plan->lower_bound = plan->objective == PS_MAKESPAN
                            ? bound_makespan(needs, jobs, margins, machines)
                            : bound_completion(needs, jobs, (uint32_t)ps_max(1, machines));
    plan->spare_budget = placing->budget - least_cost;
    place_greedily(plan, needs, plan->spare_budget, free_at);
    return ps_plan_improve(plan, plan->spare);
}
