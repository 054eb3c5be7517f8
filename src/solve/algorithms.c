/* The table of scheduling algorithms, and the entry point that runs one of them. */
#include "solve/algorithms.h"

#include "schedule/algorithms.h"
#include "shop/algorithms.h"
#include "shop/unfold.h"

/* An algorithm that counts in bulk is assumed to cost no more than emulating this many hops. */
enum { BULK_EFFORT = 3000000 };

/* What an algorithm takes if it decides at each machine from the jobs that wait there. Every
 * dispatch rule does. */
enum { LOCAL = PS_TAKES_BUFFER | PS_TAKES_RELEASES };

struct ps_algorithm {
    ps_choice choice;
    ps_rule rule;
    ps_status (*run)(ps_engine *engine); /* NULL for a dispatch rule */
    unsigned takes;                      /* PS_TAKES_ flags */
    bool counts_in_bulk;                 /* it need not emulate every hop of a large batch */
    bool unfolds;                        /* it runs on the unfolded shop */
    int64_t max_operations;              /* 0 for no limit */
};

/* clang-format off */
static const ps_algorithm algorithms[] = {
    {{"sync", "serve the path that is furthest behind its fluid rate"},
     .run = ps_run_sync, .takes = PS_TAKES_ROUND | LOCAL, .counts_in_bulk = true},
    {{"sync-paper", "Bertsimas and Gamarnik's rounds, as published"},
     .run = ps_run_sync_paper, .takes = PS_TAKES_ROUND, .counts_in_bulk = true},
    {{"sync-proportional", "their shorter rounds, for counts with a common factor"},
     .run = ps_run_sync_proportional, .counts_in_bulk = true},
    {{"fsa", "Bertsimas and Sethuraman's fluid synchronization"},
     .run = ps_run_fsa, .takes = LOCAL},
    {{"refine", "for shops: fsa, with a search of the schedule's start and end"},
     .run = ps_run_refine, .takes = PS_TAKES_STEPS, .max_operations = 200000000},
    {{"safety-stock", "for shops: Dai and Weiss's cycles, paced by the bottleneck"},
     .run = ps_run_safety_stock, .takes = PS_TAKES_STOCKS},

    {{"fifo", "first come, first served"}, .run = ps_run_fifo, .takes = LOCAL},
    {{"random-rank", "by a rank that each packet draws once"},
     .run = ps_run_random_rank, .takes = LOCAL},
    {{"random-delay", "a random delay at the source, then fifo"},
     .run = ps_run_random_delay, .takes = PS_TAKES_BUFFER},
    {{"farthest-first", "the longest way to go"},        .rule = {PS_TIME_LEFT, PS_MOST_FIRST}},
    {{"nearest-first", "the shortest way to go"},        .rule = {PS_TIME_LEFT, PS_LEAST_FIRST}},
    {{"stt", "for shops: the shortest step"},
     .rule = {PS_SERVICE, PS_LEAST_FIRST}},
    {{"ltt", "for shops: the longest step"},
     .rule = {PS_SERVICE, PS_MOST_FIRST}},
    {{"spt", "for shops: the shortest job"},
     .rule = {PS_TOTAL_TIME, PS_LEAST_FIRST}},
    {{"lpt", "for shops: the longest job"},
     .rule = {PS_TOTAL_TIME, PS_MOST_FIRST}},
    {{"srpt", "for shops: the least time left, as nearest-first"},
     .rule = {PS_TIME_LEFT, PS_LEAST_FIRST}},
    {{"lrpt", "for shops: the most time left, as farthest-first"},
     .rule = {PS_TIME_LEFT, PS_MOST_FIRST}},
    {{"lbfs", "for shops: the fewest steps left"},
     .rule = {PS_STAGES_LEFT, PS_LEAST_FIRST}},
    {{"fbfs", "for shops: the most steps left"},
     .rule = {PS_STAGES_LEFT, PS_MOST_FIRST}},

    {{"shmoys", "for shops: random delays, spread and flattened"},
     .run = ps_run_shmoys, .takes = PS_TAKES_TRIES, .unfolds = true, .max_operations = 5000000},
    {{"shifting-bottleneck", "for shops: sequence one machine at a time, for small shops"},
     .run = ps_run_shifting_bottleneck, .unfolds = true, .max_operations = 5000},
    {{"exact", "for shops: integer programming, for very small shops"},
     .run = ps_run_exact, .takes = PS_TAKES_STEPS, .unfolds = true, .max_operations = 1000},
};
/* clang-format on */

const ps_menu ps_algorithms = PS_MENU("algorithm", algorithms);

bool ps_algorithm_takes(const ps_algorithm *algorithm, unsigned option)
{
    return (algorithm->run ? algorithm->takes : LOCAL) & option;
}

int64_t ps_algorithm_effort(const ps_algorithm *algorithm, int64_t operations, bool countable)
{
    if (algorithm->max_operations > 0 && operations > algorithm->max_operations)
        return 0;
    return algorithm->counts_in_bulk && countable ? ps_min(operations, BULK_EFFORT) : operations;
}

ps_status ps_check_operations(const ps_algorithm *algorithm, int64_t operations,
                              ps_context *context)
{
    if (algorithm->max_operations == 0 || operations <= algorithm->max_operations)
        return PS_OK;
    return ps_reject(context, "%s has a limit of %lld steps or hops, and this has %lld; use %s",
                     algorithm->choice.name, (long long)algorithm->max_operations,
                     (long long)operations, algorithm->unfolds ? "refine" : "fsa");
}

ps_status ps_check_model(const ps_schedule_options *options, bool has_releases, ps_context *context)
{
    const ps_algorithm *algorithm = options->algorithm;
    const char *name = algorithm->choice.name;
    bool is_sync = algorithm == algorithms;
    if (options->buffer && !ps_algorithm_takes(algorithm, PS_TAKES_BUFFER))
        return ps_reject(context, "%s cannot take --buffer; use sync, fsa, fifo or a rank", name);
    if (options->buffer && *options->buffer == 0 && !is_sync)
        return ps_reject(context,
                         "%s starts a packet only when the next buffer has room, so it cannot "
                         "take --buffer 0; use sync, or --buffer 1",
                         name);
    if (has_releases && !ps_algorithm_takes(algorithm, PS_TAKES_RELEASES))
        return ps_reject(context, "%s needs every packet at time 0; use sync, fsa, fifo or a rank",
                         name);
    if (has_releases && options->pace)
        return ps_reject(context, "the packets have releases already; leave out --pace");
    if (is_sync && options->round > 0 && (options->buffer || has_releases))
        return ps_reject(context, "sync has no rounds with %s; leave out --round",
                         has_releases ? "releases" : "--buffer");
    if (is_sync && options->pace && options->buffer)
        return ps_reject(context, "with --buffer, sync plans every start; leave out --pace");
    return PS_OK;
}

static ps_status run(const ps_algorithm *algorithm, ps_engine *engine)
{
    PS_TRY(ps_check_operations(algorithm, engine->shop->operations, engine->context));
    if (algorithm->unfolds)
        return ps_run_unfolded(engine, algorithm->run);
    return algorithm->run ? algorithm->run(engine) : ps_run_rule(engine, algorithm->rule);
}

ps_status ps_run_algorithm(const ps_shop *shop, const ps_schedule_options *options,
                           ps_outcome *outcome, ps_context *context)
{
    ps_engine engine;
    ps_status status = ps_engine_init(&engine, shop, options, context);
    if (status == PS_OK && shop->jobs > 0)
        status = run(options->algorithm, &engine);
    *outcome = engine.outcome;
    ps_arena_free(&engine.arena);
    return status;
}
