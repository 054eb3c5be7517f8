/* Every statistic of every algorithm, against a recount from its hops. */
#include "tests.h"

#include "schedule/engine.h"

/* A machine at one tick, from the times at which each job came and went. */
typedef struct {
    int64_t waiting, queue, busy;
} cell;

typedef struct {
    recording recording;
    size_t ticks;
    cell *cells;   /* by machine, then tick */
    ps_time *ends; /* by job */
} history;

static history make_history(const ps_routing_problem *e, const char *algorithm,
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
        const ps_job_type *type = &shop->types[hop->type];
        ps_timing timing = ps_job_timing(shop, hop->type, hop->stage, hop->job - type->first_job);
        if (hop->stage == 0)
            h.ends[hop->job] = ps_engine_release(&(ps_engine){.shop = shop, .options = &options},
                                                 hop->type, hop->job - type->first_job);
        REQUIRE(hop->start >= h.ends[hop->job]);
        cell *changes = &h.cells[hop->machine * h.ticks];
        changes[h.ends[hop->job]].waiting++;
        changes[h.ends[hop->job]].queue += hop->stage > 0;
        changes[hop->start].waiting--;
        changes[hop->start].queue -= hop->stage > 0;
        changes[hop->start].busy++;
        changes[hop->start + timing.service].busy--;
        h.ends[hop->job] = hop->start + timing.service + timing.delay;
    }
    for (cell *c = h.cells + 1; c < h.cells + h.ticks * shop->machine_count; c++)
        *c = (cell){c->waiting + c[-1].waiting, c->queue + c[-1].queue, c->busy + c[-1].busy};
    return h;
}

static void check_queues(const ps_routing_problem *e, const char *algorithm,
                         ps_schedule_options options)
{
    history h = make_history(e, algorithm, options);
    bool greedy = !ps_is_keyword(algorithm, "syncpaper|syncproportional|randomdelay|refine|"
                                            "safetystock|shmoys|shiftingbottleneck|exact") &&
                  options.round <= 1;
    int64_t longest = 0;
    for (const cell *c = h.cells; c < h.cells + h.ticks * e->result.shop.machine_count; c++) {
        longest = ps_max(longest, c->queue);
        REQUIRE(!greedy || c->busy || c->waiting == 0);
    }
    REQUIRE(longest == h.recording.outcome.max_queue);
    ps_arena_free(&h.recording.arena);
}

TEST(greedy_algorithms_never_idle_and_count_queues)
{
    for_each_trial(400, check_queues);
    for_each_shop_trial(200, check_queues);
}

static int64_t ended_by(const history *h, const ps_shop *shop, ps_time time)
{
    int64_t jobs = 0;
    for (int64_t j = 0; j < shop->jobs; j++)
        jobs += h->ends[j] <= time;
    return jobs;
}

static int64_t longest_queue(const history *h, uint32_t machine)
{
    int64_t longest = 0;
    for (size_t t = 0; t < h->ticks; t++)
        longest = ps_max(longest, h->cells[machine * h->ticks + t].queue);
    return longest;
}

static bool is_within(ps_wide a, ps_wide b, ps_wide error)
{
    return a - b <= error && b - a <= error;
}

/* Where the outcome states no error, all must be exact. */
static void check_deliveries(const history *h, const ps_shop *shop, const ps_details *details)
{
    const ps_outcome *outcome = &h->recording.outcome;
    ps_time error = outcome->delivery_error;
    ps_wide sum = 0;
    for (int64_t j = 0; j < shop->jobs; j++)
        sum += h->ends[j];
    REQUIRE(is_within(sum, outcome->delivery_sum, (ps_wide)error * shop->jobs));
    REQUIRE(ended_by(h, shop, outcome->makespan) == shop->jobs &&
            ended_by(h, shop, outcome->makespan - 1) < shop->jobs);
    for (size_t i = 0; i < PS_PERCENTILES; i++) {
        ps_time time = outcome->percentiles[i];
        REQUIRE(100 * ended_by(h, shop, time + error) >= ps_percents[i] * shop->jobs);
        REQUIRE(100 * ended_by(h, shop, time - error - 1) < ps_percents[i] * shop->jobs);
    }
    for (size_t i = 0; i < shop->type_count; i++) {
        ps_deliveries all = {.first = PS_OVERFLOW}, got = details->deliveries[i];
        for (int64_t j = 0; j < shop->types[i].jobs; j++) {
            ps_time end = h->ends[shop->types[i].first_job + j];
            all = (ps_deliveries){ps_min(all.first, end), ps_max(all.last, end), all.sum + end,
                                  j + 1};
        }
        REQUIRE(all.first == got.first && all.last == got.last && all.jobs == got.jobs);

        /* A path's mean is off by less than the time between two of its jobs, plus a service. */
        const ps_job_type *type = &shop->types[i];
        ps_time service = ps_stage_timing(shop, type, type->stages - 1).service;
        REQUIRE(is_within(all.sum, got.sum,
                          error > 0 ? (outcome->makespan + all.jobs * service) / 2 : 0));
    }
}

