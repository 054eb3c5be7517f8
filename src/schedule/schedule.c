#include "schedule/algorithms.h"

struct ps_algorithm {
    ps_choice choice;
    ps_status (*run)(ps_engine *engine);
    bool has_rounds;
};

static const ps_algorithm algorithms[] = {
    {{"sync", "serve the path that is furthest behind its fluid rate"}, ps_run_sync, true},
    {{"sync-paper", "Bertsimas and Gamarnik's rounds, as published"}, ps_run_sync_paper, true},
    {{"fsa", "Bertsimas and Sethuraman's fluid synchronization"}, ps_run_fsa, false},
    {{"fifo", "first come, first served"}, ps_run_fifo, false},
};

const ps_menu ps_algorithms = PS_MENU("algorithm", algorithms);

bool ps_algorithm_has_rounds(const ps_algorithm *algorithm)
{
    return algorithm->has_rounds;
}

ps_status ps_schedule(const ps_shop *shop, const ps_schedule_options *options, ps_outcome *outcome,
                      ps_context *context)
{
    ps_engine engine;
    ps_status status = ps_engine_init(&engine, shop, options, context);
    if (status == PS_OK && shop->jobs > 0)
        status = options->algorithm->run(&engine);
    *outcome = engine.outcome;
    ps_arena_free(&engine.arena);
    return status;
}
