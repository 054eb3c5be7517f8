/* What holds for every algorithm, on random instances. */
#include "tests.h"

#include <string.h>

static void check_schedule(const ps_experiment *e, const char *algorithm,
                           ps_schedule_options options)
{
    const ps_shop *shop = &e->result.shop;
    recording r = {0};
    record(shop, algorithm, options, &r);
    ps_result result = e->result;
    result.outcome = r.outcome;
    ps_findings found = check_recording(e, 0, &r);
    REQUIRE(found.makespan == result.outcome.makespan && found.hops == shop->operations);
    REQUIRE(found.congestion == shop->congestion && found.dilation == shop->dilation);
    REQUIRE(found.mean_delivery == ps_mean_delivery(&result));
    REQUIRE(result.bounds.lower_bound <= found.makespan && shop->lower_bound <= found.makespan);
    REQUIRE(found.makespan <= result.outcome.guarantee);
    bool covered = ps_is_keyword(algorithm, "fsa|refine") ||
                   (strcmp(algorithm, "sync-proportional") == 0 && !options.pace) ||
                   (strcmp(algorithm, "sync-paper") == 0 && !options.pace &&
                    !(shop->chosen_paths && shop->timings));
    REQUIRE(covered == (result.outcome.guarantee != PS_NO_GUARANTEE));
    ps_arena_free(&r.arena);
}

TEST(every_schedule_is_valid_and_within_its_bounds)
{
    for_each_trial(700, check_schedule);
}

static bool same_outcome(const ps_outcome *a, const ps_outcome *b)
{
    return a->makespan == b->makespan && a->guarantee == b->guarantee && a->round == b->round &&
           a->max_queue == b->max_queue && a->delivery_sum == b->delivery_sum &&
           memcmp(a->percentiles, b->percentiles, sizeof a->percentiles) == 0;
}

static void compare_paths(const ps_experiment *e, const char *algorithm,
                          ps_schedule_options options)
{
    recording fast = {0}, general = {0};
    record(&e->result.shop, algorithm, options, &fast);
    options.general = true;
    record(&e->result.shop, algorithm, options, &general);
    for (size_t i = 0; i < fast.hops.count; i++) {
        const ps_hop *a = &fast.hops.items[i], *b = &general.hops.items[i];
        REQUIRE(a->start == b->start && a->machine == b->machine && a->job == b->job);
    }
    options.algorithm = ps_menu_find(&ps_algorithms, algorithm);
    options.general = false;
    ps_outcome counted;
    MUST(ps_schedule(&e->result.shop, &options, &counted, &context));
    REQUIRE(same_outcome(&fast.outcome, &general.outcome));
    REQUIRE(same_outcome(&counted, &general.outcome));
    ps_arena_free(&fast.arena);
    ps_arena_free(&general.arena);
}

TEST(fast_paths_equal_the_general_path)
{
    for_each_trial(500, compare_paths);
}

/* sync chooses long rounds only for ten million hops or more. */
TEST(growing_rounds_count_as_they_emulate)
{
    ps_experiment e = {0};
    ps_settings settings;
    ps_settings_init(&settings);
    settings.topology = "mesh:3x5";
    settings.traffic = "all-to-all";
    settings.packets = 20000;
    MUST(ps_experiment_load(&e, &settings, &context));
    MUST(ps_experiment_route(&e, &settings, &context));
    MUST(ps_experiment_schedule(&e, &settings, NULL, &context));
    ps_outcome counted = e.result.outcome;
    settings.schedule.general = true;
    MUST(ps_experiment_schedule(&e, &settings, NULL, &context));
    REQUIRE(counted.round > 100 && same_outcome(&counted, &e.result.outcome));
    ps_experiment_free(&e);
}