/* The details come from a run without a sink, which may count whole rounds. */
static void check_details(const ps_routing_problem *e, const char *algorithm,
                          ps_schedule_options options)
{
    const ps_shop *shop = &e->result.shop;
    history h = make_history(e, algorithm, options);
    ps_details details;
    MUST(ps_details_init(&details, shop, true, &h.recording.arena, &context));
    details.snapshot_room = 8;
    options.details = &details;
    options.algorithm = ps_menu_find(&ps_algorithms, algorithm);
    MUST(ps_run_algorithm(shop, &options, &h.recording.outcome, &context));
    REQUIRE(h.recording.outcome.delivery_error == 0);
    check_deliveries(&h, shop, &details);
    for (uint32_t m = 0; m < shop->machine_count; m++)
        REQUIRE(longest_queue(&h, m) == details.max_queues[m]);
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
    for_each_trial(400, check_details);
    for_each_shop_trial(200, check_details);
}

/* False if the batch was too small for steady flow. */
static bool check_steady_flow(const ps_routing_problem *e)
{
    const ps_shop *shop = &e->result.shop;
    ps_schedule_options options = {.algorithm = ps_menu_find(&ps_algorithms, "sync"),
                                   .many_hops = 1};
    history h = make_history(e, "sync", options);
    ps_outcome emitted = h.recording.outcome, *outcome = &h.recording.outcome;
    REQUIRE(check_recording(e, 0, &h.recording).makespan == emitted.makespan);
    REQUIRE(emitted.makespan <= emitted.guarantee);

    ps_details details;
    MUST(ps_details_init(&details, shop, true, &h.recording.arena, &context));
    options.details = &details;
    MUST(ps_run_algorithm(shop, &options, outcome, &context));
    REQUIRE(same_outcome(outcome, &emitted));
    check_deliveries(&h, shop, &details);
    for (uint32_t m = 0; m < shop->machine_count; m++)
        REQUIRE(longest_queue(&h, m) <= details.max_queues[m] &&
                details.max_queues[m] <= outcome->max_queue);
    for (const ps_snapshot *s = details.snapshots; s < details.snapshots + details.snapshot_count;
         s++)
        REQUIRE(
            is_within(s->delivered, ended_by(&h, shop, s->time), 2 * (ps_wide)shop->type_count));
    ps_arena_free(&h.recording.arena);
    return emitted.delivery_error > 0;
}

TEST(steady_flow_is_valid_and_its_estimates_hold)
{
    const instance_shape shapes[] = {
        {6, 6, 1000, 0, 0, 0},  {12, 25, 1500, 0, 0, 30}, {6, 6, 2000, 4, 0, 30},
        {8, 10, 2000, 3, 9, 0}, {5, 4, 3000, 1, 40, 50},  {6, 8, 1500, 12, 20, 100},
    };
    enum { INSTANCES = 600 };
    int flows = 0;
    for (uint64_t seed = 0; seed < INSTANCES; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        make_instance(seed, shapes[seed % PS_COUNT_OF(shapes)], &e, &settings);
        settings.routing.method =
            ps_menu_find(&ps_routings, seed / PS_COUNT_OF(shapes) % 2 ? "lp" : "ecmp");
        MUST(route(&e, &settings));
        flows += check_steady_flow(&e);
        ps_routing_problem_type.free(&e);
    }
    REQUIRE(flows > INSTANCES * 3 / 4);
}
