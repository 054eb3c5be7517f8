/* Builds the unfolded shop (see unfold.h), in which a type's number is its job's number. */
#include "shop/unfold.h"

static ps_status unfold(ps_engine *engine, ps_shop *unfolded_shop, uint32_t **original_types)
{
    const ps_shop *shop = engine->shop;
    ps_timing *timings;
    *unfolded_shop =
        (ps_shop){.machine_count = shop->machine_count, .type_count = (size_t)shop->jobs};
    PS_NEW(&engine->arena, unfolded_shop->types, unfolded_shop->type_count);
    PS_NEW(&engine->arena, *original_types, unfolded_shop->type_count);
    PS_NEW(&engine->arena, timings, (size_t)shop->operations);
    PS_TRY(ps_arena_check(&engine->arena, engine->context));
    for (uint32_t i = 0; i < shop->type_count; i++) {
        const ps_job_type *type = &shop->types[i];
        for (int64_t job = 0; job < type->jobs; job++) {
            (*original_types)[type->first_job + job] = i;
            unfolded_shop->types[type->first_job + job] =
                (ps_job_type){.jobs = 1,
                              .machines = type->machines,
                              .stages = type->stages,
                              .timings = timings,
                              .release = ps_engine_release(engine, i, job)};
            for (uint32_t k = 0; k < type->stages; k++)
                *timings++ = ps_job_timing(shop, i, k, job);
        }
    }
    PS_TRY(ps_shop_measure(unfolded_shop, &engine->arena, engine->context));
    unfolded_shop->lower_bound = ps_max(unfolded_shop->lower_bound, shop->lower_bound);
    return PS_OK;
}

ps_status ps_run_unfolded(ps_engine *engine, ps_status (*run)(ps_engine *unfolded))
{
    ps_shop unfolded_shop;
    uint32_t *original_types;
    PS_TRY(unfold(engine, &unfolded_shop, &original_types));
    ps_schedule_options options = *engine->options;
    options.pace = false; /* the unfolded types' release times already include the pacing */
    ps_engine unfolded;
    ps_status status = ps_engine_init(&unfolded, &unfolded_shop, &options, engine->context);
    unfolded.original_types = original_types;
    if (status == PS_OK)
        status = run(&unfolded);
    engine->outcome = unfolded.outcome;
    ps_arena_free(&unfolded.arena);
    return status;
}
