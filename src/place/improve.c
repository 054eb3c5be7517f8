/* Compaction and local search. Each machine keeps a line of jobs, and runs each as soon as it can.
 * A move takes one job to another place, or exchanges two, and stays unless it makes things worse.
 * When nothing has helped for long, a few moves stay regardless. The best schedule that was seen is
 * the result.
 *
 * For the makespan, a move is judged by the squares of the two machines' time past a target. That
 * is first the lower bound, which evens them out, and then one tick less than the best makespan. */
#include "place/plan.h"

#include "base/effort.h"
#include "model/one_machine.h"

enum {
    PATIENCE_PER_JOB = 60,
    KICKS = 3,
};

typedef struct {
    PS_VECTOR(uint32_t) assignments;
    int64_t value; /* of the objective, for its jobs */
} line;

typedef struct {
    ps_plan *plan;
    ps_slot *best;
    line *lines, trials[2];
    uint32_t *assignment_of; /* by job */
    int64_t best_value, sum, cost, effort;
    ps_time target;
    uint32_t late; /* machines that end no sooner than the best makespan */
    ps_arena arena;
} search;

/* With `slots`, it also writes them. */
static int64_t time_line(search *s, const line *l, ps_slot *slots)
{
    const ps_placement_instance *instance = s->plan->instance;
    int64_t value = 0;
    ps_time now = 0;
    for (size_t i = 0; i < l->assignments.count; i++) {
        const ps_assignment *assignment = &s->plan->assignments[l->assignments.items[i]];
        ps_time start = ps_next_start(instance, assignment, now);
        now = start + assignment->time;
        value = s->plan->objective == PS_MAKESPAN
                    ? ps_max(value, now + assignment->tail)
                    : value + instance->jobs[assignment->job].weight * (now + assignment->tail);
        if (slots)
            slots[assignment->job] = (ps_slot){l->assignments.items[i], start};
    }
    s->effort -= (int64_t)l->assignments.count + 4;
    return value;
}

static void keep_if_best(search *s)
{
    uint32_t machines = s->plan->instance->machine_count;
    bool makespan = s->plan->objective == PS_MAKESPAN;
    if (makespan ? s->late > 0 : s->sum >= s->best_value)
        return;
    s->best_value = makespan ? 0 : s->sum;
    for (uint32_t m = 0; m < machines; m++)
        s->best_value = ps_max(s->best_value, time_line(s, &s->lines[m], s->best));
    for (uint32_t m = 0; m < machines; m++)
        s->late += makespan && s->lines[m].value == s->best_value;
}

static double badness(const search *s, int64_t value)
{
    double past = (double)ps_max(0, value - s->target);
    return s->plan->objective == PS_MAKESPAN ? past * past : (double)value;
}

/* The order that is best on one machine if only travel, or only weight, matters. */
static bool belongs_before(const search *s, const ps_assignment *a, const ps_assignment *b)
{
    const ps_job *jobs = s->plan->instance->jobs;
    if (s->plan->objective == PS_MAKESPAN)
        return a->release - a->tail < b->release - b->tail;
    return jobs[a->job].weight * b->time > jobs[b->job].weight * a->time;
}

/* The machine's line without one assignment and with another, where it belongs or at random; either
 * may be NULL. */
static bool try_line(search *s, line *trial, uint32_t m, const ps_assignment *out,
                     const ps_assignment *in, bool at_random)
{
    const line *l = &s->lines[m];
    const ps_assignment *assignments = s->plan->assignments;
    size_t place = at_random ? ps_random_below(&s->plan->random, (uint32_t)l->assignments.count + 1)
                             : SIZE_MAX;
    trial->assignments.count = 0;
    if (!PS_RESERVE(&s->arena, trial->assignments, l->assignments.count + 1))
        return false;
    for (size_t i = 0; i <= l->assignments.count; i++) {
        const ps_assignment *next =
            i < l->assignments.count ? &assignments[l->assignments.items[i]] : NULL;
        if (in && (!next || (at_random ? i == place : belongs_before(s, in, next)))) {
            trial->assignments.items[trial->assignments.count++] = (uint32_t)(in - assignments);
            in = NULL;
        }
        if (next && next != out)
            trial->assignments.items[trial->assignments.count++] = l->assignments.items[i];
    }
    trial->value = time_line(s, trial, NULL);
    return true;
}

static void adopt(search *s, uint32_t m, line *trial)
{
    line old = s->lines[m];
    s->lines[m] = *trial;
    *trial = old;
    s->sum += s->lines[m].value - old.value;
    s->late += (uint32_t)((s->lines[m].value >= s->best_value) - (old.value >= s->best_value));
    for (size_t i = 0; i < s->lines[m].assignments.count; i++)
        s->assignment_of[s->plan->assignments[s->lines[m].assignments.items[i]].job] =
            s->lines[m].assignments.items[i];
}

/* For the makespan, mostly one on a machine that is past the target. */
static const ps_assignment *pick_job(search *s)
{
    const ps_assignment *assignment = NULL;
    for (int tries =
             s->plan->objective == PS_MAKESPAN && ps_random_below(&s->plan->random, 4) > 0 ? 30 : 1;
         tries > 0; tries--) {
        assignment = &s->plan->assignments[s->assignment_of[ps_random_below(
            &s->plan->random, s->plan->instance->job_count)]];
        if (s->lines[assignment->machine].value > s->target)
            break;
    }
    return assignment;
}

