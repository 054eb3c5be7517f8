/* Due dates are tuned by forward-backward improvement (Li and Willis 1992), on classes instead of
 * jobs. The shop is run in reverse, with the jobs that ended last going first. That run shows how
 * late each class can afford to be, which gives the due dates for the next forward run. The due
 * dates of the best forward run are kept. There is no guarantee. */
#include "schedule/tuning.h"

#include "base/effort.h"

#include <string.h>

enum {
    MOST_STALLED_ITERATIONS = 2, /* in a row without improvement, from one set of initial dates */
    LIKELY_TRIAL_RUNS = PS_TRIAL_RUNS / 3, /* most tuning ends after about a third of its runs */
};

/* A run of more than SLOW_RUN_HOPS takes a while, so the last few ticks are not worth another.
 * Tuning then stops within one part in SLOW_RUN_PRECISION of the lower bound. */
enum { SLOW_RUN_HOPS = 3000000, SLOW_RUN_PRECISION = 2000 };

/* When a class's first and last jobs started. */
typedef struct {
    ps_time first, last;
} start_range;

typedef struct {
    ps_engine *engine;       /* it makes every run in turn, so that memory holds only one */
    ps_context quiet;        /* for the trial runs, which report no progress and no warnings */
    ps_due_dates *due_dates; /* of the current trial run */
    ps_outcome best;
    ps_due_dates *best_dates; /* or NULL, if the best run need not be made again */

    /* Only if there are enough runs to mirror one. */
    ps_shop reversed;    /* the shop with each type's stages in reverse order */
    size_t *offsets;     /* by type: the index of its first stage in `starts` */
    start_range *starts; /* of the latest trial run, by type and then by stage */
    ps_arena arena;
} tuner;

static ps_status record_start(void *state, const ps_hop *hop)
{
    tuner *t = state;
    start_range *seen = &t->starts[t->offsets[hop->type] + hop->stage];
    if (hop->job == t->reversed.types[hop->type].first_job)
        seen->first = hop->start;
    seen->last = hop->start;
    return PS_OK;
}

/* Sets due dates that reverse the previous run, which went in the opposite direction: the job that
 * ended last there is due first here. A class's due dates are evenly spaced between its first and
 * last jobs. */
static void mirror_due_dates(tuner *t, const ps_engine *engine)
{
    for (size_t c = 0; c < engine->shop->stage_count; c++) {
        const ps_class *class = &engine->classes[c];
        const ps_job_type *type = &engine->shop->types[class->type];
        start_range seen = t->starts[t->offsets[class->type] + type->stages - 1 - class->stage];
        double spacing =
            type->jobs > 1 ? (double)(seen.last - seen.first) / (double)(type->jobs - 1) : 0;
        ps_time last_end = seen.last + ps_class_timing(engine, class).service;
        t->due_dates[c] = (ps_due_dates){spacing, (double)last_end + spacing / 2};
    }
}

static ps_status restart(ps_engine *engine, const ps_shop *shop, const ps_schedule_options *options,
                         ps_context *context)
{
    ps_arena_free(&engine->arena);
    return ps_engine_init(engine, shop, options, context);
}

typedef enum { UNSCATTERED, SCATTERED, MIRRORED } kind_of_dates;

/* Runs the shop under EDD, and records its starts if there is room for them. */
static ps_status trial_run(tuner *t, const ps_shop *shop, kind_of_dates kind)
{
    ps_schedule_options options = {.sink = t->starts ? &(ps_sink){record_start, t, NULL} : NULL};
    PS_TRY(restart(t->engine, shop, &options, &t->quiet));
    if (kind == MIRRORED)
        mirror_due_dates(t, t->engine);
    else
        ps_initial_due_dates(t->engine, kind == SCATTERED, t->due_dates);
    return ps_run_edd(t->engine, t->due_dates);
}

static ps_status build_reversed_shop(tuner *t, const ps_shop *shop)
{
    uint32_t *machines;
    ps_timing *timings = NULL;
    t->reversed = *shop;
    PS_NEW(&t->arena, t->reversed.types, shop->type_count);
    PS_NEW(&t->arena, t->offsets, shop->type_count);
    PS_NEW(&t->arena, t->starts, shop->stage_count);
    PS_NEW(&t->arena, machines, shop->stage_count);
    PS_TRY(ps_arena_check(&t->arena, &t->quiet));
    size_t offset = 0;
    for (size_t i = 0; i < shop->type_count; i++) {
        const ps_job_type *type = &shop->types[i];
        if (type->timings && !timings) {
            PS_NEW(&t->arena, timings, shop->stage_count);
            if (!timings)
                return ps_out_of_memory(&t->quiet);
        }
        for (uint32_t k = 0; k < type->stages; k++) {
            machines[offset + k] = type->machines[type->stages - 1 - k];
            if (type->timings)
                timings[offset + k] = type->timings[type->stages - 1 - k];
        }
        t->offsets[i] = offset;
        t->reversed.types[i] = *type;
        t->reversed.types[i].machines = machines + offset;
        t->reversed.types[i].timings = type->timings ? timings + offset : NULL;
        offset += type->stages;
    }
    return PS_OK;
}

