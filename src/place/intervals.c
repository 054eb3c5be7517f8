/* The weighted completion time (sections 3.3 and 3.4): the time-indexed LP, rounded to one slot a
 * job, and made feasible by Lemma 3.7, which runs each machine's jobs in the order of their slots'
 * ends.
 *
 * Where the paper scales groups of jobs, our buckets grow geometrically (Hall, Schulz, Shmoys and
 * Wein 1997), by a ratio R of at most 2. That gives a constant where the paper has O(log^2 n). A
 * job whose slot ends at e is done by e, plus its own time, plus that of the others before it. If
 * each job draws a slot by the shares, the last is at most R e on average, so the whole is at most
 * 2 + R times the LP's value. The draws are fixed job by job, each so that this average does not
 * rise. */
#include "place/rounding.h"

#include <math.h>

/* A long job spans many buckets, so more than a few dozen on a machine make the LP dense. */
enum { MOST_ON_MACHINE = 48, GUARANTEE = 4 };

/* Past `busy_until` only jobs of little weight run, and the ratio is 2. A machine's last cut has
 * room for every job that it could get. */
static ps_status cut_time(ps_plan *plan, ps_relaxation *r, ps_time busy_until)
{
    const ps_placement_instance *instance = plan->instance;
    struct {
        ps_time first, first_end, work;
    } * spans;
    PS_NEW(&plan->arena, spans, instance->machine_count);
    PS_NEW(&plan->arena, r->firsts, instance->machine_count + 1);
    PS_TRY(ps_arena_check(&plan->arena, plan->context));
    for (const ps_assignment *assignment = plan->assignments;
         assignment < plan->assignments + instance->assignments.count; assignment++) {
        bool known = spans[assignment->machine].work > 0;
        spans[assignment->machine].first =
            ps_min(known ? spans[assignment->machine].first : PS_OVERFLOW, assignment->release);
        spans[assignment->machine].first_end =
            ps_min(known ? spans[assignment->machine].first_end : PS_OVERFLOW,
                   assignment->release + assignment->time);
        spans[assignment->machine].work += assignment->time;
    }
    double room =
        fmax(1, fmin(MOST_ON_MACHINE, (double)PS_PLACEMENT_LP_CUTS / instance->machine_count));
    for (uint32_t m = 0; m < instance->machine_count; r->firsts[++m] = r->cuts.count) {
        ps_time time = spans[m].first, end = ps_max(busy_until, spans[m].first + spans[m].work);
        double ratio = fmax(
            1.02,
            fmin(2, pow((double)busy_until / (double)ps_max(1, spans[m].first_end), 1 / room)));
        ps_time least_step = 1 + (ps_time)((double)spans[m].first_end * (ratio - 1));
        for (bool more = spans[m].work > 0; more;) {
            if (!PS_PUSH(&plan->arena, r->cuts, time))
                return ps_out_of_memory(plan->context);
            more = time < end;
            ps_time step = time < spans[m].first_end
                               ? ps_max(least_step, spans[m].first_end / 4)
                               : (ps_time)((double)time * (time < busy_until ? ratio - 1 : 1));
            time += ps_max(1, step);
        }
    }
    return PS_OK;
}

static ps_time end_of(const ps_plan *plan, ps_slot slot)
{
    return slot.start + plan->assignments[slot.assignment].time;
}

/* What the portion adds to the average, by itself and with each other job's on its machine. */
static double burden(const ps_plan *plan, const ps_portions *portions, const ps_portion *own)
{
    const ps_assignment *assignment = &plan->assignments[own->slot.assignment];
    ps_entry place = {end_of(plan, own->slot), assignment->job};
    double weight = (double)plan->instance->jobs[assignment->job].weight,
           sum = weight * (double)(place.key + assignment->time + assignment->tail);
    for (const ps_portion *p = portions->items; p < portions->items + portions->count; p++) {
        const ps_assignment *other = &plan->assignments[p->slot.assignment];
        if (other->machine != assignment->machine || other->job == assignment->job)
            continue;
        bool before = ps_precedes((ps_entry){end_of(plan, p->slot), other->job}, place, NULL);
        sum += p->share * (before ? weight * (double)other->time
                                  : (double)plan->instance->jobs[other->job].weight *
                                        (double)assignment->time);
    }
    return sum;
}

static void fix_draws(ps_plan *plan, ps_portions *portions)
{
    for (size_t first = 0, end; first < portions->count; first = end) {
        ps_portion *best = &portions->items[first];
        double least = INFINITY;
        end = ps_portions_end(plan, portions, first);
        for (ps_portion *p = best; p < portions->items + end && end - first > 1; p++) {
            double sum = burden(plan, portions, p);
            best = sum < least ? p : best;
            least = fmin(least, sum);
            p->share = 0;
        }
        best->share = 1;
        plan->slots[plan->assignments[best->slot.assignment].job] = best->slot;
    }
}

ps_status ps_place_by_intervals(ps_plan *plan)
{
    uint32_t jobs = plan->instance->job_count;
    ps_relaxation r = {
        .start = plan->spare, .effort = PS_PLACEMENT_LP_WORK, .lower_bound = plan->lower_bound};
    ps_entry *order;
    if (!PS_NEW(&plan->arena, order, jobs))
        return ps_out_of_memory(plan->context);
    PS_TRY(cut_time(plan, &r, ps_plan_score(plan, plan->spare).makespan));
    PS_TRY(ps_relax(plan, &r));
    plan->lower_bound = r.lower_bound;
    for (uint32_t j = 0; j < jobs; j++)
        plan->slots[j] = plan->spare[j]; /* for want of any portions */
    fix_draws(plan, &r.portions);
    for (uint32_t j = 0; j < jobs; j++) {
        order[j] = (ps_entry){end_of(plan, plan->slots[j]), j};
        plan->slots[j].start = 0;
    }
    ps_sort_entries(order, jobs);
    PS_TRY(ps_plan_line_up(plan, plan->slots, order));

    /* The proof has no windows to wait for. */
    bool covered = plan->instance->period == 0 && r.portions.count > 0;
    plan->guarantee =
        covered
            ? ps_multiply(GUARANTEE, ps_max(r.lower_bound, (int64_t)ceil(r.excess * (1 - 1e-9))))
            : PS_OVERFLOW;
    return PS_OK;
}
