#include "schedule/algorithms.h"

struct ps_algorithm {
    ps_choice choice;
    ps_status (*run)(ps_engine *engine);
    ps_rule *rule; /* instead of `run` */
    bool has_rounds;
};

static int64_t farthest(ps_stage_facts facts)
{
    return -facts.remaining;
}

static int64_t nearest(ps_stage_facts facts)
{
    return facts.remaining;
}

/* clang-format off */
static const ps_algorithm algorithms[] = {
    {{"sync", "serve the path that is furthest behind its fluid rate"},
     .run = ps_run_sync, .has_rounds = true},
    {{"sync-paper", "Bertsimas and Gamarnik's rounds, as published"},
     .run = ps_run_sync_paper, .has_rounds = true},
    {{"fsa", "Bertsimas and Sethuraman's fluid synchronization"}, .run = ps_run_fsa},
    {{"fifo", "first come, first served"}, .run = ps_run_fifo},
    {{"farthest-first", "the packet with the longest way to go"}, .rule = farthest},
    {{"nearest-first", "the packet with the shortest way to go"}, .rule = nearest},
    {{"random-rank", "by a rank that each packet draws once"}, .run = ps_run_random_rank},
    {{"random-delay", "a random delay at the source, then fifo"}, .run = ps_run_random_delay},
};
/* clang-format on */

const ps_menu ps_algorithms = PS_MENU("algorithm", algorithms);

bool ps_algorithm_has_rounds(const ps_algorithm *algorithm)
{
    return algorithm->has_rounds;
}

ps_status ps_schedule(const ps_shop *shop, const ps_schedule_options *options, ps_outcome *outcome,
                      ps_context *context)
{
    const ps_algorithm *algorithm = options->algorithm;
    ps_engine engine;
    ps_status status = ps_engine_init(&engine, shop, options, context);
    if (status == PS_OK && shop->jobs > 0)
        status = algorithm->rule ? ps_run_rule(&engine, algorithm->rule) : algorithm->run(&engine);
    *outcome = engine.outcome;
    ps_arena_free(&engine.arena);
    return status;
}
