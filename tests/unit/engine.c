/* What holds for every algorithm, on random instances. */
#include "tests.h"

#include "verify/checker.h"

#include <string.h>

static const instance_shape shapes[] = {
    {10, 20, 1, 0, 0, 0}, {10, 12, 60, 0, 0, 0}, {10, 12, 40, 0, 0, 100}, {8, 10, 30, 0, 0, 50},
    {8, 8, 30, 5, 0, 0},  {8, 8, 30, 4, 9, 0},   {8, 8, 30, 4, 9, 100},
};

typedef void trial(const ps_experiment *e, const char *algorithm, ps_time round);

static void for_each_trial(uint64_t instances, trial *run)
{
    for (uint64_t seed = 0; seed < instances; seed++) {
        ps_experiment e;
        ps_settings settings;
        make_instance(seed, shapes[seed % PS_COUNT_OF(shapes)], &e, &settings);
        settings.routing = (const ps_routing *)ps_menu_row(&ps_routings, seed % ps_routings.count);
        MUST(ps_experiment_route(&e, &settings, &context));
        for (size_t a = 0; a < ps_algorithms.count; a++) {
            const ps_choice *algorithm = ps_menu_row(&ps_algorithms, a);
            run(&e, algorithm->name, 0);
            if (ps_algorithm_has_rounds((const ps_algorithm *)algorithm))
                run(&e, algorithm->name, 1 + (ps_time)(ps_mix(seed) % 25));
        }
        ps_experiment_free(&e);
    }
}

typedef struct {
    const ps_experiment *experiment;
    recording recording;
} replay;

static ps_status feed(ps_checker *checker, void *state)
{
    const replay *r = state;
    for (size_t i = 0; i < r->recording.hops.count; i++) {
        const ps_hop *hop = &r->recording.hops.items[i];
        const ps_link *link = &r->experiment->network.links[hop->machine];
        const ps_demand *route = &r->experiment->result.routes.demands.items[hop->type];
        PS_TRY(ps_check_hop(checker,
                            &(ps_claim){hop->start, hop->machine, hop->job, link->from, link->to,
                                        route->source, route->destination, hop->stage}));
    }
    return PS_OK;
}

static void check_schedule(const ps_experiment *e, const char *algorithm, ps_time round)
{
    const ps_shop *shop = &e->result.shop;
    replay r = {.experiment = e};
    record(shop, algorithm, (ps_schedule_options){.round = round}, &r.recording);
    ps_result result = e->result;
    result.outcome = r.recording.outcome;
    ps_findings found;
    MUST(
        ps_check_hops(feed, &r, "", &(ps_instance){&e->network, &e->traffic, 0}, &found, &context));
    REQUIRE(found.makespan == result.outcome.makespan && found.hops == shop->operations);
    REQUIRE(found.congestion == shop->congestion && found.dilation == shop->dilation);
    REQUIRE(found.mean_delivery == ps_mean_delivery(&result));
    REQUIRE(result.bounds.lower_bound <= found.makespan && shop->lower_bound <= found.makespan);
    REQUIRE(found.makespan <= result.outcome.guarantee);
    bool covered = strcmp(algorithm, "fsa") == 0 ||
                   (strcmp(algorithm, "sync-paper") == 0 && !(shop->chosen_paths && shop->timings));
    REQUIRE(covered == (result.outcome.guarantee != PS_NO_GUARANTEE));
    ps_arena_free(&r.recording.arena);
}

TEST(every_schedule_is_valid_and_within_its_bounds)
{
    for_each_trial(700, check_schedule);
}

static bool same_outcome(const ps_outcome *a, const ps_outcome *b)
{
    return a->makespan == b->makespan && a->guarantee == b->guarantee && a->round == b->round &&
           a->max_queue == b->max_queue && a->delivery_sum == b->delivery_sum;
}

static void compare_paths(const ps_experiment *e, const char *algorithm, ps_time round)
{
    recording fast = {0}, general = {0};
    record(&e->result.shop, algorithm, (ps_schedule_options){.round = round}, &fast);
    record(&e->result.shop, algorithm, (ps_schedule_options){.round = round, .general = true},
           &general);
    for (size_t i = 0; i < fast.hops.count; i++) {
        const ps_hop *a = &fast.hops.items[i], *b = &general.hops.items[i];
        REQUIRE(a->start == b->start && a->machine == b->machine && a->job == b->job);
    }
    ps_schedule_options options = {.algorithm = ps_menu_find(&ps_algorithms, algorithm),
                                   .round = round};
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

/* Tick by tick and link by link, from the times at which each packet came and went. */
static void check_queues(const ps_experiment *e, const char *algorithm, ps_time round)
{
    const ps_shop *shop = &e->result.shop;
    recording r = {0};
    record(shop, algorithm, (ps_schedule_options){.round = round}, &r);
    size_t ticks = (size_t)r.outcome.makespan;
    struct {
        int64_t waiting, queue;
        bool busy;
    } * cells;
    ps_time *ready;
    REQUIRE(PS_NEW(&r.arena, cells, ticks * shop->machine_count));
    REQUIRE(PS_NEW(&r.arena, ready, (size_t)shop->jobs));
    int64_t longest = 0;
    for (size_t i = 0; i < r.hops.count; i++) {
        const ps_hop *hop = &r.hops.items[i];
        const ps_link *link = &e->network.links[hop->machine];
        for (ps_time t = ready[hop->job]; t < hop->start + link->service; t++) {
            size_t cell = hop->machine * ticks + (size_t)t;
            cells[cell].busy |= t >= hop->start;
            cells[cell].waiting += t < hop->start;
            cells[cell].queue += t < hop->start && hop->stage > 0;
            longest = ps_max(longest, cells[cell].queue);
        }
        ready[hop->job] = hop->start + ps_link_time(link);
    }
    REQUIRE(longest == r.outcome.max_queue);
    bool greedy = strcmp(algorithm, "sync-paper") != 0 && round <= 1;
    for (size_t cell = 0; cell < ticks * shop->machine_count && greedy; cell++)
        REQUIRE(cells[cell].busy || cells[cell].waiting == 0);
    ps_arena_free(&r.arena);
}

TEST(greedy_algorithms_never_idle_and_count_queues)
{
    for_each_trial(200, check_queues);
}
