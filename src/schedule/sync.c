/* `sync`: a practical form of Bertsimas and Gamarnik's synchronization algorithm (1999), in the
 * spirit of their section 4.2. sync_paper.c has the algorithm as published.
 *
 * Each class's jobs have due dates at the class's fluid rate, brought forward by a lead (see
 * due_dates.h). A machine sends the waiting jobs that are due first. Quotas are thus never rounded
 * off, and the time that one class leaves unused goes to the others.
 *
 * By default a round is one tick, so no machine idles while it holds a job. With longer rounds, a
 * job moves at most once a round. Most of a large batch is instead sent in steady flow (see
 * splice.c), and only then is there a guarantee. */
#include "schedule/algorithms.h"
#include "schedule/rounds.h"
#include "schedule/sample.h"
#include "schedule/splice.h"
#include "schedule/tuning.h"

#include "base/effort.h"

#include <math.h>

/* In rounds longer than a tick, a class's lead is this many times the time that a job needs for its
 * later stages, counting a round for each. */
enum { LEAD_FACTOR = 4 };

/* The search in bracket_cutoff stops after so many interpolations, or when the work due between its
 * two times is at most one part in CUTOFF_PRECISION of the round. */
enum { MOST_INTERPOLATIONS = 20, CUTOFF_PRECISION = 32 };

/* Setting up a class costs as much as so many hops. A hop costs its usual work once for every
 * CACHED_CLASSES, up to a limit, since it then misses the cache. */
enum { HOPS_PER_CLASS = 5, CACHED_CLASSES = 110000, SLOWEST_HOP = 3 };

/* An interpolated time lies between these shares of the bracket, so that the bracket always
 * shrinks. */
static const double LEAST_SHARE = 0.1, MOST_SHARE = 0.9;

/* Just short of one job: a class with this much due has no whole job due. */
static const double ALMOST_ONE_JOB = 0.999;

/* A class that has jobs waiting. By time t, `rate * t + backlog` of them are due, rounded down. */
typedef struct {
    double rate, backlog, waiting, service;
} class_demand;

typedef struct {
    ps_engine *engine;
    ps_due_dates *due_dates; /* by class */
    class_demand *demands;   /* room for the classes of one machine */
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

/* A round sends the jobs that are due by some cutoff time. This brackets the cutoff: the work due
 * by times[0] fits in `ticks`, and the work due by times[1] fills them, if enough jobs wait. It
 * doubles a step until the cutoff is passed, and then interpolates. The bracket need not be exact,
 * since a class that sends too few jobs makes up for it in the next round. */
static void bracket_cutoff(const class_demand *demands, size_t count, double ticks, double times[2])
{
    double work[2] = {0, 0};
    times[0] = INFINITY;
    for (size_t i = 0; i < count; i++)
        times[0] = fmin(times[0], (ALMOST_ONE_JOB - demands[i].backlog) / demands[i].rate);
    for (int doublings = 0;; doublings++) {
        double step = ldexp(ticks, doublings);
        times[1] = times[0] + step;
        work[1] = work_due(demands, count, times[1]);
        if (work[1] >= ticks || step == INFINITY)
            break;
        times[0] = times[1];
        work[0] = work[1];
    }
    for (int tries = 0; tries < MOST_INTERPOLATIONS && work[1] > ticks &&
                        work[1] - work[0] > ticks / CUTOFF_PRECISION;
         tries++) {
        double share = fmin(MOST_SHARE, fmax(LEAST_SHARE, (ticks - work[0]) / (work[1] - work[0])));
        double time = times[0] + share * (times[1] - times[0]);
        double due = work_due(demands, count, time);
        int side = due >= ticks;
        times[side] = time;
        work[side] = due;
    }
}

/* The `plan` of ps_rounds: fills the machine's `ticks` with the waiting jobs that are due first. */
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

    /* Take all jobs due by times[0], and then fill the rest of the round with jobs due by
     * times[1]. */
    for (int pass = 0; pass < 2; pass++) {
        const class_demand *next = s->demands;
        for (uint32_t c = machine->first; c < machine->end && ticks > 0; c++) {
            if (classes[c].waiting == 0)
                continue;
            const class_demand *demand = next++;
            ps_time service = (ps_time)demand->service;
            int64_t due = ps_min((int64_t)jobs_due(demand, times[pass]), classes[c].waiting);
            int64_t jobs = due - batch[c];
            if (jobs * service > ticks)
                jobs = ps_divide_up(ticks, service);
            batch[c] += jobs;
            ticks -= jobs * service;
        }
    }
}

static ps_status run_in_rounds(ps_engine *engine)
{
    synchronizer s = {.engine = engine};
    PS_NEW(&engine->arena, s.due_dates, engine->shop->stage_count);
    PS_NEW(&engine->arena, s.demands, engine->most_classes);
    PS_TRY(ps_arena_check(&engine->arena, engine->context));
    ps_initial_due_dates(engine, false, s.due_dates);
    return ps_run_rounds(engine,
                         &(ps_rounds){.state = &s, .plan = plan, .length = engine->options->round});
}

/* Steady flow is for a large batch, where the user has set no round. It needs every job at time 0,
 * and the same service and delay for all stages on a machine. */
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
    hops = hops < PS_EMULATED_HOPS ? ps_max(hops, ps_tuning_hops(shop))
                                   : ps_weighted_hops(shop, ps_emulated_hops(shop));
    int64_t classes = (int64_t)shop->stage_count;
    return ps_multiply(ps_add(hops, HOPS_PER_CLASS * classes),
                       ps_min(SLOWEST_HOP, 1 + classes / CACHED_CLASSES));
}

static ps_status run_tick_by_tick(ps_engine *engine)
{
    bool spliced = false;
    if (suits_steady_flow(engine))
        PS_TRY(ps_run_spliced(engine, &spliced));
    return spliced ? PS_OK : ps_run_tuned(engine);
}

ps_status ps_run_sync(ps_engine *engine)
{
    if (engine->options->buffer)
        return ps_run_reservation(engine);
    if (engine->options->round > 1) {
        engine->outcome.round = engine->options->round;
        return run_in_rounds(engine);
    }
    PS_TRY(run_tick_by_tick(engine));
    engine->outcome.round = 1;
    return PS_OK;
}
