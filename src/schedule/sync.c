/* The paper's synchronization made practical, in the spirit of its section 4.2.
 *
 * A timetable has each class's jobs due at their fluid rate, brought forward by a lead. A machine
 * sends the waiting jobs that are due first. Quotas are thus never rounded off, and what one class
 * leaves unused goes to the others.
 *
 * With one-tick rounds no machine idles while it holds a job. Where classes have many jobs, longer
 * rounds are much faster, but a job moves only once a round. So rounds are short at the start and
 * the end, and never so long that a machine with no time to spare runs dry.
 *
 * No theorem covers this. */
#include "schedule/algorithms.h"
#include "schedule/rounds.h"
#include "schedule/timetable.h"

#include <math.h>
#include <stdlib.h>

enum {
    MANY_HOPS = 10000000,
    MANY_JOBS_PER_CLASS = 64,
    CAUTION = 4, /* in long rounds, the lead is this many times what a job needs to get through */
};

/* A class with jobs waiting, as the planner sees it: by time t, `rate * t + backlog` are due. */
typedef struct {
    double rate, backlog, waiting, service;
} claim;

typedef struct {
    ps_engine *engine;
    ps_pace *paces;            /* by class */
    ps_time shortest, longest; /* round */
    claim *claims;
} synchronizer;

/* The longest round in which no machine of a unit shop idles for more than it can well afford. */
static ps_time affordable_round(const ps_engine *engine)
{
    const ps_shop *shop = engine->shop;
    ps_time most_left = 0, length = PS_NEVER;
    for (uint32_t m = 0; m < shop->machine_count; m++)
        most_left = ps_max(most_left, shop->work[m] - engine->machines[m].sent);
    for (uint32_t m = 0; m < shop->machine_count; m++) {
        ps_time slack = most_left - (shop->work[m] - engine->machines[m].sent);
        length = ps_min(length, engine->machines[m].waiting + slack / shop->dilation);
    }
    return length;
}

static ps_time round_end(void *state, ps_time *start, ps_time now)
{
    synchronizer *s = state;
    ps_engine *engine = s->engine;
    if (engine->options->round > 0)
        return ps_even_round_end(s->longest, start, now);
    ps_time margin = ps_min(now, llabs(engine->shop->congestion - now));
    ps_time length = ps_min(s->longest, ps_max(s->shortest, affordable_round(engine)));
    length = ps_max(1, ps_min(length, margin / 2 / engine->shop->dilation));
    engine->outcome.round = ps_max(engine->outcome.round, length);
    return now + length;
}

static inline double jobs_due(const claim *c, double time)
{
    double due = c->rate * time + c->backlog;
    due = due < c->waiting ? due : c->waiting;
    return (double)(int64_t)(due > 0 ? due : 0);
}

static double work_due(const claim *claims, size_t count, double time)
{
    double work = 0;
    for (size_t i = 0; i < count; i++)
        work += jobs_due(&claims[i], time) * claims[i].service;
    return work;
}

/* Two times, such that the work due by the first fits in `ticks` and that due by the second fills
 * them. They are close enough once the work between them is small; what it distorts is made up in
 * the next round. */
static void bracket(const claim *claims, size_t count, double ticks, double times[2])
{
    double work[2] = {0, 0};
    times[0] = INFINITY;
    for (size_t i = 0; i < count; i++)
        times[0] = fmin(times[0], (0.999 - claims[i].backlog) / claims[i].rate);
    for (int doublings = 0;; doublings++) {
        double step = ldexp(ticks, doublings);
        times[1] = times[0] + step;
        work[1] = work_due(claims, count, times[1]);
        if (work[1] >= ticks || step == INFINITY)
            break;
        times[0] = times[1];
        work[0] = work[1];
    }
    for (int tries = 0; tries < 20 && work[1] > ticks && work[1] - work[0] > ticks / 32; tries++) {
        double share = fmin(0.9, fmax(0.1, (ticks - work[0]) / (work[1] - work[0])));
        double time = times[0] + share * (times[1] - times[0]), due = work_due(claims, count, time);
        times[due >= ticks] = time;
        work[due >= ticks] = due;
    }
}

