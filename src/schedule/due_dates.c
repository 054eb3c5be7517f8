/* Due dates are tuned by forward-backward improvement (Li and Willis 1992), on classes instead of
 * jobs. The shop is run in reverse, with the jobs that ended last going first. That run shows how
 * late each class can afford to be, which gives the due dates for the next forward run. The due
 * dates of the best forward run are kept. There is no guarantee. */
#include "schedule/due_dates.h"

#include "base/effort.h"
#include "schedule/ranking.h"

#include <math.h>
#include <string.h>

enum {
    SMALL_OFFSET_TICKS = 4,      /* the range of the types' offsets, unless they are scattered */
    MOST_STALLED_ITERATIONS = 2, /* in a row without improvement, from one set of initial dates */
    LIKELY_TRIAL_RUNS = PS_TRIAL_RUNS / 3, /* most tuning ends after about a third of its runs */
};

/* A run of more than SLOW_RUN_HOPS takes a while, so the last few ticks are not worth another.
 * Tuning then stops within one part in SLOW_RUN_PRECISION of the lower bound. */
enum { SLOW_RUN_HOPS = 3000000, SLOW_RUN_PRECISION = 2000 };

static const double GOLDEN_RATIO = 1.618033988749895;

/* A heuristic factor for waiting at a machine: 1 at an idle machine, rising to 3 at a
 * bottleneck. */
static double queueing_factor(double utilization)
{
    return 1 + 2 * utilization * utilization;
}

/* The time that a job is allowed for the stage of class `c`, including its wait and its delay. */
static double stage_allowance(const ps_engine *engine, uint32_t c, double congestion,
                              double spacing, bool scattered)
{
    ps_timing timing = ps_class_timing(engine, &engine->classes[c]);
    double utilization = (double)engine->shop->work[engine->classes[c].machine] / congestion;
    double service = (double)timing.service;
    /* Scattered jobs meet by chance, so their queues grow as the square root of the spacing. */
    double base_time = service + (scattered ? sqrt(service * spacing) : 0);
    return (double)timing.delay + queueing_factor(utilization) * base_time;
}

void ps_initial_due_dates(const ps_engine *engine, bool scattered, ps_due_dates *due_dates)
{
    const ps_shop *shop = engine->shop;
    double congestion = (double)ps_max(shop->congestion, 1);
    for (size_t i = 0; i < shop->type_count; i++) {
        double spacing = congestion / (double)shop->types[i].jobs;
        /* The phases of any consecutive types are spread evenly from 0 to 1. */
        double phase = fmod((double)i * GOLDEN_RATIO, 1);
        double lead =
            scattered ? spacing * (phase - 0.5) : fmin(spacing, SMALL_OFFSET_TICKS) * phase;

        /* A class's lead is its type's offset plus the allowances of the later stages. */
        for (uint32_t c = engine->first_classes[i]; c != PS_NONE; c = engine->classes[c].next)
            lead += stage_allowance(engine, c, congestion, spacing, scattered);
        for (uint32_t c = engine->first_classes[i]; c != PS_NONE; c = engine->classes[c].next) {
            lead -= stage_allowance(engine, c, congestion, spacing, scattered);
            due_dates[c] = (ps_due_dates){spacing, lead};
        }
    }
}

typedef struct {
    const ps_due_dates *due_dates;
    double scale; /* from due dates to whole-number ranks */
    ps_arrival_hook *arrive;
    void *state;
} edd_rule;

static bool note_arrivals(void *state, const ps_arrivals *arrivals)
{
    const edd_rule *rule = state;
    return rule->arrive(rule->state, arrivals);
}

static void rank_by_due_date(void *state, ps_head *heads, size_t count)
{
    const edd_rule *rule = state;
    for (ps_head *head = heads; head < heads + count; head++) {
        ps_due_dates dates = rule->due_dates[head->class];
        double due = ((double)head->job + 0.5) * dates.spacing - dates.lead;
        head->rank = (int64_t)(due * rule->scale);
    }
}

ps_status ps_run_edd_with(ps_engine *engine, const ps_due_dates *due_dates, ps_arrival_hook *arrive,
                          void *state)
{
    double range = 1;
    for (size_t c = 0; c < engine->shop->stage_count; c++) {
        double jobs = (double)engine->shop->types[engine->classes[c].type].jobs;
        range = fmax(range, jobs * due_dates[c].spacing + fabs(due_dates[c].lead));
    }
    edd_rule rule = {due_dates, (double)ps_rank_range(engine) / range, arrive, state};
    return ps_run_ranking(engine, &(ps_ranking){.state = &rule,
                                                .rank = rank_by_due_date,
                                                .range = ps_rank_range(engine),
                                                .arrive = arrive ? note_arrivals : NULL});
}

ps_status ps_run_edd(ps_engine *engine, const ps_due_dates *due_dates)
{
    return ps_run_edd_with(engine, due_dates, NULL, NULL);
}

