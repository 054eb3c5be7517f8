/* The fluid synchronization algorithm (Bertsimas and Sethuraman 2002, section 2.3).
 *
 * A machine starts the waiting job with the earliest nominal start. In a class of n jobs, a job's
 * nominal start is congestion / n after that of the job before it, or its arrival if that is later.
 *
 * Guarantee (Theorem 4): the congestion plus, along the worst path, the sum over machines of twice
 * the longest service there and the service of one job of each class there. A delay only postpones
 * an arrival, so in the proof of Theorem 2 it adds to that sum as it stands. A paced job is
 * released by its nominal start, which is all that the proof asks of a first stage. Jobs that
 * arrive at a rate count in n and in the congestion; the last of them has its nominal start by the
 * congestion, so the guarantee holds for them too (Theorem 5). */
#include "schedule/algorithms.h"
#include "schedule/ranking.h"

/* ticks + parts / n, so that nominal starts compare exactly. */
typedef struct {
    ps_time ticks;
    int64_t parts;
} moment;

/* A job that arrived too late to keep the even spacing. The jobs between two of these are evenly
 * spaced and are not stored; by Theorem 1, a class holds few at a time. */
typedef struct {
    int64_t job;
    ps_time arrival;
    uint32_t later;
} restart;

typedef struct {
    moment first;            /* the nominal start of the job that was ranked last */
    moment due;              /* that of the next job to arrive, if it is on time */
    uint32_t oldest, newest; /* restarts; 0 for none */
} timeline;

typedef struct {
    ps_engine *engine;
    timeline *timelines; /* by class */
    moment *spacings;    /* by type */
    PS_VECTOR(restart) restarts;
    uint32_t spare; /* a list of restarts to use again */
} fsa;

static int64_t jobs_of(const fsa *f, uint32_t c)
{
    return f->engine->shop->types[f->engine->classes[c].type].jobs;
}

static void step(const fsa *f, uint32_t c, moment *time)
{
    moment spacing = f->spacings[f->engine->classes[c].type];
    int64_t room = jobs_of(f, c) - spacing.parts;
    bool carry = time->parts >= room;
    time->parts += carry ? -room : spacing.parts;
    time->ticks = ps_add(time->ticks, spacing.ticks + carry);
}

static bool add_restart(fsa *f, timeline *line, restart late)
{
    uint32_t r = f->spare;
    if (r == 0 && (f->restarts.count == PS_NONE || !PS_PUSH(&f->engine->arena, f->restarts, late)))
        return false;
    if (r == 0)
        r = (uint32_t)f->restarts.count - 1;
    else
        f->spare = f->restarts.items[r].later;
    f->restarts.items[r] = late;
    *(line->oldest ? &f->restarts.items[line->newest].later : &line->oldest) = r;
    line->newest = r;
    return true;
}

static bool arrive(void *state, uint32_t c)
{
    fsa *f = state;
    const ps_class *class = &f->engine->classes[c];
    timeline *line = &f->timelines[c];
    if (f->engine->now > line->due.ticks) {
        line->due = (moment){f->engine->now, 0};
        if (!add_restart(f, line, (restart){class->sent + class->waiting - 1, f->engine->now, 0}))
            return false;
    }
    step(f, c, &line->due);
    return true;
}

static int64_t nominal_start(void *state, uint32_t c, int64_t job)
{
    fsa *f = state;
    timeline *line = &f->timelines[c];
    restart *oldest = &f->restarts.items[line->oldest];
    if (line->oldest && oldest->job == job) {
        line->first = (moment){oldest->arrival, 0};
        uint32_t used = line->oldest;
        line->oldest = oldest->later;
        oldest->later = f->spare;
        f->spare = used;
    } else if (job > 0) {
        step(f, c, &line->first);
    }
    return line->first.ticks;
}

static int compare_parts(const void *state, uint32_t a, uint32_t b)
{
    const fsa *f = state;
    return PS_COMPARE((ps_wide)f->timelines[a].first.parts * jobs_of(f, b),
                      (ps_wide)f->timelines[b].first.parts * jobs_of(f, a));
}

static ps_time guarantee(const ps_engine *engine, ps_time *lag)
{
    const ps_shop *shop = engine->shop;
    for (uint32_t m = 0; m < shop->machine_count; m++) {
        ps_time longest = 0;
        for (uint32_t c = engine->machines[m].first; c < engine->machines[m].end; c++) {
            ps_time service = ps_class_timing(engine, &engine->classes[c]).service;
            longest = ps_max(longest, service);
            lag[m] += service;
        }
        lag[m] = ps_add(lag[m], ps_multiply(2, longest));
    }
    ps_time worst = 0;
    for (size_t i = 0; i < shop->type_count; i++) {
        const ps_job_type *type = &shop->types[i];
        ps_time sum = 0;
        for (uint32_t k = 0; k < type->stages; k++)
            sum = ps_add(sum, ps_add(lag[type->machines[k]], ps_stage_timing(shop, type, k).delay));
        worst = ps_max(worst, sum);
    }
    return ps_add(shop->congestion, worst);
}

ps_status ps_run_fsa(ps_engine *engine)
{
    const ps_shop *shop = engine->shop;
    fsa f = {.engine = engine};
    ps_time *lag;
    PS_NEW(&engine->arena, lag, shop->machine_count);
    PS_NEW(&engine->arena, f.timelines, shop->stage_count);
    PS_NEW(&engine->arena, f.spacings, shop->type_count);
    if (!PS_PUSH(&engine->arena, f.restarts, (restart){0}) || engine->arena.failed)
        return ps_out_of_memory(engine->context);
    for (size_t i = 0; i < shop->type_count; i++)
        f.spacings[i] = (moment){shop->congestion / shop->types[i].jobs,
                                 shop->congestion % shop->types[i].jobs};
    if (!shop->draw)
        engine->outcome.guarantee = guarantee(engine, lag);
    return ps_run_ranking(engine, &(ps_ranking){&f, nominal_start, arrive, {compare_parts, &f}});
}