static void plan(void *state, uint32_t m, ps_time ticks, int64_t *batch)
{
    synchronizer *s = state;
    const ps_engine *engine = s->engine;
    const ps_machine *machine = &engine->machines[m];
    const ps_class *classes = engine->classes;
    if (engine->unit && machine->waiting <= ticks) {
        for (uint32_t c = machine->first; c < machine->end; c++)
            batch[c] = classes[c].waiting;
        return;
    }

    size_t count = 0;
    for (uint32_t c = machine->first; c < machine->end; c++) {
        batch[c] = 0;
        if (classes[c].waiting == 0)
            continue;
        double rate = 1 / s->paces[c].spacing;
        uint32_t ahead = engine->shop->types[classes[c].type].stages - 1 - classes[c].stage;
        double lead = CAUTION * (s->paces[c].lead + (double)ahead * (double)ticks);
        double backlog = rate * lead + 0.5 - (double)classes[c].sent;
        s->claims[count++] = (claim){rate, backlog, (double)classes[c].waiting,
                                     (double)ps_class_timing(engine, &classes[c]).service};
    }
    double times[2];
    bracket(s->claims, count, (double)ticks, times);

    for (int pass = 0; pass < 2; pass++) {
        const claim *next = s->claims;
        for (uint32_t c = machine->first; c < machine->end && ticks > 0; c++) {
            if (classes[c].waiting == 0)
                continue;
            ps_time service = (ps_time)next->service;
            int64_t jobs =
                ps_min((int64_t)jobs_due(next++, times[pass]), classes[c].waiting) - batch[c];
            if (jobs * service > ticks)
                jobs = ps_divide_up(ticks, service);
            batch[c] += jobs;
            ticks -= jobs * service;
        }
    }
}

/* Long rounds pay where they move several jobs for each class that they visit. */
static void choose_rounds(synchronizer *s)
{
    const ps_shop *shop = s->engine->shop;
    int64_t jobs_per_class = shop->operations / (int64_t)shop->stage_count;
    if (!s->engine->unit || jobs_per_class < MANY_JOBS_PER_CLASS || shop->operations < MANY_HOPS)
        return;
    ps_time one_job_each = shop->congestion / jobs_per_class + 1;
    /* Tight machines in series can afford no growth at all. Rounds of this length cost them at most
     * one part in 4,000, or keep a round from being far slower than the ranking. */
    s->shortest = ps_max(shop->congestion / shop->dilation / 4000, one_job_each / 8);
    s->longest = ps_max(shop->congestion / 1000, 16 * one_job_each);
}

ps_status ps_run_sync(ps_engine *engine)
{
    const ps_shop *shop = engine->shop;
    synchronizer s = {.engine = engine, .longest = engine->options->round};

    if (!PS_NEW(&engine->arena, s.paces, shop->stage_count))
        return ps_out_of_memory(engine->context);
    engine->outcome.round = ps_max(1, s.longest);
    if (s.longest == 0 && !engine->gradual) /* longer rounds would undo the pacing */
        choose_rounds(&s);
    if (s.longest <= 1) {
        PS_TRY(ps_timetable_rehearse(engine, s.paces));
        return ps_timetable_follow(engine, s.paces);
    }

    ps_timetable_draft(engine, false, s.paces);
    int64_t most_classes = 0;
    for (uint32_t m = 0; m < shop->machine_count; m++)
        most_classes = ps_max(most_classes, engine->machines[m].end - engine->machines[m].first);
    if (!PS_NEW(&engine->arena, s.claims, (size_t)most_classes))
        return ps_out_of_memory(engine->context);
    return ps_run_rounds(engine, &(ps_rounds){&s, round_end, plan, 0, engine->options->round});
}
