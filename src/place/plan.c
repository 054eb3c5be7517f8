#include "place/plan.h"

ps_score ps_plan_score(const ps_plan *plan, const ps_slot *slots)
{
    ps_score score = {0};
    for (uint32_t j = 0; j < plan->instance->job_count; j++) {
        const ps_assignment *assignment = &plan->assignments[slots[j].assignment];
        ps_time done = slots[j].start + assignment->time + assignment->tail;
        score = (ps_score){
            ps_max(score.makespan, done),
            ps_add(score.weighted_completion, ps_multiply(plan->instance->jobs[j].weight, done)),
            score.cost + assignment->cost};
    }
    return score;
}

ps_status ps_plan_line_up(ps_plan *plan, ps_slot *slots, const ps_entry *order)
{
    ps_time *free_at;
    if (!PS_NEW(&plan->arena, free_at, plan->instance->machine_count))
        return ps_out_of_memory(plan->context);
    for (uint32_t i = 0; i < plan->instance->job_count; i++) {
        ps_slot *slot = &slots[order[i].item];
        const ps_assignment *assignment = &plan->assignments[slot->assignment];
        slot->start = ps_next_start(plan->instance, assignment,
                                    ps_max(slot->start, free_at[assignment->machine]));
        free_at[assignment->machine] = slot->start + assignment->time;
    }
    ps_release(&plan->arena, free_at);
    return PS_OK;
}
