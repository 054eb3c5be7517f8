#include "place/plan.h"

#include <string.h>

enum { FOR_MAKESPAN = 1 << PS_MAKESPAN, FOR_COMPLETION = 1 << PS_COMPLETION };
enum { FEW_JOBS = 200 };
enum { ASSIGNMENT, PERIODIC, INTERVALS, MATCHING, BUSY };

struct ps_method {
    ps_choice choice;
    ps_status (*place)(ps_plan *plan);
    unsigned objectives;
    uint32_t most_jobs;
    int64_t most_assignments;
};

/* clang-format off */
static const ps_method methods[] = {
    [ASSIGNMENT] = {{"assignment", "makespan within 2 of optimal, or 5/2 with destinations"},
                    ps_place_by_deadline, FOR_MAKESPAN, 100000, PS_MAX_ASSIGNMENTS},
    [PERIODIC]   = {{"periodic", "makespan with --windows"},
                    ps_place_by_deadline, FOR_MAKESPAN, 5000, 1000000},
    [INTERVALS]  = {{"intervals", "weighted completion time within 4 of optimal"},
                    ps_place_by_intervals, FOR_COMPLETION, 5000, 1000000},
    [MATCHING]   = {{"matching", "either objective exactly, for jobs of time 1"},
                    ps_place_by_matching, FOR_MAKESPAN | FOR_COMPLETION, 2000, 1000000},
    [BUSY]       = {{"busy", "no machine idles while a job could start on it"},
                    ps_place_busily, FOR_MAKESPAN | FOR_COMPLETION, PS_MAX_ASSIGNMENTS, PS_MAX_ASSIGNMENTS},
};
/* clang-format on */

static const ps_choice objectives[] = {
    [PS_MAKESPAN] = {"makespan", "when the last job is done"},
    [PS_COMPLETION] = {"completion", "the sum of each job's weight times when it is done"},
};

const ps_menu ps_methods = PS_MENU("algorithm", methods),
              ps_objectives = PS_MENU("objective", objectives);

static bool fits(const ps_method *method, const ps_placement_instance *instance)
{
    return instance->job_count <= method->most_jobs &&
           (int64_t)instance->assignments.count <= method->most_assignments;
}

static bool has_unit_jobs(const ps_placement_instance *instance)
{
    for (size_t w = 0; w < instance->assignments.count; w++)
        if (instance->assignments.items[w].time != 1)
            return false;
    return true;
}

static const ps_method *default_method(const ps_placement_instance *instance,
                                       ps_objective objective)
{
    if (has_unit_jobs(instance) && fits(&methods[MATCHING], instance))
        return &methods[MATCHING];
    return &methods[objective == PS_COMPLETION ? INTERVALS
                    : instance->period > 0     ? PERIODIC
                                               : ASSIGNMENT];
}

static ps_status check_suits(const ps_method *method, const ps_plan *plan)
{
    const ps_placement_instance *instance = plan->instance;
    const char *name = method->choice.name,
               *usual = default_method(instance, plan->objective)->choice.name;
    if (instance->budget != PS_NO_BUDGET &&
        (plan->objective != PS_MAKESPAN || method == &methods[BUSY]))
        return ps_reject(plan->context, "--budget goes only with the makespan, and not with busy");
    if (!(method->objectives & 1U << plan->objective))
        return ps_reject(plan->context, "%s is for the other objective; use %s", name, usual);
    if (plan->objective == PS_COMPLETION && instance->too_heavy)
        return ps_reject(plan->context, "the weighted completion time could overflow 64 bits; make "
                                        "the weights smaller, or rounder");
    if (method == &methods[MATCHING] && !has_unit_jobs(instance))
        return ps_reject(plan->context, "matching needs every job's time to be 1; use %s", usual);
    if (method == &methods[instance->period > 0 ? ASSIGNMENT : PERIODIC])
        return ps_reject(plan->context, "%s is for jobs %s --windows; use %s", name,
                         instance->period > 0 ? "without" : "with", usual);
    if (!fits(method, instance))
        return ps_reject(plan->context,
                         "%s has a limit of %u jobs, and of %lld pairs of a job and a machine; use "
                         "--algorithm %s",
                         name, method->most_jobs, (long long)method->most_assignments,
                         fits(default_method(instance, plan->objective), instance) ? usual
                                                                                   : "busy");
    return PS_OK;
}

static int64_t value_of(const ps_plan *plan, const ps_slot *slots)
{
    return ps_objective_of(ps_plan_score(plan, slots), plan->objective);
}

/* The baseline is left as it is. Where that is quick, it is judged by the usual method's bound. */
static ps_status carry_out(ps_plan *plan, const ps_method *method, bool improve)
{
    const ps_method *usual = default_method(plan->instance, plan->objective);
    PS_TRY(check_suits(method, plan));
    PS_TRY(ps_plan_begin(plan));
    if (method == &methods[BUSY] && plan->instance->job_count <= FEW_JOBS &&
        fits(usual, plan->instance))
        PS_TRY(usual->place(plan));
    plan->guarantee = PS_OVERFLOW;
    PS_TRY(method->place(plan));
    if (!improve)
        return PS_OK;
    PS_TRY(ps_plan_improve(plan, plan->slots));
    if (value_of(plan, plan->spare) < value_of(plan, plan->slots))
        memcpy(plan->slots, plan->spare, plan->instance->job_count * sizeof *plan->slots);
    return PS_OK;
}

ps_status ps_place(const ps_placement_instance *instance, const ps_place_options *options,
                   ps_placement *placement, ps_arena *arena, ps_context *context)
{
    ps_plan plan = {instance, instance->assignments.items, .random = {options->seed},
                    .context = context};
    plan.objective = options->objective ? (ps_objective)(options->objective - objectives)
                     : options->method == &methods[INTERVALS] ? PS_COMPLETION
                                                              : PS_MAKESPAN;
    const ps_method *method =
        options->method ? options->method : default_method(instance, plan.objective);
    bool improve = !options->no_improve && method != &methods[BUSY];
    ps_status status = PS_NEW(arena, plan.slots, instance->job_count)
                           ? carry_out(&plan, method, improve)
                           : ps_out_of_memory(context);
    if (status == PS_OK)
        *placement = (ps_placement){
            instance,         NULL,          method->choice.name, plan.objective,
            options->seed,    improve,       plan.slots,          ps_plan_score(&plan, plan.slots),
            plan.lower_bound, plan.guarantee};
    ps_arena_free(&plan.arena);
    return status;
}
