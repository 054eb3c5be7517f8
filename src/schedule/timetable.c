/* A rehearsal is forward-backward improvement (Li and Willis 1992), on classes instead of jobs. The
 * shop is run backwards, with the jobs that ended last going first. That shows how late each class
 * can afford to be, which becomes its timetable for the next run forwards. The best one is kept. */
#include "schedule/timetable.h"

#include "base/effort.h"
#include "schedule/ranking.h"

#include <math.h>
#include <string.h>

enum { SLOW_RUN_HOPS = 3000000, MOST_IN_VAIN = 2 };

static const double GOLDEN_RATIO = 1.618033988749895;

void ps_timetable_draft(const ps_engine *engine, bool scattered, ps_pace *paces)
{
    const ps_shop *shop = engine->shop;
    double congestion = (double)ps_max(shop->congestion, 1);
    for (size_t i = 0; i < shop->type_count; i++) {
        double spacing = congestion / (double)shop->types[i].jobs;
        double place = fmod((double)i * GOLDEN_RATIO, 1); /* these lie evenly in any run of types */
        double lead = scattered ? spacing * (place - 0.5) : fmin(spacing, 4) * place;

        for (int pass = 0; pass < 2; pass++) { /* the first adds up the whole way */
            for (uint32_t c = engine->entries[i]; c != PS_NONE; c = engine->classes[c].next) {
                ps_timing timing = ps_class_timing(engine, &engine->classes[c]);
                double use = (double)shop->work[engine->classes[c].machine] / congestion;
                double service = (double)timing.service;
                /* Scattered jobs meet by chance, so their queues grow as a square root. */
                double stay = service + (scattered ? sqrt(service * spacing) : 0);
                double part = (double)timing.delay + (1 + 2 * use * use) * stay;
                lead += pass == 0 ? part : -part;
                paces[c] = (ps_pace){spacing, lead};
            }
        }
    }
}

typedef struct {
    const ps_pace *paces;
    double scale;
    bool (*arrive)(void *state, uint32_t class);
    void *state;
} ranks;

static bool note_arrival(void *state, uint32_t c)
{
    const ranks *r = state;
    return r->arrive(r->state, c);
}

static int64_t due_time(void *state, uint32_t c, int64_t job)
{
    const ranks *r = state;
    return (int64_t)((((double)job + 0.5) * r->paces[c].spacing - r->paces[c].lead) * r->scale);
}

ps_status ps_timetable_follow_with(ps_engine *engine, const ps_pace *paces,
                                   bool (*arrive)(void *state, uint32_t class), void *state)
{
    double range = 1;
    for (size_t c = 0; c < engine->shop->stage_count; c++) {
        double jobs = (double)engine->shop->types[engine->classes[c].type].jobs;
        range = fmax(range, jobs * paces[c].spacing + fabs(paces[c].lead));
    }
    ranks r = {paces, 0x1p62 / range, arrive, state};
    return ps_run_ranking(
        engine,
        &(ps_ranking){.state = &r, .rank = due_time, .arrive = arrive ? note_arrival : NULL});
}

ps_status ps_timetable_follow(ps_engine *engine, const ps_pace *paces)
{
    return ps_timetable_follow_with(engine, paces, NULL, NULL);
}

/* When a class's first and last jobs started. */
typedef struct {
    ps_time first, last;
} span;

typedef struct {
    ps_context quiet;
    ps_shop backwards;
    const ps_shop *shop; /* the one being run */
    size_t *offsets;     /* by type: where its stages are in `spans` */
    span *spans;
    ps_pace *paces;
    ps_arena arena;
} rehearsal;

static ps_status record(void *state, const ps_hop *hop)
{
    rehearsal *r = state;
    span *seen = &r->spans[r->offsets[hop->type] + hop->stage];
    if (hop->job == r->shop->types[hop->type].first_job)
        seen->first = hop->start;
    seen->last = hop->start;
    return PS_OK;
}

/* The timetable that is the last run, seen from its end. */
static void mirror(rehearsal *r, const ps_engine *engine)
{
    for (size_t c = 0; c < engine->shop->stage_count; c++) {
        const ps_class *class = &engine->classes[c];
        const ps_job_type *type = &engine->shop->types[class->type];
        span seen = r->spans[r->offsets[class->type] + type->stages - 1 - class->stage];
        double spacing =
            type->jobs > 1 ? (double)(seen.last - seen.first) / (double)(type->jobs - 1) : 0;
        r->paces[c] = (ps_pace){
            spacing, (double)(seen.last + ps_class_timing(engine, class).service) + spacing / 2};
    }
}