/* When a class's first and last jobs started. */
typedef struct {
    ps_time first, last;
} start_range;

typedef struct {
    ps_context quiet;        /* for the trial runs, which report no progress and no warnings */
    ps_shop reversed;        /* the shop with each type's stages in reverse order */
    const ps_shop *shop;     /* the shop of the current trial run */
    size_t *offsets;         /* by type: the index of its first stage in `starts` */
    start_range *starts;     /* of the latest trial run, by type and then by stage */
    ps_due_dates *due_dates; /* of the current trial run */
    ps_arena arena;
} tuner;

static ps_status record_start(void *state, const ps_hop *hop)
{
    tuner *t = state;
    start_range *seen = &t->starts[t->offsets[hop->type] + hop->stage];
    if (hop->job == t->shop->types[hop->type].first_job)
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

/* Runs the shop under EDD, and records its starts. With `mirrored`, the due dates come from the
 * previous run; otherwise they are those that the tuner holds. */
static ps_status trial_run(tuner *t, const ps_shop *shop, bool mirrored, ps_time *makespan)
{
    ps_schedule_options options = {.sink = &(ps_sink){record_start, t, NULL}};
    ps_engine engine;
    t->shop = shop;
    ps_status status = ps_engine_init(&engine, shop, &options, &t->quiet);
    if (status == PS_OK && mirrored)
        mirror_due_dates(t, &engine);
    if (status == PS_OK)
        status = ps_run_edd(&engine, t->due_dates);
    *makespan = engine.outcome.makespan;
    ps_arena_free(&engine.arena);
    return status;
}

static ps_status build_reversed_shop(tuner *t, const ps_shop *shop)
{
    uint32_t *machines;
    ps_timing *timings = NULL;
    t->reversed = *shop;
    PS_NEW(&t->arena, t->reversed.types, shop->type_count);
    PS_NEW(&t->arena, t->offsets, shop->type_count);
    PS_NEW(&t->arena, t->starts, shop->stage_count);
    PS_NEW(&t->arena, t->due_dates, shop->stage_count);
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

/* Improves each of the two kinds of initial due dates in turn. The unscattered kind may use half of
 * the runs, and the scattered kind all that are left. A kind's first iteration is one forward run,
 * and each later iteration is a reverse run and a forward run. */
static ps_status tune(tuner *t, const ps_engine *engine, int64_t runs, ps_due_dates *due_dates)
{
    const ps_shop *shop = engine->shop;
    ps_time best = PS_NEVER, makespan;
    ps_time tolerance =
        shop->operations > SLOW_RUN_HOPS ? shop->lower_bound / SLOW_RUN_PRECISION : 0;
    ps_time good_enough = shop->lower_bound + tolerance;
    PS_TRY(build_reversed_shop(t, shop));
    for (int scattered = 0; scattered < 2; scattered++) {
        ps_initial_due_dates(engine, scattered, t->due_dates);
        int64_t left = scattered ? runs : runs / 2;
        ps_time best_of_kind = PS_NEVER;
        for (int stalled = 0; stalled < MOST_STALLED_ITERATIONS && best > good_enough;) {
            bool mirrored = best_of_kind != PS_NEVER;
            int runs_needed = mirrored ? 2 : 1;
            if (left < runs_needed)
                break;
            left -= runs_needed;
            runs -= runs_needed;
            if (mirrored)
                PS_TRY(trial_run(t, &t->reversed, true, &makespan));
            PS_TRY(trial_run(t, shop, mirrored, &makespan));
            if (makespan < best)
                memcpy(due_dates, t->due_dates, shop->stage_count * sizeof *due_dates);
            stalled = makespan < best_of_kind ? 0 : stalled + 1;
            best_of_kind = ps_min(best_of_kind, makespan);
            best = ps_min(best, makespan);
        }
    }
    return PS_OK;
}

int64_t ps_tuning_hops(const ps_shop *shop)
{
    return ps_min(ps_multiply(ps_weighted_hops(shop, shop->operations), LIKELY_TRIAL_RUNS),
                  PS_TRIAL_HOPS);
}

ps_status ps_tune_due_dates(const ps_engine *engine, ps_due_dates *due_dates)
{
    int64_t hops = PS_TRIAL_HOPS / (engine->unit ? 1 : PS_TIMED_HOP_COST);
    int64_t runs = ps_min(hops / engine->shop->operations, PS_TRIAL_RUNS);
    bool is_reversible = !engine->has_releases && !engine->shop->draw;
    if (runs < 2 || !is_reversible) {
        ps_initial_due_dates(engine, true, due_dates);
        return PS_OK;
    }
    tuner t = {.quiet.cancelled = engine->context->cancelled};
    ps_status status = tune(&t, engine, runs, due_dates);
    ps_arena_free(&t.arena);
    if (status != PS_OK)
        ps_set_message(engine->context, "%s", t.quiet.message);
    return status;
}
