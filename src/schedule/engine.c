/* Setting up an engine, and keeping its books. event_loop.c runs it. */
#include "schedule/engine.h"

enum { OPERATIONS_PER_REPORT = 1 << 20 };

ps_status ps_engine_init(ps_engine *engine, const ps_shop *shop, const ps_schedule_options *options,
                         ps_context *context)
{
    *engine = (ps_engine){.shop = shop, .options = options, .context = context};
    engine->outcome.guarantee = PS_NO_GUARANTEE;
    engine->unit = !shop->timings && !shop->draw;
    PS_NEW(&engine->arena, engine->classes, shop->stage_count);
    PS_NEW(&engine->arena, engine->machines, shop->machine_count);
    PS_NEW(&engine->arena, engine->first_classes, shop->type_count);
    PS_TRY(ps_arena_check(&engine->arena, context));

    /* A counting sort numbers the classes by machine. Each `end` first counts its machine's
     * classes, and then serves as the next free number. */
    ps_machine *machines = engine->machines;
    for (size_t i = 0; i < shop->type_count; i++)
        for (uint32_t k = 0; k < shop->types[i].stages; k++)
            machines[shop->types[i].machines[k]].end++;
    for (uint32_t m = 0, first = 0; m < shop->machine_count; m++) {
        machines[m].first = first;
        first += machines[m].end;
        engine->most_classes = (uint32_t)ps_max(engine->most_classes, machines[m].end);
        machines[m].end = machines[m].first;
    }
    for (uint32_t i = 0; i < shop->type_count; i++) {
        const ps_job_type *type = &shop->types[i];
        uint32_t *link = &engine->first_classes[i];
        for (uint32_t k = 0; k < type->stages; k++) {
            *link = machines[type->machines[k]].end++;
            engine->classes[*link] =
                (ps_class){.next = PS_NONE, .machine = type->machines[k], .type = i, .stage = k};
            link = &engine->classes[*link].next;
        }
        ps_engine_add_jobs(engine, &engine->classes[engine->first_classes[i]], type->jobs);
        engine->unit &= !type->timings;
    }
    ps_meter_init(&engine->meter, shop, &engine->outcome, options->details);
    if (shop->assignment) {
        if (!PS_NEW(&engine->arena, engine->feed, 1))
            return ps_out_of_memory(context);
        PS_TRY(ps_feed_open(engine->feed, shop, &engine->outcome.latency, &engine->arena, context));
    }
    return options->pace || shop->assignment || shop->last_release > 0 ? ps_engine_hold_jobs(engine)
                                                                       : PS_OK;
}

ps_status ps_engine_hold_jobs(ps_engine *engine)
{
    const ps_shop *shop = engine->shop;
    if (ps_add(ps_max(shop->congestion, shop->last_release),
               ps_multiply(shop->jobs, shop->dilation)) == PS_OVERFLOW)
        return ps_reject(engine->context,
                         "the schedule could overflow 64 bits; use fewer packets or jobs%s",
                         shop->assignment ? ", or earlier releases" : "");
    for (size_t i = 0; i < shop->type_count; i++) {
        ps_class *entry = &engine->classes[engine->first_classes[i]];
        ps_engine_add_jobs(engine, entry, -entry->waiting);
    }
    engine->has_releases = true;
    return PS_OK;
}

ps_status ps_engine_emit(ps_engine *engine, const ps_class *class)
{
    ps_hop hop = {engine->now,
                  class->machine,
                  ps_original_type(engine, class->type),
                  class->stage,
                  (uint32_t)(class - engine->classes),
                  engine->shop->types[class->type].first_job + class->sent,
                  engine->now + ps_next_timing(engine, class).service};
    return ps_sink_take(engine->options->sink, &hop);
}

ps_snapshot *ps_engine_snapshot(ps_engine *engine)
{
    ps_snapshot *snapshot = ps_meter_snapshot(&engine->meter, engine->now);
    for (uint32_t m = 0; snapshot && m < engine->shop->machine_count; m++)
        snapshot->queues[m] = engine->machines[m].queue;
    return snapshot;
}

ps_status ps_engine_report_progress(ps_engine *engine)
{
    if (engine->operations < engine->next_progress)
        return PS_OK;
    engine->next_progress = ps_add(engine->operations, OPERATIONS_PER_REPORT);
    return ps_progress(engine->context, "scheduling",
                       (double)engine->operations / (double)engine->shop->operations);
}
