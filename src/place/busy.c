/* A busy schedule (section 2.3): no machine idles while a job could start on it. A machine takes
 * the nearest job, and of those that are free together, the one with the nearest job chooses first;
 * so local jobs stay, as in the paper's algorithm B. On identical machines this is within O(log m /
 * log log m) of the optimum, which has no constant to report. */
#include "place/plan.h"

typedef struct {
    ps_plan *plan;
    ps_entry *lists;       /* each machine's assignments, by release */
    size_t *firsts, *ends; /* by machine; all before its first are placed */
    uint32_t *choices;     /* by machine: the assignment that it means to take */
    ps_time *free_at;
    bool *placed;
} dispatcher;

static int nearest_first(const void *state, uint32_t a, uint32_t b)
{
    const dispatcher *d = state;
    return PS_COMPARE(d->plan->assignments[d->choices[a]].release,
                      d->plan->assignments[d->choices[b]].release);
}

/* When the machine can next start a job; or PS_OVERFLOW. Without windows the first one left is
 * best. */
static ps_time choose(dispatcher *d, uint32_t m)
{
    ps_time soonest = PS_OVERFLOW;
    for (size_t i = d->firsts[m];
         i < d->ends[m] && ps_max(d->lists[i].key, d->free_at[m]) < soonest; i++) {
        const ps_assignment *assignment = &d->plan->assignments[d->lists[i].item];
        ps_time start = d->placed[assignment->job]
                            ? PS_OVERFLOW
                            : ps_next_start(d->plan->instance, assignment, d->free_at[m]);
        d->firsts[m] += d->placed[assignment->job] && i == d->firsts[m];
        d->choices[m] = start < soonest ? d->lists[i].item : d->choices[m];
        soonest = ps_min(soonest, start);
    }
    return soonest;
}

static void list_assignments(dispatcher *d)
{
    const ps_placement_instance *instance = d->plan->instance;
    for (size_t w = 0; w < instance->assignments.count; w++)
        d->ends[d->plan->assignments[w].machine]++;
    for (size_t m = 0, first = 0; m < instance->machine_count; m++) {
        d->firsts[m] = first;
        first += d->ends[m];
        d->ends[m] = d->firsts[m];
    }
    for (uint32_t w = 0; w < instance->assignments.count; w++)
        d->lists[d->ends[d->plan->assignments[w].machine]++] =
            (ps_entry){d->plan->assignments[w].release, w};
    for (uint32_t m = 0; m < instance->machine_count; m++)
        ps_sort_entries(d->lists + d->firsts[m], d->ends[m] - d->firsts[m]);
}

ps_status ps_place_busily(ps_plan *plan)
{
    uint32_t machines = plan->instance->machine_count;
    dispatcher d = {.plan = plan};
    ps_tiebreak ties = {nearest_first, &d};
    ps_entry *heap;
    PS_NEW(&plan->arena, d.lists, plan->instance->assignments.count);
    PS_NEW(&plan->arena, d.firsts, machines);
    PS_NEW(&plan->arena, d.ends, machines);
    PS_NEW(&plan->arena, d.choices, machines);
    PS_NEW(&plan->arena, d.free_at, machines);
    PS_NEW(&plan->arena, d.placed, plan->instance->job_count);
    PS_NEW(&plan->arena, heap, machines);
    PS_TRY(ps_arena_check(&plan->arena, plan->context));
    list_assignments(&d);
    for (uint32_t m = 0; m < machines; m++)
        ps_heap_push(heap, m, (ps_entry){choose(&d, m), m}, &ties);
    while (heap[0].key < PS_OVERFLOW) {
        uint32_t m = heap[0].item;
        const ps_assignment *assignment = &plan->assignments[d.choices[m]];
        if (!d.placed[assignment->job]) {
            d.placed[assignment->job] = true;
            plan->slots[assignment->job] = (ps_slot){d.choices[m], heap[0].key};
            d.free_at[m] = heap[0].key + assignment->time;
        }
        ps_heap_replace(heap, machines, (ps_entry){choose(&d, m), m}, &ties);
    }
    return PS_OK;
}
