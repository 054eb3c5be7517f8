/* Finite buffers and releases, against the integer program, the checker and the hops themselves. */
#include "tests.h"

#include "problem/arrivals.h"
#include "schedule/latency.h"

#include <math.h>
#include <stdlib.h>

/* Splits each demand into two rows with releases up to `latest`. */
static void add_releases(ps_routing_problem *e, const ps_settings *settings, uint32_t latest)
{
    ps_random random = {(uint64_t)settings->seed};
    for (size_t i = 0; i < 2 * e->base.demands.count; i++) {
        ps_timed_demand row = {e->base.demands.items[i / 2], ps_random_below(&random, latest + 1),
                               NAN};
        row.demand.packets = (row.demand.packets + (int64_t)i % 2) / 2;
        REQUIRE(row.demand.packets == 0 || PS_PUSH(&e->arena, e->base.timed, row));
    }
    e->traffic = e->base;
    MUST(ps_make_releases(e, settings, &context));
}

static void schedule(ps_routing_problem *e, const ps_settings *settings, recording *r)
{
    ps_sink sink = sink_into(r);
    MUST(ps_schedule_paths(e, settings, (ps_schedule_request){&sink, .details = true}, &context));
}

/* On each link of a path, its packets start in the order in which they left their source. */
static void check_order(const ps_shop *shop, const recording *r)
{
    ps_arena arena = {0};
    int64_t *places, *started; /* by job; by type and stage */
    size_t stages = 0;
    for (size_t i = 0; i < shop->type_count; i++)
        stages = shop->types[i].stages > stages ? shop->types[i].stages : stages;
    REQUIRE(PS_NEW(&arena, places, (size_t)shop->jobs));
    REQUIRE(PS_NEW(&arena, started, shop->type_count * stages));
    for (const ps_hop *hop = r->hops.items; hop < r->hops.items + r->hops.count; hop++) {
        int64_t place = started[hop->type * stages + hop->stage]++;
        REQUIRE(hop->stage == 0 || places[hop->job] == place);
        places[hop->job] = place;
    }
    ps_arena_free(&arena);
}

/* The schedule passes the checker, which finds the same figures, and the proof holds. */
static void check_schedule(const ps_routing_problem *e, const ps_settings *settings,
                           const recording *r)
{
    const ps_result *result = &e->result;
    uint32_t max_hops = (uint32_t)settings->routing.max_hops;
    int64_t buffer =
        settings->routing.buffer == PS_UNLIMITED ? INT32_MAX : settings->routing.buffer;
    ps_instance instance = instance_of(e, max_hops);
    ps_findings found;
    ps_time bound;
    instance.buffer = &buffer;
    MUST(check_against(e, instance, r, &found));
    REQUIRE(found.makespan == result->outcome.makespan && found.hops == result->shop.operations);
    REQUIRE(found.max_queue == result->outcome.max_queue);
    REQUIRE(found.mean_delivery == ps_mean_delivery(result));
    double latency = (double)result->outcome.latency.sum / (double)ps_max(1, result->shop.jobs);
    REQUIRE(!e->releases || fabs(found.mean_latency - latency) <= 1e-9 * latency);
    MUST(ps_verify_routes(&e->routes, &instance, &found, &context));
    if (e->releases)
        check_order(&result->shop, r);
    MUST(verify_proof(e, max_hops, 0, &bound));
    REQUIRE(bound == result->bounds.lower_bound && bound <= result->outcome.makespan);
}

