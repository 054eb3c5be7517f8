/* The makespan: a search for the least deadline that the LP can meet, and whose solution
 * rounds to a schedule within the budget.
 *
 * The paper's LP has one bucket a machine, from 0 to the deadline. Ours starts when the first job
 * can be there and ends when the last must leave, and is cut further where travel or windows
 * matter. That only adds constraints that every schedule meets, so the bound is higher and the
 * rounding the same. */
#include "place/rounding.h"

#include <math.h>
#include <string.h>

enum { PRECISION = 10000 }; /* the search ends within one part in this many */

typedef struct {
    ps_time least[2], most[2]; /* of the releases, and of the tails */
} spread;

static bool add_cut(ps_plan *plan, ps_relaxation *r, uint32_t m, ps_time time)
{
    return (r->cuts.count > r->firsts[m] && time <= r->cuts.items[r->cuts.count - 1]) ||
           PS_PUSH(&plan->arena, r->cuts, time);
}

/* Windows matter throughout, so they get even cuts. Travel matters at the two ends, where it is
 * more than a few percent of the deadline. */
static bool cut_machine(ps_plan *plan, ps_relaxation *r, uint32_t m, const spread *s)
{
    ps_time first = s->least[0], last = r->deadline - s->least[1], half = (last - first) / 2;
    int64_t room = ps_max(1, PS_PLACEMENT_LP_CUTS / plan->instance->machine_count), parts[2];
    bool fits = true;
    for (int side = 0; side < 2; side++)
        parts[side] =
            ps_min(ps_min(4, (room - 1) / 2), 25 * (s->most[side] - s->least[side]) / r->deadline);
    if (plan->instance->period > 0 || last - first <= ps_min(room, 20)) {
        for (int64_t i = 0; i <= room; i++)
            fits &= add_cut(plan, r, m, first + (last - first) * i / room);
        return fits;
    }
    for (int64_t i = 0; i <= parts[0]; i++)
        fits &=
            add_cut(plan, r, m, first + ps_min(half, s->most[0] - first) * i / ps_max(1, parts[0]));
    for (int64_t i = parts[1]; i >= 0; i--)
        fits &= add_cut(plan, r, m,
                        last - ps_min(half, s->most[1] - s->least[1]) * i / ps_max(1, parts[1]));
    return fits;
}

static ps_status cut_time(ps_plan *plan, ps_relaxation *r, spread *spreads)
{
    const ps_placement_instance *instance = plan->instance;
    for (uint32_t m = 0; m < instance->machine_count; m++)
        spreads[m] = (spread){{PS_OVERFLOW, PS_OVERFLOW}, {0, 0}};
    for (const ps_assignment *assignment = plan->assignments;
         assignment < plan->assignments + instance->assignments.count; assignment++) {
        spread *s = &spreads[assignment->machine];
        if (ps_soonest_done(instance, assignment) <= r->deadline)
            *s = (spread){
                {ps_min(s->least[0], assignment->release), ps_min(s->least[1], assignment->tail)},
                {ps_max(s->most[0], assignment->release), ps_max(s->most[1], assignment->tail)}};
    }
    r->cuts.count = 0;
    for (uint32_t m = 0; m < instance->machine_count; r->firsts[++m] = r->cuts.count)
        if (spreads[m].least[0] < PS_OVERFLOW && !cut_machine(plan, r, m, &spreads[m]))
            return ps_out_of_memory(plan->context);
    return PS_OK;
}

/* Each job's largest portion, for the next LP to start from. */
static void take_start(ps_plan *plan, const ps_portions *portions, ps_slot *start)
{
    for (size_t first = 0, end; first < portions->count; first = end) {
        const ps_portion *largest = &portions->items[first];
        end = ps_portions_end(plan, portions, first);
        for (size_t p = first; p < end; p++)
            largest = portions->items[p].share > largest->share ? &portions->items[p] : largest;
        start[plan->assignments[largest->slot.assignment].job] = largest->slot;
    }
}

/* Replaces the plan's schedule, unless the solver's errors, or a periodic draw, cost more than
 * the budget or the theorem allows. */
static ps_status try_rounding(ps_plan *plan, const ps_relaxation *r, ps_slot *trial, bool *kept)
{
    ps_plan attempt = *plan;
    attempt.slots = trial;
    attempt.arena = (ps_arena){0};
    ps_status status = (plan->instance->period > 0 ? ps_round_periodic : ps_round_assignment)(
        &attempt, &r->portions, r->deadline);
    ps_arena_free(&attempt.arena);
    PS_TRY(status);
    ps_score score = ps_plan_score(plan, trial);
    *kept = score.cost <= plan->instance->budget && score.makespan <= attempt.guarantee;
    if (*kept) {
        memcpy(plan->slots, trial, plan->instance->job_count * sizeof *trial);
        plan->guarantee = attempt.guarantee;
    }
    return PS_OK;
}

/* The answer is mostly just above the bound, by about the excess over the machines. So the search
 * tries the bound, and then that much more; but every third try halves the range, to be sure to end
 * soon. */
ps_status ps_place_by_deadline(ps_plan *plan)
{
    const ps_placement_instance *instance = plan->instance;
    ps_time low = plan->lower_bound, guess = low, high = ps_plan_score(plan, plan->spare).makespan;
    ps_slot *start, *trial;
    spread *spreads;
    bool kept;
    PS_NEW(&plan->arena, start, instance->job_count);
    PS_NEW(&plan->arena, trial, instance->job_count);
    PS_NEW(&plan->arena, spreads, instance->machine_count);
    ps_relaxation r = {.deadline = high, .start = start, .effort = PS_PLACEMENT_LP_WORK};
    PS_NEW(&plan->arena, r.firsts, instance->machine_count + 1);
    (void)PS_RESERVE(&plan->arena, r.portions, instance->job_count);
    PS_TRY(ps_arena_check(&plan->arena, plan->context));

    /* A schedule solves the LP at its own makespan, and exactly. */
    for (uint32_t j = 0; j < instance->job_count; j++) {
        start[j] = plan->slots[j] = plan->spare[j];
        r.portions.items[r.portions.count++] = (ps_portion){start[j], 1};
    }
    PS_TRY(try_rounding(plan, &r, trial, &kept));

    for (int tries = 1; high - low > low / PRECISION && r.effort > 0; tries++) {
        r.deadline = tries % 3 == 0 ? low + (high - low) / 2
                                    : ps_max(low, ps_min(guess, high - 1 - low / PRECISION));
        PS_TRY(cut_time(plan, &r, spreads));
        PS_TRY(ps_relax(plan, &r));
        take_start(plan, &r.portions, start);
        if (r.fits)
            PS_TRY(try_rounding(plan, &r, trial, &kept));
        if (r.fits && kept) {
            guess = high = r.deadline;
        } else {
            low = r.deadline + 1;
            guess =
                r.deadline + (ps_time)ceil(fmin(r.excess / instance->machine_count, (double)high));
            plan->lower_bound = r.refuted ? low : plan->lower_bound;
        }
    }
    return PS_OK;
}
