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
 * There is no guarantee with random service times, buffers, or packets that arrive over time. */
#include "schedule/algorithms.h"
#include "schedule/ranking.h"

/* The time units + numerator / n, in a class of n jobs. Nominal starts thus compare exactly. A unit
 * is as small a part of a tick as a rank allows, so that the numerators seldom need a look. */
typedef struct {
    int64_t units;
    int64_t numerator;
} exact_time;

/* A job that arrived too late to keep the even spacing, so that its nominal start is its arrival,
 * and that has unranked jobs ahead of it. The jobs in between are evenly spaced, and are not
 * stored. By Theorem 1, a class holds few late jobs at a time. */
typedef struct {
    exact_time on_time; /* what its nominal start would have been, by which it is known */
    int64_t arrival;    /* in units */
    uint32_t next;      /* in its class's list, or in the free list; 0 at the end */
} late_job;

typedef struct {
    exact_time to_rank;      /* the nominal start of the next job to be ranked, unless it is late */
    exact_time to_arrive;    /* likewise, of the next job to arrive */
    exact_time spacing;      /* congestion / n */
    int64_t jobs;            /* n */
    uint32_t oldest, newest; /* the list of late jobs; `oldest` is 0 if it is empty */
} nominal_times;

typedef struct {
    ps_engine *engine;
    nominal_times *nominal; /* by class */
    int64_t units_per_tick;
    int64_t *numerators;           /* by class: its head's, if whole units can tie; or else NULL */
    PS_VECTOR(late_job) late_jobs; /* the nodes of all lists; index 0 is unused */
    uint32_t free_list;            /* the first node to use again; or 0 */
} fsa;

static inline bool are_equal(exact_time a, exact_time b)
{
    return ((a.units ^ b.units) | (a.numerator ^ b.numerator)) == 0;
}

static inline exact_time select_time(bool condition, exact_time a, exact_time b)
{
    return (exact_time){ps_select(condition, a.units, b.units),
                        ps_select(condition, a.numerator, b.numerator)};
}

static inline void add_spacing(const nominal_times *times, exact_time *time)
{
    int64_t room = times->jobs - times->spacing.numerator;
    bool carry = time->numerator >= room;
    time->numerator = time->numerator - room + ps_select(carry, 0, times->jobs);
    time->units = ps_add(time->units, times->spacing.units + carry);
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

static bool arrive(void *state, const ps_arrivals *arrivals)
{
    fsa *f = state;
    int64_t now = f->engine->now * f->units_per_tick;
    for (size_t i = 0; i < arrivals->count; i++)
        __builtin_prefetch(&f->nominal[arrivals->classes[i]]);
    for (size_t i = 0; i < arrivals->count; i++) {
        nominal_times *times = &f->nominal[arrivals->classes[i]];
        exact_time on_time = times->to_arrive;
        bool is_late = now > on_time.units, is_next = are_equal(times->to_rank, on_time);
        if ((is_late & !is_next) && !add_late_job(f, times, (late_job){on_time, now, 0}))
            return false;
        exact_time start = select_time(is_late, (exact_time){now, 0}, on_time);
        times->to_rank = select_time(is_next, start, times->to_rank);
        add_spacing(times, &start);
        times->to_arrive = start;
    }
    return true;
}

/* Moves `to_rank` on to the arrival of the oldest late job, if it is that job's turn. */
static void take_late_job(fsa *f, nominal_times *times)
{
    uint32_t node = times->oldest;
    late_job *oldest = &f->late_jobs.items[node];
    if (!are_equal(oldest->on_time, times->to_rank))
        return;
    times->to_rank = (exact_time){oldest->arrival, 0};
    times->oldest = oldest->next;
    oldest->next = f->free_list;
    f->free_list = node;
}

/* A job's rank is the whole units of its nominal start. compare_fractions settles ties. */
static void rank_by_nominal_start(void *state, ps_head *heads, size_t count)
{
    fsa *f = state;
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(&f->nominal[heads[i].class]);
    for (ps_head *head = heads; head < heads + count; head++) {
        nominal_times *times = &f->nominal[head->class];
        if (times->oldest)
            take_late_job(f, times);
        head->rank = times->to_rank.units;
        if (f->numerators)
            f->numerators[head->class] = times->to_rank.numerator;
        add_spacing(times, &times->to_rank);
    }
}

static int compare_fractions(const void *state, uint32_t a, uint32_t b)
{
    const fsa *f = state;
    return PS_COMPARE((ps_wide)f->numerators[a] * f->nominal[b].jobs,
                      (ps_wide)f->numerators[b] * f->nominal[a].jobs);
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

/* No nominal start is later than this, since a class's jobs take the congestion after the last of
 * them has arrived. Without a guarantee, all that is known is that some job is always
 * moving. */
static ps_time latest_nominal_start(const ps_engine *engine)
{
    const ps_shop *shop = engine->shop;
    ps_time makespan = engine->outcome.guarantee;
    if (makespan == PS_NO_GUARANTEE || engine->has_releases)
        makespan = ps_add(ps_max(shop->last_release, shop->congestion),
                          ps_multiply(shop->jobs, shop->dilation));
    return ps_max(1, ps_add(makespan, shop->congestion));
}

ps_status ps_run_fsa(ps_engine *engine)
{
    const ps_shop *shop = engine->shop;
    fsa f = {.engine = engine};
    ps_time *machine_terms;
    PS_NEW(&engine->arena, machine_terms, shop->machine_count);
    f.nominal = ps_alloc_aligned(&engine->arena, shop->stage_count, sizeof *f.nominal);
    if (!PS_PUSH(&engine->arena, f.late_jobs, (late_job){0}) || engine->arena.failed)
        return ps_out_of_memory(engine->context);
    if (!shop->draw && !shop->assignment && !engine->options->buffer)
        engine->outcome.guarantee = guarantee(engine, machine_terms);

    ps_time latest = latest_nominal_start(engine);
    f.units_per_tick = ps_max(1, ps_rank_range(engine) / latest);
    int64_t period = shop->congestion * f.units_per_tick, most_jobs = 1;
    for (size_t c = 0; c < shop->stage_count; c++) {
        int64_t jobs = shop->types[engine->classes[c].type].jobs;
        f.nominal[c] = (nominal_times){.spacing = {period / jobs, period % jobs}, .jobs = jobs};
        most_jobs = ps_max(most_jobs, jobs);
    }

    /* Two nominal starts that differ at all differ by at least 1 / most_jobs^2 of a tick. */
    bool units_suffice = f.units_per_tick / most_jobs >= most_jobs;
    if (!units_suffice && !PS_NEW(&engine->arena, f.numerators, shop->stage_count))
        return ps_out_of_memory(engine->context);
    return ps_run_ranking(engine,
                          &(ps_ranking){.state = &f,
                                        .rank = rank_by_nominal_start,
                                        .range = latest * f.units_per_tick,
                                        .arrive = arrive,
                                        .ties = {units_suffice ? NULL : compare_fractions, &f}});
}