TEST(buffers_and_releases_bracket_the_optimum)
{
    static const instance_shape shapes[] = {{7, 9, 3, 0, 0, 0},
                                            {7, 9, 3, 0, 0, 60},
                                            {5, 5, 3, 1, 2, 0},
                                            {5, 3, 3, 2, 1, 30},
                                            {8, 10, 2, 0, 0, 100}};
    static const int64_t buffers[] = {0, 1, PS_UNLIMITED};
    int runs = 1500, optimal = 0, planned = 0, proven = 0, unlimited = 0, dearer = 0;
    for (uint32_t seed = 0; seed < (uint32_t)runs; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        recording r = {0};
        make_instance(seed, shapes[seed % PS_COUNT_OF(shapes)], &e, &settings);
        if (seed % 13 < 4)
            forbid_relaying(&e);
        int64_t buffer = settings.routing.buffer = buffers[seed % PS_COUNT_OF(buffers)];
        uint32_t max_hops = seed % 7 == 0 ? tightest_limit(&e, settings) : 0;
        settings.routing.max_hops = max_hops;
        settings.routing.improve = true;
        settings.effort = 0.003;
        settings.seed = seed;
        if (buffer == PS_UNLIMITED || seed % 2 == 0)
            add_releases(&e, &settings, 6);
        MUST(route(&e, &settings));
        schedule(&e, &settings, &r);
        check_schedule(&e, &settings, &r);

        ps_time makespan = e.result.outcome.makespan, bound = e.result.bounds.lower_bound, ignored;
        REQUIRE(!can_end_by(&e, max_hops, PS_UNLIMITED, bound - 1));
        REQUIRE(verify_proof(&e, max_hops, makespan, &ignored) == PS_VIOLATION);
        bool is_optimal = makespan == bound || !can_end_by(&e, max_hops, buffer, makespan - 1);
        optimal += is_optimal;
        planned += e.is_planned;
        unlimited += buffer == PS_UNLIMITED;
        proven += buffer == PS_UNLIMITED && makespan == bound;
        dearer +=
            is_optimal && makespan > bound && can_end_by(&e, max_hops, PS_UNLIMITED, makespan - 1);
        ps_arena_free(&r.arena);
        ps_routing_problem_type.free(&e);
    }
    REQUIRE(100 * optimal >= 99 * runs && 100 * proven >= 99 * unlimited);
    REQUIRE(planned >= 100 && dearer >= 3); /* the test reaches each part */
}

/* The last two shapes have times that no short slot divides. */
TEST(timetables_fit_and_their_statistics_are_those_of_the_hops)
{
    static const instance_shape shapes[] = {{12, 16, 4, 0, 0, 0},
                                            {9, 10, 3, 0, 0, 40},
                                            {8, 8, 3, 3, 40, 20},
                                            {8, 8, 3, 60, 700, 0},
                                            {7, 6, 3, 100000, 90000, 30}};
    int periodic = 0, waiting = 0;
    for (uint32_t seed = 0; seed < 240; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        recording r = {0};
        make_instance(seed, shapes[seed % PS_COUNT_OF(shapes)], &e, &settings);
        if (seed % 13 < 4)
            forbid_relaying(&e);
        settings.routing.max_hops = seed % 7 == 0 ? tightest_limit(&e, settings) : 0;
        settings.routing.buffer = seed % 3;
        settings.routing.improve = seed % 4 != 0;
        settings.effort = 0.0005;
        settings.seed = seed;
        bool is_large = seed % 11 == 0;
        MUST(ps_traffic_multiply(&e.base, is_large ? 2003 : 9, &e.traffic, &e.arena, &context));
        e.base = e.traffic;
        if (seed % 11 > 8)
            add_releases(&e, &settings, 100);
        MUST(route(&e, &settings));
        schedule(&e, &settings, &r);
        check_schedule(&e, &settings, &r);
        if (!is_large)
            check_statistics(&e, &r);
        periodic += e.solving.best.schedule->timetable.period > 0;
        waiting += e.is_planned && e.result.outcome.max_queue > 0;
        ps_arena_free(&r.arena);
        ps_routing_problem_type.free(&e);
    }
    REQUIRE(periodic >= 10 && waiting >= 30);
}

/* Each link of the cycle has a full buffer, and leads to the next. The last packet entered one of
 * them at the deadlock's tick. */
static void check_cycle(const ps_routing_problem *e, int64_t buffer, const recording *r)
{
    const ps_deadlock *deadlock = &e->result.outcome.deadlock;
    ps_time last_arrival = 0;
    for (uint32_t i = 0; i < deadlock->length; i++) {
        uint32_t link = deadlock->links[i], next = deadlock->links[(i + 1) % deadlock->length];
        int64_t waiting = 0;
        for (const ps_hop *hop = r->hops.items; hop < r->hops.items + r->hops.count; hop++) {
            const ps_demand *route = &e->routes.demands.items[hop->type];
            waiting -= hop->machine == link && hop->stage > 0;
            if (hop->stage + 1 == route->hops || route->links[hop->stage + 1] != link)
                continue;
            waiting++;
            last_arrival = ps_max(last_arrival, hop->end + e->network.links[hop->machine].delay);
        }
        REQUIRE(waiting == buffer && e->network.links[link].to == e->network.links[next].from);
    }
    REQUIRE(deadlock->length > 1 && last_arrival == deadlock->tick);
    REQUIRE(r->hops.count < (size_t)e->result.shop.operations);
}

