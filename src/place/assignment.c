/* The rounding of Lenstra, Shmoys and Tardos (1990), in the form of Shmoys and Tardos (1993), which
 * also keeps the cost. Each machine's split jobs are poured, longest first, into seats that hold
 * one job each. The shares are then a fractional matching, so a whole one costs no more. A seat's
 * job is no longer than any in the seat before, so a machine's work, without its longest job, is at
 * most the LP's. */
#include "place/matcher.h"
#include "place/rounding.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    ps_time time;
    uint32_t machine, portion;
} pour;

typedef struct {
    const ps_plan *plan;
    const ps_portions *portions;
    size_t *firsts;       /* by job: its portions */
    uint32_t (*seats)[2]; /* by portion: the first and the last that it runs into */
} seating;

static int compare_pours(const void *left, const void *right)
{
    const pour *a = left, *b = right;
    return a->machine != b->machine ? PS_COMPARE(a->machine, b->machine)
           : a->time != b->time     ? PS_COMPARE(b->time, a->time)
                                    : PS_COMPARE(a->portion, b->portion);
}

static void offer_seats(ps_matcher *matcher, uint32_t job, const void *state)
{
    const seating *s = state;
    for (size_t p = s->firsts[job]; p < s->firsts[job + 1]; p++) {
        const ps_assignment *assignment =
            &s->plan->assignments[s->portions->items[p].slot.assignment];
        for (uint64_t seat = s->seats[p][0]; seat <= s->seats[p][1]; seat++)
            ps_offer(matcher, (uint64_t)assignment->machine << 32 | seat, assignment->cost,
                     s->portions->items[p].slot);
    }
}

static ps_status assign(ps_plan *plan, const ps_portions *portions, ps_entry *split)
{
    seating s = {.plan = plan, .portions = portions};
    pour *pours;
    size_t pour_count = 0, split_count = 0;
    PS_NEW(&plan->arena, s.firsts, plan->instance->job_count + 1);
    PS_NEW(&plan->arena, s.seats, portions->count);
    PS_NEW(&plan->arena, pours, portions->count);
    PS_TRY(ps_arena_check(&plan->arena, plan->context));
    for (uint32_t j = 0; j < plan->instance->job_count; j++) {
        size_t first = s.firsts[j], end = s.firsts[j + 1] = ps_portions_end(plan, portions, first);
        plan->slots[j] = portions->items[first].slot;
        if (portions->items[first].slot.assignment == portions->items[end - 1].slot.assignment)
            continue;
        split[split_count++] = (ps_entry){0, j};
        for (size_t p = first; p < end; p++) {
            const ps_assignment *assignment =
                &plan->assignments[portions->items[p].slot.assignment];
            pours[pour_count++] = (pour){assignment->time, assignment->machine, (uint32_t)p};
        }
    }
    qsort(pours, pour_count, sizeof *pours, compare_pours);
    double level = 0;
    for (size_t i = 0; i < pour_count; i++) {
        uint32_t *seats = s.seats[pours[i].portion];
        level = i > 0 && pours[i].machine == pours[i - 1].machine ? level : 0;
        seats[0] = (uint32_t)(level + 1e-9);
        level += portions->items[pours[i].portion].share;
        seats[1] = (uint32_t)fmax(seats[0], level - 1e-9);
    }
    bool complete; /* if the solver's errors prevent that, each job keeps its first slot */
    return ps_match(plan, split, split_count, offer_seats, &s, plan->slots, &complete);
}

/* A machine's jobs, in the groups of Theorem 2.14: its longest, and the work of the near and far
 * others. */
typedef struct {
    uint32_t longest;
    ps_time longest_time, work[2];
} groups;

/* Without destinations, the longest job ends at D and the others follow. With them, the near and
 * the far jobs take the two ends of a block of length D, which lies after the longest job or before
 * it. */
static ps_time planned_start(const ps_plan *plan, const groups *g, uint32_t j, ps_time deadline)
{
    const ps_assignment *assignment = &plan->assignments[plan->slots[j].assignment];
    if (!plan->instance->has_tails)
        return j == g->longest ? deadline - assignment->time : deadline;
    bool longest_first = g->work[0] <= g->work[1];
    ps_time block = longest_first ? deadline : deadline / 2;
    if (j == g->longest)
        return longest_first ? assignment->release : block + deadline;
    return assignment->release <= deadline / 2 ? block : block + deadline - g->work[1];
}

ps_status ps_round_assignment(ps_plan *plan, const ps_portions *portions, ps_time deadline)
{
    const ps_placement_instance *instance = plan->instance;
    ps_entry *order;
    groups *all;
    PS_NEW(&plan->arena, order, instance->job_count);
    PS_NEW(&plan->arena, all, instance->machine_count);
    PS_TRY(ps_arena_check(&plan->arena, plan->context));
    PS_TRY(assign(plan, portions, order));
    for (int pass = 0; pass < 3; pass++) {
        for (uint32_t j = 0; j < instance->job_count; j++) {
            const ps_assignment *assignment = &plan->assignments[plan->slots[j].assignment];
            groups *g = &all[assignment->machine];
            if (pass == 0 && assignment->time > g->longest_time)
                *g = (groups){.longest = j, .longest_time = assignment->time};
            if (pass == 1 && j != g->longest)
                g->work[assignment->release > deadline / 2] += assignment->time;
            if (pass == 2)
                order[j] =
                    (ps_entry){plan->slots[j].start = planned_start(plan, g, j, deadline), j};
        }
    }
    ps_sort_entries(order, instance->job_count);
    plan->guarantee = 2 * deadline + (instance->has_tails ? deadline / 2 : 0);
    return ps_plan_line_up(plan, plan->slots, order);
}
