/* The paper's synchronization made practical, in the spirit of its section 4.2.
 *
 * A timetable has each class's jobs due at their fluid rate, brought forward by a lead. A machine
 * sends the waiting jobs that are due first. Quotas are thus never rounded off, and what one class
 * leaves unused goes to the others.
 *
 * By default a round is one tick, so no machine idles while it holds a job; but most of a large
 * batch is sent in steady flow (see splice.c). In longer rounds a job moves only once a round. */
#include "schedule/algorithms.h"
#include "schedule/due_dates.h"
#include "schedule/rounds.h"
#include "schedule/sample.h"
#include "schedule/splice.h"

#include "base/effort.h"

#include <math.h>

enum {
    LEAD_FACTOR =
        4, /* in long rounds, the lead is this many times what a job needs to get through */
};

/* A class with jobs waiting, as the planner sees it: by time t, `rate * t + backlog` are due. */
typedef struct {
    double rate, backlog, waiting, service;
} class_demand;

typedef struct {
    ps_engine *engine;
    ps_due_dates *due_dates; /* by class */
    class_demand *demands;
} synchronizer;

static inline double jobs_due(const class_demand *c, double time)
{
    double due = c->rate * time + c->backlog;
    due = due < c->waiting ? due : c->waiting;
    return (double)(int64_t)(due > 0 ? due : 0);
}

static double work_due(const class_demand *demands, size_t count, double time)
{
    double work = 0;
    for (size_t i = 0; i < count; i++)
        work += jobs_due(&demands[i], time) * demands[i].service;
    return work;
}

/* Two times, such that the work due by the first fits in `ticks` and that due by the second fills
 * them. They are close enough once the work between them is small; what it distorts is made up in
 * the next round. */
static void bracket_cutoff(const class_demand *demands, size_t count, double ticks, double times[2])
{
    double work[2] = {0, 0};
    times[0] = INFINITY;
    for (size_t i = 0; i < count; i++)
        times[0] = fmin(times[0], (0.999 - demands[i].backlog) / demands[i].rate);
    for (int doublings = 0;; doublings++) {
        double step = ldexp(ticks, doublings);
        times[1] = times[0] + step;
        work[1] = work_due(demands, count, times[1]);
        if (work[1] >= ticks || step == INFINITY)
            break;
        times[0] = times[1];
        work[0] = work[1];
    }
    for (int tries = 0; tries < 20 && work[1] > ticks && work[1] - work[0] > ticks / 32; tries++) {
        double share = fmin(0.9, fmax(0.1, (ticks - work[0]) / (work[1] - work[0])));
        double time = times[0] + share * (times[1] - times[0]),
               due = work_due(demands, count, time);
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
        double rate = 1 / s->due_dates[c].spacing;
        uint32_t stages_left = engine->shop->types[classes[c].type].stages - 1 - classes[c].stage;
        double lead = LEAD_FACTOR * (s->due_dates[c].lead + (double)stages_left * (double)ticks);
        double backlog = rate * lead + 0.5 - (double)classes[c].sent;
        s->demands[count++] = (class_demand){rate, backlog, (double)classes[c].waiting,
                                             (double)ps_class_timing(engine, &classes[c]).service};
    }
    double times[2];
    bracket_cutoff(s->demands, count, (double)ticks, times);

    for (int pass = 0; pass < 2; pass++) {
        const class_demand *next = s->demands;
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

static ps_status run_in_rounds(ps_engine *engine, ps_due_dates *due_dates)
{
    synchronizer s = {engine, due_dates, NULL};
    ps_initial_due_dates(engine, false, due_dates);
    int64_t most_classes = 0;
    for (uint32_t m = 0; m < engine->shop->machine_count; m++)
        most_classes = ps_max(most_classes, engine->machines[m].end - engine->machines[m].first);
    if (!PS_NEW(&engine->arena, s.demands, (size_t)most_classes))
        return ps_out_of_memory(engine->context);
    return ps_run_rounds(engine, &(ps_rounds){&s, plan, engine->options->round, 0});
}

/* Steady flow needs every job from the start, and one time for all stages on a machine. */
static bool suits_steady_flow(const ps_engine *engine)
{
    const ps_shop *shop = engine->shop;
    int64_t many_hops =
        engine->options->many_hops > 0 ? engine->options->many_hops : PS_EMULATED_HOPS;
    return engine->options->round == 0 && !engine->has_releases &&
           (engine->unit || shop->timings) && ps_weighted_hops(shop, shop->operations) >= many_hops;
}

int64_t ps_sync_hops(const ps_shop *shop)
{
    int64_t hops = ps_weighted_hops(shop, shop->operations);
    if (hops < PS_EMULATED_HOPS)
        return ps_max(hops, ps_tuning_hops(shop));
    return ps_min(hops, ps_weighted_hops(shop, ps_sample_hops(shop)));
}

ps_status ps_run_sync(ps_engine *engine)
{
    bool spliced = false;
    engine->outcome.round = ps_max(1, engine->options->round);
    if (suits_steady_flow(engine))
        PS_TRY(ps_run_spliced(engine, &spliced));
    if (spliced)
        return PS_OK;

    ps_due_dates *due_dates;
    if (!PS_NEW(&engine->arena, due_dates, engine->shop->stage_count))
        return ps_out_of_memory(engine->context);
    if (engine->options->round > 1)
        return run_in_rounds(engine, due_dates);
    PS_TRY(ps_tune_due_dates(engine, due_dates));
    return ps_run_edd(engine, due_dates);
}
