/* Theorem 3.14. Each job draws one of its slots, by their shares (Raghavan and Thompson). Jobs may
 * then overlap on a machine: O(log n) deep, if the LP's buckets are single ticks. They are dealt
 * into as many layers, and each layer starts at the first period's start after the one before. */
#include "place/rounding.h"

#include <string.h>

enum { DRAWS = 32 };

static void draw(ps_plan *plan, const ps_portions *portions, ps_slot *slots)
{
    for (size_t first = 0, j = 0; first < portions->count; j++) {
        size_t end = ps_portions_end(plan, portions, first);
        for (double left = ps_random_real(&plan->random);
             first + 1 < end && left >= portions->items[first].share;)
            left -= portions->items[first++].share;
        slots[j] = portions->items[first].slot;
        first = end;
    }
}

/* In order of machine and start, each job takes the first layer that is free. Returns their
 * number. */
static int64_t separate(const ps_plan *plan, ps_slot *slots, ps_time block, ps_entry *order,
                        ps_time *free_at)
{
    uint32_t jobs = plan->instance->job_count;
    for (uint32_t j = 0; j < jobs; j++)
        order[j] = (ps_entry){
            ps_tick_key(plan->assignments[slots[j].assignment].machine, slots[j].start), j};
    ps_sort_entries(order, jobs);
    int64_t layers = 0, most = 0;
    for (uint32_t i = 0, machine = PS_NONE; i < jobs; i++) {
        ps_slot *slot = &slots[order[i].item];
        int64_t layer = 0;
        layers = plan->assignments[slot->assignment].machine == machine ? layers : 0;
        machine = plan->assignments[slot->assignment].machine;
        while (layer < layers && free_at[layer] > slot->start)
            layer++;
        free_at[layer] = slot->start + plan->assignments[slot->assignment].time;
        slot->start += layer * block;
        layers = ps_max(layers, layer + 1);
        most = ps_max(most, layers);
    }
    return most;
}

ps_status ps_round_periodic(ps_plan *plan, const ps_portions *portions, ps_time deadline)
{
    const ps_placement_instance *instance = plan->instance;
    ps_time block = ps_divide_up(deadline, instance->period) * instance->period, best = PS_OVERFLOW,
            *free_at;
    ps_slot *trial;
    ps_entry *order;
    PS_NEW(&plan->arena, trial, instance->job_count);
    PS_NEW(&plan->arena, order, instance->job_count);
    PS_NEW(&plan->arena, free_at, instance->job_count);
    PS_TRY(ps_arena_check(&plan->arena, plan->context));
    for (int i = 0; i < DRAWS; i++) {
        draw(plan, portions, trial);
        int64_t layers = separate(plan, trial, block, order, free_at);
        ps_score score = ps_plan_score(plan, trial);
        if (i == 0 || (score.makespan < best && score.cost <= instance->budget)) {
            best = score.cost <= instance->budget ? score.makespan : PS_OVERFLOW;
            plan->guarantee = layers * (deadline + instance->period);
            memcpy(plan->slots, trial, instance->job_count * sizeof *trial);
        }
    }
    return PS_OK;
}
