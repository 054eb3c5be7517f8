/* Jobs of time 1, exactly (Theorems 3.2 and 3.3): a least-cost matching of jobs to a machine's
 * ticks. For the makespan, the same matching says whether a deadline can be met, and at what
 * cost. */
#include "place/matcher.h"

#include <string.h>

typedef struct {
    const ps_plan *plan;
    ps_time deadline;
} question;

/* Nothing is gained by waiting past a machine's first free tick. */
static void offer_ticks(ps_matcher *matcher, uint32_t j, const void *state)
{
    const question *q = state;
    const ps_placement_instance *instance = q->plan->instance;
    const ps_job *job = &instance->jobs[j];
    for (uint32_t w = job->first; w < job->end; w++) {
        const ps_assignment *assignment = &q->plan->assignments[w];
        for (ps_time start = ps_next_start(instance, assignment, 0);
             start + 1 + assignment->tail <= q->deadline;
             start = ps_next_start(instance, assignment, start + 1)) {
            int64_t cost = q->plan->objective == PS_COMPLETION
                               ? job->weight * (start + 1 + assignment->tail)
                           : instance->budget != PS_NO_BUDGET ? assignment->cost
                                                              : 0;
            if (!ps_offer(matcher, (uint64_t)ps_tick_key(assignment->machine, start), cost,
                          (ps_slot){w, start}))
                break;
        }
    }
}

ps_status ps_place_by_matching(ps_plan *plan)
{
    uint32_t count = plan->instance->job_count;
    ps_entry *jobs;
    ps_slot *trial;
    bool complete;
    PS_NEW(&plan->arena, jobs, count);
    PS_NEW(&plan->arena, trial, count);
    PS_TRY(ps_arena_check(&plan->arena, plan->context));
    for (uint32_t j = 0; j < count; j++) /* with the heaviest first, few have to move */
        jobs[j] = (ps_entry){-plan->instance->jobs[j].weight, j};
    ps_sort_entries(jobs, count);
    memcpy(plan->slots, plan->spare, count * sizeof *trial);
    if (plan->objective == PS_COMPLETION)
        PS_TRY(ps_match(plan, jobs, count, offer_ticks, &(question){plan, PS_OVERFLOW}, plan->slots,
                        &complete));

    ps_time high = ps_plan_score(plan, plan->slots).makespan;
    while (plan->objective == PS_MAKESPAN && plan->lower_bound < high) {
        ps_time deadline = plan->lower_bound + (high - plan->lower_bound) / 2;
        PS_TRY(ps_match(plan, jobs, count, offer_ticks, &(question){plan, deadline}, trial,
                        &complete));
        if (complete && ps_plan_score(plan, trial).cost <= plan->instance->budget) {
            memcpy(plan->slots, trial, count * sizeof *trial);
            high = deadline;
        } else {
            plan->lower_bound = deadline + 1;
        }
    }
    plan->guarantee = plan->lower_bound =
        ps_objective_of(ps_plan_score(plan, plan->slots), plan->objective);
    return PS_OK;
}