TEST(backpressure_delivers_or_shows_a_true_cycle)
{
    static const instance_shape shapes[] = {
        {10, 30, 6, 0, 0, 30}, {8, 20, 5, 4, 6, 30}, {6, 12, 9, 0, 0, 0}};
    static const char *const algorithms[] = {"fifo", "fsa", "random-rank", "farthest-first",
                                             "sync"};
    int stuck = 0, delivered = 0;
    for (uint32_t seed = 0; seed < 900; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        recording r = {0}, unlimited = {0}, ample = {0};
        make_instance(seed, shapes[seed % PS_COUNT_OF(shapes)], &e, &settings);
        const char *name = algorithms[seed % PS_COUNT_OF(algorithms)];
        bool is_planned = seed % PS_COUNT_OF(algorithms) == PS_COUNT_OF(algorithms) - 1;
        settings.schedule.algorithm = ps_menu_find(&ps_algorithms, name);
        settings.routing.buffer = seed % 2 + !is_planned;
        settings.seed = seed;
        if (seed % 7 < 2 || is_planned) {
            settings.traffic.load = PS_FULL_LOAD / 3;
            settings.input.duration = "40";
            MUST(ps_make_releases(&e, &settings, &context));
        } else if (seed % 7 == 2) {
            add_releases(&e, &settings, 20);
        }
        MUST(route(&e, &settings));
        schedule(&e, &settings, &r);
        if (ps_is_deadlocked(&e.result))
            check_cycle(&e, settings.routing.buffer, &r);
        else
            check_schedule(&e, &settings, &r);
        REQUIRE(!is_planned || !ps_is_deadlocked(&e.result));
        stuck += ps_is_deadlocked(&e.result);
        delivered += !ps_is_deadlocked(&e.result);

        /* Buffers that never fill change nothing. */
        record(&e.result.shop, name, (ps_schedule_options){0}, &unlimited);
        record(&e.result.shop, name, (ps_schedule_options){.buffer = &e.result.shop.jobs}, &ample);
        for (size_t i = 0; i < ample.hops.count && !is_planned; i++)
            REQUIRE(ample.hops.items[i].job == unlimited.hops.items[i].job &&
                    ample.hops.items[i].start == unlimited.hops.items[i].start);
        ps_arena_free(&r.arena);
        ps_arena_free(&unlimited.arena);
        ps_arena_free(&ample.arena);
        ps_routing_problem_type.free(&e);
    }
    REQUIRE(stuck >= 50 && delivered >= 300);
}

TEST(latency_percentiles_keep_within_their_error)
{
    enum { PACKETS = 100001 };
    static ps_time all[PACKETS];
    for (uint32_t range = 10; range <= 10000000; range *= 100) {
        ps_random random = {range};
        ps_latency latency = {0};
        ps_latency_meter meter;
        ps_arena arena = {0};
        ps_latency_init(&meter, &(ps_releases){0}, &latency, &arena);
        for (size_t i = 0; i < PACKETS; i++) {
            all[i] = ps_random_below(&random, range);
            REQUIRE(ps_latency_add(&meter, 7, 7 + all[i]));
        }
        ps_latency_finish(&meter);
        qsort(all, PACKETS, sizeof *all, by_value);
        REQUIRE(latency.most == all[PACKETS - 1] && latency.error <= range / 10000);
        REQUIRE((latency.error > 0) == (range > 100000));
        for (size_t i = 0; i < PS_PERCENTILES; i++) {
            ps_time exact = all[(PACKETS * ps_percents[i] + 99) / 100 - 1];
            REQUIRE(exact <= latency.percentiles[i] &&
                    latency.percentiles[i] <= exact + latency.error);
        }
        ps_arena_free(&arena);
    }
}
