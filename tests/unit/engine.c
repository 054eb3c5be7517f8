/* What holds for every algorithm, on random instances. */
#include "tests.h"

#include <string.h>

static void check_schedule(const ps_routing_problem *e, const char *algorithm,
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
    REQUIRE(result.outcome.queue_guarantee == 0 ||
            result.outcome.max_queue <= result.outcome.queue_guarantee);
    bool covered = ps_is_keyword(algorithm, "fsa|refine") ||
                   (strcmp(algorithm, "sync-proportional") == 0 && !options.pace) ||
                   (strcmp(algorithm, "sync-paper") == 0 && !options.pace &&
                    !(e->some_chosen && shop->timings));
    REQUIRE(covered == (result.outcome.guarantee != PS_NO_GUARANTEE));
    ps_arena_free(&r.arena);
}

TEST(every_schedule_is_valid_and_within_its_bounds)
{
    for_each_trial(700, check_schedule);
}

static void compare_paths(const ps_routing_problem *e, const char *algorithm,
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
    MUST(ps_run_algorithm(&e->result.shop, &options, &counted, &context));
    REQUIRE(same_outcome(&fast.outcome, &general.outcome));
    REQUIRE(same_outcome(&counted, &general.outcome));
    ps_arena_free(&fast.arena);
    ps_arena_free(&general.arena);
}

TEST(fast_paths_equal_the_general_path)
{
    for_each_trial(500, compare_paths);
}
