/* What holds for every algorithm, on random instances. */
#include "tests.h"

#include "schedule/engine.h"
#include "verify/checker.h"

#include <math.h>
#include <string.h>

static const instance_shape shapes[] = {
    {10, 20, 1, 0, 0, 0}, {10, 12, 60, 0, 0, 0}, {10, 12, 40, 0, 0, 100}, {8, 10, 30, 0, 0, 50},
    {8, 8, 30, 5, 0, 0},  {8, 8, 30, 4, 9, 0},   {8, 8, 30, 4, 9, 100},
};

typedef void trial(const ps_experiment *e, const char *algorithm, ps_schedule_options options);

/* Rules that differ only in their row take turns, and the slow algorithms get small instances. */
static bool is_left_out(const char *algorithm, const ps_experiment *e, ps_schedule_options options)
{
    if (ps_is_keyword(algorithm, "exact|shiftingbottleneck"))
        return e->result.shop.operations > 25;
    if (ps_is_keyword(algorithm, "stt|ltt|spt|lpt|srpt|lrpt|lbfs|fbfs"))
        return options.seed % 8 != 0;
    return options.pace && strcmp(algorithm, "safety-stock") == 0;
}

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
            ps_schedule_options options = {
                .steps = 20, .time_limit = INFINITY, .pace = seed % 5 == 0, .seed = seed};
            if (is_left_out(algorithm->name, &e, options))
                continue;
            run(&e, algorithm->name, options);
            options.round = 1 + (ps_time)(ps_mix(seed) % 25);
            if (ps_algorithm_takes((const ps_algorithm *)algorithm, PS_TAKES_ROUND))
                run(&e, algorithm->name, options);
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
                                        route->source, route->destination, hop->stage, i + 1}));
    }
    return PS_OK;
}

static void check_schedule(const ps_experiment *e, const char *algorithm,
                           ps_schedule_options options)
{
    const ps_shop *shop = &e->result.shop;
    replay r = {.experiment = e};
    record(shop, algorithm, options, &r.recording);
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
    bool covered = ps_is_keyword(algorithm, "fsa|refine") ||
                   (strcmp(algorithm, "sync-proportional") == 0 && !options.pace) ||
                   (strcmp(algorithm, "sync-paper") == 0 && !options.pace &&
                    !(shop->chosen_paths && shop->timings));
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

/* A link at one tick, from the times at which each packet came and went. */
typedef struct {
    int64_t waiting, queue;
    bool busy;
} cell;

typedef struct {
    recording recording;
    size_t ticks;
    cell *cells;   /* by link, then tick */
    ps_time *ends; /* by packet */
} history;

static history make_history(const ps_experiment *e, const char *algorithm,
                            ps_schedule_options options)
{
    const ps_shop *shop = &e->result.shop;
    history h = {0};
    recording *r = &h.recording;
    record(shop, algorithm, options, r);
    h.ticks = (size_t)r->outcome.makespan + 1;
    REQUIRE(PS_NEW(&r->arena, h.cells, h.ticks * shop->machine_count));
    REQUIRE(PS_NEW(&r->arena, h.ends, (size_t)shop->jobs));
    for (size_t i = 0; i < r->hops.count; i++) {
        const ps_hop *hop = &r->hops.items[i];
        const ps_link *link = &e->network.links[hop->machine];
        const ps_job_type *type = &shop->types[hop->type];
        if (options.pace && hop->stage == 0)
            h.ends[hop->job] = ps_engine_release(&(ps_engine){.shop = shop, .options = &options},
                                                 hop->type, hop->job - type->first_job);
        REQUIRE(hop->start >= h.ends[hop->job]);
        for (ps_time t = h.ends[hop->job]; t < hop->start + link->service; t++) {
            cell *c = &h.cells[hop->machine * h.ticks + (size_t)t];
            c->busy |= t >= hop->start;
            c->waiting += t < hop->start;
            c->queue += t < hop->start && hop->stage > 0;
        }
        h.ends[hop->job] = hop->start + ps_link_time(link);
    }
    return h;
}

static void check_queues(const ps_experiment *e, const char *algorithm, ps_schedule_options options)
{
    history h = make_history(e, algorithm, options);
    bool greedy = !ps_is_keyword(algorithm, "syncpaper|syncproportional|randomdelay|refine|"
                                            "safetystock|shmoys|shiftingbottleneck|exact") &&
                  options.round <= 1;
    int64_t longest = 0;
    for (const cell *c = h.cells; c < h.cells + h.ticks * e->network.link_count; c++) {
        longest = ps_max(longest, c->queue);
        REQUIRE(!greedy || c->busy || c->waiting == 0);
    }
    REQUIRE(longest == h.recording.outcome.max_queue);
    ps_arena_free(&h.recording.arena);
}

TEST(greedy_algorithms_never_idle_and_count_queues)
{
    for_each_trial(200, check_queues);
}

static int64_t ended_by(const history *h, const ps_shop *shop, ps_time time)
{
    int64_t jobs = 0;
    for (int64_t j = 0; j < shop->jobs; j++)
        jobs += h->ends[j] <= time;
    return jobs;
}

static void check_deliveries(const history *h, const ps_shop *shop, const ps_details *details)
{
    for (size_t i = 0; i < PS_PERCENTILES; i++) {
        ps_time time = h->recording.outcome.percentiles[i];
        REQUIRE(100 * ended_by(h, shop, time) >= ps_percents[i] * shop->jobs);
        REQUIRE(100 * ended_by(h, shop, time - 1) < ps_percents[i] * shop->jobs);
    }
    for (size_t i = 0; i < shop->type_count; i++) {
        ps_deliveries all = {.first = PS_OVERFLOW}, got = details->deliveries[i];
        for (int64_t j = 0; j < shop->types[i].jobs; j++) {
            ps_time end = h->ends[shop->types[i].first_job + j];
            all = (ps_deliveries){ps_min(all.first, end), ps_max(all.last, end), all.sum + end,
                                  j + 1};
        }
        REQUIRE(all.first == got.first && all.last == got.last && all.sum == got.sum);
    }
}

/* The details come from a run without a sink, which may count whole rounds. */
static void check_details(const ps_experiment *e, const char *algorithm,
                          ps_schedule_options options)
{
    const ps_shop *shop = &e->result.shop;
    history h = make_history(e, algorithm, options);
    ps_details details;
    MUST(ps_details_init(&details, shop, true, &h.recording.arena, &context));
    details.snapshot_room = 8;
    options.details = &details;
    options.algorithm = ps_menu_find(&ps_algorithms, algorithm);
    MUST(ps_schedule(shop, &options, &h.recording.outcome, &context));
    check_deliveries(&h, shop, &details);
    for (uint32_t m = 0; m < shop->machine_count; m++) {
        int64_t longest = 0;
        for (size_t t = 0; t < h.ticks; t++)
            longest = ps_max(longest, h.cells[m * h.ticks + t].queue);
        REQUIRE(longest == details.max_queues[m]);
    }
    REQUIRE(details.snapshot_count > 0);
    for (const ps_snapshot *s = details.snapshots; s < details.snapshots + details.snapshot_count;
         s++) {
        REQUIRE(s->time < (ps_time)h.ticks && s->delivered == ended_by(&h, shop, s->time));
        for (uint32_t m = 0; m < shop->machine_count; m++)
            REQUIRE(s->queues[m] == h.cells[m * h.ticks + (size_t)s->time].queue);
    }
    ps_arena_free(&h.recording.arena);
}

TEST(details_are_those_of_the_hops)
{
    for_each_trial(200, check_details);
}
