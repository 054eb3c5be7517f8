/* The fluid synchronization algorithm (Bertsimas and Sethuraman 2002, section 2.3).
 *
 * A machine starts the waiting job with the earliest nominal start. In a class of n jobs, a job's
 * nominal start is congestion / n after that of the job before it, or its arrival if that is later.
 *
 * Guarantee (Theorem 4): the makespan is at most the congestion plus the largest sum, over the
 * machines of one type's path, of twice the machine's longest service and the service of one job of
 * each of its classes. The guarantee extends to three further cases:
 *
 *   - A delay only postpones an arrival, so in the proof of Theorem 2 it is added to that sum.
 *   - A paced job is released by its nominal start, which is all the proof asks of a first stage.
 *   - Jobs that arrive at a rate count in n and in the congestion, and the last of them has its
 *     nominal start no later than the congestion (Theorem 5).
 *
 * There is no guarantee where service times are random. */
#include "schedule/algorithms.h"
#include "schedule/ranking.h"

/* The time ticks + numerator / n, in a class of n jobs. Nominal starts thus compare exactly. */
typedef struct {
    ps_time ticks;
    int64_t numerator;
} exact_time;

/* A job that arrived too late to keep the even spacing, so that its nominal start is its arrival.
 * The jobs between two late jobs are evenly spaced, and are not stored. By Theorem 1, a class holds
 * few late jobs at a time. */
typedef struct {
    int64_t job;
    ps_time arrival;
    uint32_t next; /* in its class's list, or in the free list; 0 at the end */
} late_job;

typedef struct {
    exact_time ranked;       /* the nominal start of the job that was ranked last */
    exact_time next_on_time; /* the nominal start of the next job to arrive, unless it is late */
    uint32_t oldest, newest; /* the list of waiting late jobs; `oldest` is 0 if it is empty */
} nominal_times;

typedef struct {
    ps_engine *engine;
    nominal_times *nominal;        /* by class */
    exact_time *spacings;          /* by type: congestion / n */
    PS_VECTOR(late_job) late_jobs; /* the nodes of all lists; index 0 is unused */
    uint32_t free_list;            /* the first node to use again; or 0 */
} fsa;

static int64_t jobs_of(const fsa *f, uint32_t c)
{
    return f->engine->shop->types[f->engine->classes[c].type].jobs;
}

static void add_spacing(const fsa *f, uint32_t c, exact_time *time)
{
    exact_time spacing = f->spacings[f->engine->classes[c].type];
    int64_t room = jobs_of(f, c) - spacing.numerator;
    bool carry = time->numerator >= room;
    time->numerator += carry ? -room : spacing.numerator;
    time->ticks = ps_add(time->ticks, spacing.ticks + carry);
}

/* Appends to the class's list of late jobs. Returns false if memory runs out. */
static bool add_late_job(fsa *f, nominal_times *times, late_job late)
{
    uint32_t node = f->free_list;
    if (node != 0) {
        f->free_list = f->late_jobs.items[node].next;
        f->late_jobs.items[node] = late;
    } else {
        if (f->late_jobs.count == PS_NONE)
            return false;
        node = (uint32_t)f->late_jobs.count;
        if (!PS_PUSH(&f->engine->arena, f->late_jobs, late))
            return false;
    }
    if (times->oldest)
        f->late_jobs.items[times->newest].next = node;
    else
        times->oldest = node;
    times->newest = node;
    return true;
}

static bool arrive(void *state, uint32_t c)
{
    fsa *f = state;
    const ps_class *class = &f->engine->classes[c];
    nominal_times *times = &f->nominal[c];
    if (f->engine->now > times->next_on_time.ticks) {
        times->next_on_time = (exact_time){f->engine->now, 0};
        late_job late = {.job = class->sent + class->waiting - 1, .arrival = f->engine->now};
        if (!add_late_job(f, times, late))
            return false;
    }
    add_spacing(f, c, &times->next_on_time);
    return true;
}

/* The rank of a job: the whole ticks of its nominal start. compare_fractions settles ties. */
static int64_t nominal_start(void *state, uint32_t c, int64_t job)
{
    fsa *f = state;
    nominal_times *times = &f->nominal[c];
    late_job *oldest = &f->late_jobs.items[times->oldest];
    if (times->oldest && oldest->job == job) {
        times->ranked = (exact_time){oldest->arrival, 0};
        uint32_t used = times->oldest;
        times->oldest = oldest->next;
        oldest->next = f->free_list;
        f->free_list = used;
    } else if (job > 0) {
        add_spacing(f, c, &times->ranked);
    }
    return times->ranked.ticks;
}

static int compare_fractions(const void *state, uint32_t a, uint32_t b)
{
    const fsa *f = state;
    return PS_COMPARE((ps_wide)f->nominal[a].ranked.numerator * jobs_of(f, b),
                      (ps_wide)f->nominal[b].ranked.numerator * jobs_of(f, a));
}

/* The bound at the top of this file. `machine_terms` is zeroed room for each machine's part of the
 * sum. */
static ps_time guarantee(const ps_engine *engine, ps_time *machine_terms)
{
    const ps_shop *shop = engine->shop;
    for (uint32_t m = 0; m < shop->machine_count; m++) {
        ps_time longest = 0;
        for (uint32_t c = engine->machines[m].first; c < engine->machines[m].end; c++) {
            ps_time service = ps_class_timing(engine, &engine->classes[c]).service;
            longest = ps_max(longest, service);
            machine_terms[m] += service;
        }
        machine_terms[m] = ps_add(machine_terms[m], ps_multiply(2, longest));
    }
    ps_time worst = 0;
    for (size_t i = 0; i < shop->type_count; i++) {
        const ps_job_type *type = &shop->types[i];
        ps_time sum = 0;
        for (uint32_t k = 0; k < type->stages; k++)
            sum = ps_add(sum, ps_add(machine_terms[type->machines[k]],
                                     ps_stage_timing(shop, type, k).delay));
        worst = ps_max(worst, sum);
    }
    return ps_add(shop->congestion, worst);
}

ps_status ps_run_fsa(ps_engine *engine)
{
    const ps_shop *shop = engine->shop;
    fsa f = {.engine = engine};
    ps_time *machine_terms;
    PS_NEW(&engine->arena, machine_terms, shop->machine_count);
    PS_NEW(&engine->arena, f.nominal, shop->stage_count);
    PS_NEW(&engine->arena, f.spacings, shop->type_count);
    if (!PS_PUSH(&engine->arena, f.late_jobs, (late_job){0}) || engine->arena.failed)
        return ps_out_of_memory(engine->context);
    for (size_t i = 0; i < shop->type_count; i++)
        f.spacings[i] = (exact_time){shop->congestion / shop->types[i].jobs,
                                     shop->congestion % shop->types[i].jobs};
    if (!shop->draw)
        engine->outcome.guarantee = guarantee(engine, machine_terms);
    return ps_run_ranking(engine,
                          &(ps_ranking){&f, nominal_start, arrive, {compare_fractions, &f}});
}