static void keep_if_best(tuner *t)
{
    if (t->engine->outcome.makespan >= t->best.makespan)
        return;
    t->best = t->engine->outcome;
    if (t->best_dates)
        memcpy(t->best_dates, t->due_dates, t->engine->shop->stage_count * sizeof *t->due_dates);
}

/* Improves each of the two kinds of initial due dates in turn. The unscattered kind may use half of
 * the runs, and the scattered kind all that are left. A kind's first iteration is one forward run,
 * and each later iteration is a reverse run and a forward run. */
static ps_status tune(tuner *t, const ps_shop *shop, int64_t runs)
{
    enum { RUNS_TO_MIRROR = 4 }; /* the first of each kind, and one later iteration */
    ps_time tolerance =
        shop->operations > SLOW_RUN_HOPS ? shop->lower_bound / SLOW_RUN_PRECISION : 0;
    ps_time good_enough = shop->lower_bound + tolerance;
    if (runs >= RUNS_TO_MIRROR)
        PS_TRY(build_reversed_shop(t, shop));
    for (kind_of_dates kind = UNSCATTERED; kind <= SCATTERED; kind++) {
        int64_t left = kind == SCATTERED ? runs : runs / 2;
        ps_time best_of_kind = PS_NEVER;
        for (int stalled = 0;
             stalled < MOST_STALLED_ITERATIONS && t->best.makespan > good_enough;) {
            bool mirrored = best_of_kind != PS_NEVER;
            int runs_needed = mirrored ? 2 : 1;
            if (left < runs_needed)
                break;
            left -= runs_needed;
            runs -= runs_needed;
            if (mirrored)
                PS_TRY(trial_run(t, &t->reversed, MIRRORED));
            PS_TRY(trial_run(t, shop, mirrored ? MIRRORED : kind));
            keep_if_best(t);
            ps_time makespan = t->engine->outcome.makespan;
            stalled = makespan < best_of_kind ? 0 : stalled + 1;
            best_of_kind = ps_min(best_of_kind, makespan);
        }
    }
    return PS_OK;
}

static ps_status tune_and_run(tuner *t, int64_t runs)
{
    ps_engine *engine = t->engine;
    const ps_shop *shop = engine->shop;
    const ps_schedule_options *options = engine->options;
    ps_context *context = engine->context;
    PS_NEW(&t->arena, t->due_dates, shop->stage_count);
    if (runs > 0 && (options->sink || options->details || options->general))
        PS_NEW(&t->arena, t->best_dates, shop->stage_count);
    PS_TRY(ps_arena_check(&t->arena, context));
    if (runs == 0) {
        ps_initial_due_dates(engine, true, t->due_dates);
        return ps_run_edd(engine, t->due_dates);
    }
    PS_TRY(ps_progress(context, "scheduling", 0));
    ps_status status = tune(t, shop, runs);
    engine->shop = shop;
    engine->options = options;
    engine->context = context;
    engine->outcome = t->best;
    if (status != PS_OK)
        ps_set_message(context, "%s", t->quiet.message);
    if (status != PS_OK || !t->best_dates)
        return status;
    PS_TRY(restart(engine, shop, options, context));
    return ps_run_edd(engine, t->best_dates);
}

int64_t ps_tuning_hops(const ps_shop *shop)
{
    return ps_min(ps_multiply(ps_weighted_hops(shop, shop->operations), LIKELY_TRIAL_RUNS),
                  PS_TRIAL_HOPS);
}

ps_status ps_run_tuned(ps_engine *engine)
{
    int64_t hops = engine->options->trial_hops > 0 ? engine->options->trial_hops : PS_TRIAL_HOPS;
    hops /= engine->unit ? 1 : PS_TIMED_HOP_COST;
    int64_t runs = ps_min(hops / engine->shop->operations, PS_TRIAL_RUNS);
    bool is_reversible = !engine->has_releases && !engine->shop->draw;
    tuner t = {.engine = engine,
               .quiet.cancellation = engine->context->cancellation,
               .best.makespan = PS_NEVER};
    ps_status status = tune_and_run(&t, runs >= 2 && is_reversible ? runs : 0);
    ps_arena_free(&t.arena);
    return status;
}