static ps_status try_out(rehearsal *r, const ps_shop *shop, bool mirrored, ps_time *makespan)
{
    ps_schedule_options options = {.sink = &(ps_sink){record, r, NULL}};
    ps_engine engine;
    r->shop = shop;
    ps_status status = ps_engine_init(&engine, shop, &options, &r->quiet);
    if (status == PS_OK && mirrored)
        mirror(r, &engine);
    if (status == PS_OK)
        status = ps_timetable_follow(&engine, r->paces);
    *makespan = engine.outcome.makespan;
    ps_arena_free(&engine.arena);
    return status;
}

static ps_status prepare(rehearsal *r, const ps_shop *shop)
{
    uint32_t *machines;
    ps_timing *timings = NULL;
    r->backwards = *shop;
    PS_NEW(&r->arena, r->backwards.types, shop->type_count);
    PS_NEW(&r->arena, r->offsets, shop->type_count);
    PS_NEW(&r->arena, r->spans, shop->stage_count);
    PS_NEW(&r->arena, r->paces, shop->stage_count);
    PS_NEW(&r->arena, machines, shop->stage_count);
    PS_TRY(ps_arena_check(&r->arena, &r->quiet));
    for (size_t i = 0, offset = 0; i < shop->type_count; offset += shop->types[i++].stages) {
        const ps_job_type *type = &shop->types[i];
        if (type->timings && !timings && !PS_NEW(&r->arena, timings, shop->stage_count))
            return ps_out_of_memory(&r->quiet);
        for (uint32_t k = 0; k < type->stages; k++) {
            machines[offset + k] = type->machines[type->stages - 1 - k];
            if (type->timings)
                timings[offset + k] = type->timings[type->stages - 1 - k];
        }
        r->offsets[i] = offset;
        r->backwards.types[i] = *type;
        r->backwards.types[i].machines = machines + offset;
        r->backwards.types[i].timings = type->timings ? timings + offset : NULL;
    }
    return PS_OK;
}

static ps_status rehearse(rehearsal *r, const ps_engine *engine, int64_t runs, ps_pace *paces)
{
    const ps_shop *shop = engine->shop;
    ps_time best = PS_NEVER, makespan;
    /* Where a run takes a while, the last few ticks are not worth another. */
    ps_time good_enough =
        shop->lower_bound + (shop->operations > SLOW_RUN_HOPS ? shop->lower_bound / 2000 : 0);
    PS_TRY(prepare(r, shop));
    for (int scattered = 0; scattered < 2; scattered++) {
        ps_timetable_draft(engine, scattered, r->paces);
        int64_t left = scattered ? runs : runs / 2;
        ps_time own_best = PS_NEVER;
        for (int vain = 0; vain < MOST_IN_VAIN && best > good_enough;) {
            bool mirrored = own_best != PS_NEVER;
            if (left < 1 + mirrored)
                break;
            left -= 1 + mirrored;
            runs -= 1 + mirrored;
            if (mirrored)
                PS_TRY(try_out(r, &r->backwards, true, &makespan));
            PS_TRY(try_out(r, shop, mirrored, &makespan));
            if (makespan < best)
                memcpy(paces, r->paces, shop->stage_count * sizeof *paces);
            vain = makespan < own_best ? 0 : vain + 1;
            own_best = ps_min(own_best, makespan);
            best = ps_min(best, makespan);
        }
    }
    return PS_OK;
}

/* Most rehearsals end after about a third of the runs that they may have. */
int64_t ps_rehearsed_hops(const ps_shop *shop)
{
    return ps_min(ps_multiply(ps_weighted_hops(shop, shop->operations), PS_TRIAL_RUNS / 3),
                  PS_TRIAL_HOPS);
}

ps_status ps_timetable_rehearse(const ps_engine *engine, ps_pace *paces)
{
    int64_t hops = PS_TRIAL_HOPS / (engine->unit ? 1 : PS_TIMED_HOP_COST);
    int64_t runs = ps_min(hops / engine->shop->operations, PS_TRIAL_RUNS);
    if (runs < 2 || engine->gradual || engine->shop->draw) { /* neither has a mirror image */
        ps_timetable_draft(engine, true, paces);
        return PS_OK;
    }
    rehearsal r = {.quiet.cancelled = engine->context->cancelled};
    ps_status status = rehearse(&r, engine, runs, paces);
    ps_arena_free(&r.arena);
    if (status != PS_OK)
        ps_set_message(engine->context, "%s", r.quiet.message);
    return status;
}
