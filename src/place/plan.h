/* What the methods of placement share. */
#ifndef PS_PLAN_H
#define PS_PLAN_H

#include "base/heap.h"
#include "base/random.h"
#include "place/place.h"

typedef struct {
    const ps_placement_instance *instance;
    const ps_assignment *assignments;
    ps_objective objective;
    ps_slot *slots; /* the method's schedule */
    ps_slot *spare; /* a good one to start from, which keeps the budget */
    int64_t lower_bound, guarantee;
    ps_random random;
    ps_context *context;
    ps_arena arena;
} ps_plan;

/* The methods. Each fills `slots`, and may raise the bound and set the guarantee. */
ps_status ps_place_by_deadline(ps_plan *plan);
ps_status ps_place_by_intervals(ps_plan *plan);
ps_status ps_place_by_matching(ps_plan *plan);
ps_status ps_place_busily(ps_plan *plan);

/* Fills `spare`, and sets the bounds that need no LP. */
ps_status ps_plan_begin(ps_plan *plan);

/* Compaction and local search. The objective never rises, and the budget is kept. */
ps_status ps_plan_improve(ps_plan *plan, ps_slot *slots);

ps_score ps_plan_score(const ps_plan *plan, const ps_slot *slots);

/* Runs each machine's jobs in the order of the entries, whose items are jobs: each as soon as it
 * can, but not before the start in its slot. */
ps_status ps_plan_line_up(ps_plan *plan, ps_slot *slots, const ps_entry *order);

/* Orders by machine, and then by time. */
static inline int64_t ps_tick_key(uint32_t machine, ps_time time)
{
    return machine * (2 * PS_MAX_HORIZON) + time;
}

/* The first start from `time` on that the job's travel and windows allow. */
static inline ps_time ps_next_start(const ps_placement_instance *instance,
                                    const ps_assignment *assignment, ps_time time)
{
    time = ps_max(time, assignment->release);
    ps_time best = assignment->window_count > 0 ? PS_OVERFLOW : time;
    for (uint32_t i = 0; i < assignment->window_count; i++) {
        ps_window window = instance->windows.items[assignment->first_window + i];
        ps_time late = (time + instance->period - window.open) % instance->period;
        best = ps_min(best, late + assignment->time <= window.close - window.open
                                ? time
                                : time - late + instance->period);
    }
    return best;
}

/* The last such start up to `time`; or -1. */
static inline ps_time ps_previous_start(const ps_placement_instance *instance,
                                        const ps_assignment *assignment, ps_time time)
{
    ps_time best = assignment->window_count > 0 ? -1 : time;
    for (uint32_t i = 0; i < assignment->window_count && time >= 0; i++) {
        ps_window window = instance->windows.items[assignment->first_window + i];
        ps_time late = (time + instance->period - window.open) % instance->period;
        best =
            ps_max(best, time - ps_max(0, late + assignment->time - (window.close - window.open)));
    }
    return best >= assignment->release ? best : -1;
}

/* When the job would be done if it had the machine to itself. */
static inline ps_time ps_soonest_done(const ps_placement_instance *instance,
                                      const ps_assignment *assignment)
{
    return ps_next_start(instance, assignment, 0) + assignment->time + assignment->tail;
}

#endif