/* Returns whether it made things better. */
static bool try_move(search *s, bool forced)
{
    const ps_placement_instance *instance = s->plan->instance;
    ps_random *random = &s->plan->random;
    const ps_assignment *from = pick_job(s), *assignments = s->plan->assignments, *other = NULL,
                        *back = NULL;
    const ps_job *job = &instance->jobs[from->job];
    const ps_assignment *to =
        &assignments[job->first + ps_random_below(random, job->end - job->first)];
    uint32_t a = from->machine, b = to->machine, dice = ps_random_below(random, 12);
    if (dice == 0)
        to = from, b = a;
    if (a != b && dice >= 5 && s->lines[b].assignments.count > 0) {
        other = &assignments[s->lines[b].assignments.items[ps_random_below(
            random, (uint32_t)s->lines[b].assignments.count)]];
        back = ps_find_assignment(instance, other->job, a);
    }
    int64_t cost = s->cost + to->cost - from->cost + (back ? back->cost - other->cost : 0);
    s->effort -= 8;
    if ((other && !back) || cost > instance->budget ||
        !try_line(s, &s->trials[0], a, from, a == b ? to : back, dice % 3 == 0) ||
        (a != b && !try_line(s, &s->trials[1], b, other, to, dice % 3 == 0)))
        return false;
    double change = badness(s, s->trials[0].value) - badness(s, s->lines[a].value) +
                    (a != b ? badness(s, s->trials[1].value) - badness(s, s->lines[b].value) : 0);
    if (change > 0 && !forced)
        return false;
    s->cost = cost;
    adopt(s, a, &s->trials[0]);
    if (a != b)
        adopt(s, b, &s->trials[1]);
    return change < 0;
}

/* For the makespan, each machine by itself is a problem that Carlier's method solves. */
static ps_status reorder(search *s, ps_operation *operations)
{
    for (uint32_t m = 0; m < s->plan->instance->machine_count && s->plan->objective == PS_MAKESPAN;
         m++) {
        const line *l = &s->lines[m];
        line *trial = &s->trials[0];
        int64_t makespan;
        trial->assignments.count = 0;
        for (size_t i = 0; i < l->assignments.count; i++) {
            const ps_assignment *assignment = &s->plan->assignments[l->assignments.items[i]];
            operations[i] = (ps_operation){assignment->release, assignment->time, assignment->tail,
                                           l->assignments.items[i]};
        }
        PS_TRY(ps_one_machine_solve(operations, l->assignments.count, 20, &makespan,
                                    s->plan->context));
        for (size_t i = 0; i < l->assignments.count; i++)
            if (!PS_PUSH(&s->arena, trial->assignments, operations[i].id))
                return ps_out_of_memory(s->plan->context);
        trial->value = time_line(s, trial, NULL);
        if (trial->value < l->value)
            adopt(s, m, trial);
    }
    keep_if_best(s);
    return PS_OK;
}

static ps_status compact(search *s, ps_entry *order)
{
    const ps_placement_instance *instance = s->plan->instance;
    for (uint32_t j = 0; j < instance->job_count; j++)
        order[j] = (ps_entry){s->best[j].start, j};
    ps_sort_entries(order, instance->job_count);
    for (uint32_t i = 0; i < instance->job_count; i++) {
        uint32_t assignment = s->assignment_of[order[i].item] = s->best[order[i].item].assignment;
        s->cost += s->plan->assignments[assignment].cost;
        if (!PS_PUSH(&s->arena, s->lines[s->plan->assignments[assignment].machine].assignments,
                     assignment))
            return ps_out_of_memory(s->plan->context);
    }
    for (uint32_t m = 0; m < instance->machine_count; m++)
        s->sum += s->lines[m].value = time_line(s, &s->lines[m], NULL);
    keep_if_best(s);
    return PS_OK;
}

static ps_status improve(search *s)
{
    int64_t jobs = s->plan->instance->job_count, most_tries = PS_PLACEMENT_TRIES_PER_JOB * jobs,
            idle = 0;
    ps_entry *order;
    ps_operation *operations;
    PS_NEW(&s->arena, s->lines, s->plan->instance->machine_count);
    PS_NEW(&s->arena, s->assignment_of, (size_t)jobs);
    PS_NEW(&s->arena, order, (size_t)jobs);
    PS_NEW(&s->arena, operations, (size_t)jobs);
    PS_TRY(ps_arena_check(&s->arena, s->plan->context));
    PS_TRY(compact(s, order));
    PS_TRY(reorder(s, operations));
    for (int64_t tries = 0; tries < most_tries && s->effort > 0 &&
                            s->best_value > s->plan->lower_bound && !s->arena.failed;
         tries++) {
        bool early = 2 * tries < most_tries && s->effort > PS_PLACEMENT_SEARCH_WORK / 2;
        s->target = early ? s->plan->lower_bound : s->best_value - 1;
        idle = try_move(s, false) ? 0 : idle + 1;
        if (s->plan->objective == PS_MAKESPAN || idle > PATIENCE_PER_JOB * jobs)
            keep_if_best(s);
        for (int kick = 0; kick < KICKS && idle > PATIENCE_PER_JOB * jobs; kick++)
            try_move(s, true);
        idle = idle > PATIENCE_PER_JOB * jobs ? 0 : idle;
        if (tries % 65536 == 0)
            PS_TRY(ps_progress(s->plan->context, "improving",
                               1 - (double)s->effort / PS_PLACEMENT_SEARCH_WORK));
    }
    PS_TRY(reorder(s, operations));
    return ps_arena_check(&s->arena, s->plan->context);
}

ps_status ps_plan_improve(ps_plan *plan, ps_slot *slots)
{
    search s = {plan, slots, .best_value = PS_OVERFLOW, .effort = PS_PLACEMENT_SEARCH_WORK};
    ps_status status = improve(&s);
    ps_arena_free(&s.arena);
    return status;
}
