/* Recording the order of a run, and the policy that follows a given order. */
#include "schedule/order.h"

static ps_status append_class(void *state, const ps_hop *hop)
{
    uint32_t **next = state;
    *(*next)++ = hop->class;
    return PS_OK;
}

ps_status ps_order_record(const ps_engine *engine, ps_status (*run)(ps_engine *engine), bool pace,
                          uint32_t *order, ps_outcome *outcome)
{
    ps_sink sink = {append_class, &order, NULL};
    ps_schedule_options options = {.pace = pace || engine->options->pace,
                                   .sink = order ? &sink : NULL};
    ps_engine trial;
    ps_status status = ps_engine_init(&trial, engine->shop, &options, engine->context);
    if (status == PS_OK)
        status = run(&trial);
    *outcome = trial.outcome;
    ps_arena_free(&trial.arena);
    return status;
}

typedef struct {
    ps_engine *engine;
    const ps_time *not_before;
    uint32_t *sequences; /* the machines' sequences of classes, one after another */
    size_t *cursors;     /* by machine: the index of its next operation in `sequences` */
} follower;

static uint32_t pick(void *state, uint32_t m)
{
    follower *f = state;
    if (f->engine->machines[m].waiting == 0)
        return PS_NONE;
    uint32_t c = f->sequences[f->cursors[m]];
    if (f->not_before && f->not_before[c] > f->engine->now) {
        ps_engine_wake(f->engine, m, f->not_before[c]);
        return PS_NONE;
    }
    if (f->engine->classes[c].waiting == 0)
        return PS_NONE;
    f->cursors[m]++;
    return c;
}

ps_status ps_order_follow(ps_engine *engine, const uint32_t *order, const ps_time *not_before)
{
    const ps_shop *shop = engine->shop;
    follower f = {.engine = engine, .not_before = not_before};
    PS_NEW(&engine->arena, f.sequences, (size_t)shop->operations);
    PS_NEW(&engine->arena, f.cursors, shop->machine_count);
    PS_TRY(ps_arena_check(&engine->arena, engine->context));

    /* Each sequence is filled from its end, which leaves its cursor at its start. */
    size_t end = 0;
    for (size_t m = 0; m < shop->machine_count; m++) {
        for (uint32_t c = engine->machines[m].first; c < engine->machines[m].end; c++)
            end += (size_t)shop->types[engine->classes[c].type].jobs;
        f.cursors[m] = end;
    }
    for (size_t i = (size_t)shop->operations; i-- > 0;) {
        uint32_t m = engine->classes[order[i]].machine;
        f.sequences[--f.cursors[m]] = order[i];
    }
    PS_TRY(ps_engine_run(engine, &(ps_policy){.state = &f, .pick = pick}));
    if (engine->operations < shop->operations)
        return ps_fail(engine->context,
                       "the planned order has a cycle; this is a fault in pktsync");
    return PS_OK;
}

ps_status ps_order_follow_stages(ps_engine *engine, const ps_stage *stages)
{
    const ps_shop *shop = engine->shop;
    uint32_t *classes; /* all classes, by type and then by stage */
    uint32_t *firsts;  /* by type: the index of its first stage in `classes` */
    uint32_t *order;
    PS_NEW(&engine->arena, firsts, shop->type_count);
    PS_NEW(&engine->arena, classes, shop->stage_count);
    PS_NEW(&engine->arena, order, (size_t)shop->operations);
    PS_TRY(ps_arena_check(&engine->arena, engine->context));
    for (uint32_t i = 0, next = 0; i < shop->type_count; i++) {
        firsts[i] = next;
        for (uint32_t c = engine->first_classes[i]; c != PS_NONE; c = engine->classes[c].next)
            classes[next++] = c;
    }
    for (int64_t i = 0; i < shop->operations; i++)
        order[i] = classes[firsts[stages[i].type] + stages[i].stage];
    return ps_order_follow(engine, order, NULL);
}
