/* A rehearsal is forward-backward improvement (Li and Willis 1992), on classes instead of jobs. The
 * shop is run backwards, with the jobs that ended last going first. That shows how late each class
 * can afford to be, which becomes its timetable for the next run forwards. The best one is kept. */
#include "schedule/due_dates.h"

#include "base/effort.h"
#include "schedule/ranking.h"

#include <math.h>
#include <string.h>

enum { SLOW_RUN_HOPS = 3000000, MOST_STALLED_ITERATIONS = 2 };

static const double GOLDEN_RATIO = 1.618033988749895;

void ps_initial_due_dates(const ps_engine *engine, bool scattered, ps_due_dates *due_dates)
{
    const ps_shop *shop = engine->shop;
    double congestion = (double)ps_max(shop->congestion, 1);
    for (size_t i = 0; i < shop->type_count; i++) {
        double spacing = congestion / (double)shop->types[i].jobs;
        double place = fmod((double)i * GOLDEN_RATIO, 1); /* these lie evenly in any run of types */
        double lead = scattered ? spacing * (place - 0.5) : fmin(spacing, 4) * place;

        for (int pass = 0; pass < 2; pass++) { /* the first adds up the whole way */
            for (uint32_t c = engine->first_classes[i]; c != PS_NONE; c = engine->classes[c].next) {
                ps_timing timing = ps_class_timing(engine, &engine->classes[c]);
                double use = (double)shop->work[engine->classes[c].machine] / congestion;
                double service = (double)timing.service;
                /* Scattered jobs meet by chance, so their queues grow as a square root. */
                double stay = service + (scattered ? sqrt(service * spacing) : 0);
                double part = (double)timing.delay + (1 + 2 * use * use) * stay;
                lead += pass == 0 ? part : -part;
                due_dates[c] = (ps_due_dates){spacing, lead};
            }
        }
    }
}

typedef struct {
    const ps_due_dates *due_dates;
    double scale;
    bool (*arrive)(void *state, uint32_t class);
    void *state;
} edd_rule;

static bool note_arrival(void *state, uint32_t c)
{
    const edd_rule *t = state;
    return t->arrive(t->state, c);
}

static int64_t due_date_rank(void *state, uint32_t c, int64_t job)
{
    const edd_rule *t = state;
    return (int64_t)((((double)job + 0.5) * t->due_dates[c].spacing - t->due_dates[c].lead) *
                     t->scale);
}

ps_status ps_run_edd_with(ps_engine *engine, const ps_due_dates *due_dates,
                          bool (*arrive)(void *state, uint32_t class), void *state)
{
    double range = 1;
    for (size_t c = 0; c < engine->shop->stage_count; c++) {
        double jobs = (double)engine->shop->types[engine->classes[c].type].jobs;
        range = fmax(range, jobs * due_dates[c].spacing + fabs(due_dates[c].lead));
    }
    edd_rule t = {due_dates, 0x1p62 / range, arrive, state};
    return ps_run_ranking(
        engine,
        &(ps_ranking){.state = &t, .rank = due_date_rank, .arrive = arrive ? note_arrival : NULL});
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
    ps_context quiet;
    ps_shop reversed;
    const ps_shop *shop; /* the one being run */
    size_t *offsets;     /* by type: where its stages are in `spans` */
    start_range *starts;
    ps_due_dates *due_dates;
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

/* The timetable that is the last run, seen from its end. */
static void mirror_due_dates(tuner *t, const ps_engine *engine)
{
    for (size_t c = 0; c < engine->shop->stage_count; c++) {
        const ps_class *class = &engine->classes[c];
        const ps_job_type *type = &engine->shop->types[class->type];
        start_range seen = t->starts[t->offsets[class->type] + type->stages - 1 - class->stage];
        double spacing =
            type->jobs > 1 ? (double)(seen.last - seen.first) / (double)(type->jobs - 1) : 0;
        t->due_dates[c] = (ps_due_dates){
            spacing, (double)(seen.last + ps_class_timing(engine, class).service) + spacing / 2};
    }
}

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
    for (size_t i = 0, offset = 0; i < shop->type_count; offset += shop->types[i++].stages) {
        const ps_job_type *type = &shop->types[i];
        if (type->timings && !timings && !PS_NEW(&t->arena, timings, shop->stage_count))
            return ps_out_of_memory(&t->quiet);
        for (uint32_t k = 0; k < type->stages; k++) {
            machines[offset + k] = type->machines[type->stages - 1 - k];
            if (type->timings)
                timings[offset + k] = type->timings[type->stages - 1 - k];
        }
        t->offsets[i] = offset;
        t->reversed.types[i] = *type;
        t->reversed.types[i].machines = machines + offset;
        t->reversed.types[i].timings = type->timings ? timings + offset : NULL;
    }
    return PS_OK;
}

static ps_status tune(tuner *t, const ps_engine *engine, int64_t runs, ps_due_dates *due_dates)
{
    const ps_shop *shop = engine->shop;
    ps_time best = PS_NEVER, makespan;
    /* Where a run takes a while, the last few ticks are not worth another. */
    ps_time good_enough =
        shop->lower_bound + (shop->operations > SLOW_RUN_HOPS ? shop->lower_bound / 2000 : 0);
    PS_TRY(build_reversed_shop(t, shop));
    for (int scattered = 0; scattered < 2; scattered++) {
        ps_initial_due_dates(engine, scattered, t->due_dates);
        int64_t left = scattered ? runs : runs / 2;
        ps_time own_best = PS_NEVER;
        for (int stalled = 0; stalled < MOST_STALLED_ITERATIONS && best > good_enough;) {
            bool mirrored = own_best != PS_NEVER;
            if (left < 1 + mirrored)
                break;
            left -= 1 + mirrored;
            runs -= 1 + mirrored;
            if (mirrored)
                PS_TRY(trial_run(t, &t->reversed, true, &makespan));
            PS_TRY(trial_run(t, shop, mirrored, &makespan));
            if (makespan < best)
                memcpy(due_dates, t->due_dates, shop->stage_count * sizeof *due_dates);
            stalled = makespan < own_best ? 0 : stalled + 1;
            own_best = ps_min(own_best, makespan);
            best = ps_min(best, makespan);
        }
    }
    return PS_OK;
}

/* Most rehearsals end after about a third of the runs that they may have. */
int64_t ps_tuning_hops(const ps_shop *shop)
{
    return ps_min(ps_multiply(ps_weighted_hops(shop, shop->operations), PS_TRIAL_RUNS / 3),
                  PS_TRIAL_HOPS);
}

ps_status ps_tune_due_dates(const ps_engine *engine, ps_due_dates *due_dates)
{
    int64_t hops = PS_TRIAL_HOPS / (engine->unit ? 1 : PS_TIMED_HOP_COST);
    int64_t runs = ps_min(hops / engine->shop->operations, PS_TRIAL_RUNS);
    if (runs < 2 || engine->has_releases || engine->shop->draw) { /* neither has a mirror image */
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
