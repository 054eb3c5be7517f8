/* Trains, multiplexing, stretching and the flow over time, against the checker and against
 * statistics that are worked out from the hops. */
#include "tests.h"

#include "search/multiplex.h"

#include <stdlib.h>
#include <string.h>

static void make_batch(uint32_t seed, instance_shape shape, int64_t factor, ps_routing_problem *e,
                       ps_settings *settings)
{
    make_instance(seed, shape, e, settings);
    if (seed % 13 < 4)
        forbid_relaying(e);
    settings->routing.max_hops = seed % 7 == 0 ? tightest_limit(e, *settings) : 0;
    MUST(ps_traffic_multiply(&e->base, factor, &e->traffic, &e->arena, &context));
    e->base = e->traffic;
    MUST(route(e, settings));
}

/* The hops from some time on are the same without those before them. */
static void check_window(const ps_schedule *s, const recording *whole)
{
    recording part = {0};
    ps_sink sink = sink_into(&part);
    ps_time first = whole->outcome.makespan / 3;
    MUST(ps_replay(s, (ps_replay_options){&sink, .sink_first = first}, &part.outcome, &context));
    REQUIRE(same_outcome(&part.outcome, &whole->outcome));
    for (size_t n = 1; n <= whole->hops.count; n++) {
        const ps_hop *hop = &whole->hops.items[whole->hops.count - n];
        if (hop->start < first)
            break;
        REQUIRE(n <= part.hops.count);
        const ps_hop *again = &part.hops.items[part.hops.count - n];
        REQUIRE(hop->start == again->start && hop->machine == again->machine &&
                hop->job == again->job);
    }
    ps_arena_free(&part.arena);
}

/* Makes the schedule the problem's, and checks its hops and statistics. */
static void check_replay(ps_routing_problem *e, const ps_settings *settings, const ps_schedule *s)
{
    enum { MOST_COUNTED_HOPS = 3000 };
    recording r = {0};
    ps_sink sink = sink_into(&r);
    ps_findings found;
    e->routes = s->routes;
    e->result.shop = s->shop;
    MUST(ps_details_init(&e->result.details, &s->shop, false, &e->arena, &context));
    MUST(ps_replay(s, (ps_replay_options){&sink, .details = &e->result.details}, &r.outcome,
                   &context));
    e->result.outcome = r.outcome;
    MUST(check_against(e, ps_instance_of(e, settings), &r, &found));
    REQUIRE(found.makespan == r.outcome.makespan && found.hops == s->shop.operations);
    REQUIRE(found.mean_delivery == ps_mean_delivery(&e->result));
    REQUIRE(!found.has_buffer || found.max_queue == r.outcome.max_queue);
    if (r.hops.count <= MOST_COUNTED_HOPS)
        check_statistics(e, &r);
    check_window(s, &r);
    ps_arena_free(&r.arena);
}

static ps_schedule *new_schedule(void)
{
    ps_schedule *s = calloc(1, sizeof *s);
    REQUIRE(s);
    return s;
}

static const instance_shape shapes[] = {{10, 12, 4, 0, 0, 0},
                                        {8, 8, 3, 4, 40, 20},
                                        {8, 8, 3, 60, 700, 0},
                                        {7, 6, 3, 100000, 900000, 30}};

TEST(trains_are_valid_and_their_statistics_are_those_of_the_hops)
{
    int long_trains = 0;
    for (uint32_t seed = 0; seed < 200; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        ps_group trivial;
        int64_t work;
        make_batch(seed, shapes[seed % PS_COUNT_OF(shapes)], 17, &e, &settings);
        ps_instance instance = ps_instance_of(&e, &settings);
        ps_schedule *s = new_schedule();
        MUST(ps_make_trivial_group(&e.network, &trivial, &e.arena, &context));
        MUST(ps_schedule_by_policy(s, &instance, &e.routes, ps_plain_sync(0), &context));
        ps_budget budget = {2000 * (int64_t)(seed % 50), .deadline = ps_seconds() + 1e9};
        MUST(ps_limit_sync(s, &instance, &trivial, budget, &work, &context));
        check_replay(&e, &settings, s);
        long_trains += ps_has_trains(&s->timetable);
        ps_schedule_free(s);
        ps_routing_problem_type.free(&e);
    }
    REQUIRE(long_trains >= 100);
}

TEST(multiplexing_keeps_to_the_buffers)
{
    int repeating = 0, waiting = 0;
    for (uint32_t seed = 0; seed < 300; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        int64_t work;
        make_batch(seed, shapes[seed % PS_COUNT_OF(shapes)], seed % 5 == 0 ? 300 : 23, &e,
                   &settings);
        settings.routing.buffer = 1 + seed % 3;
        ps_instance instance = ps_instance_of(&e, &settings);
        ps_schedule *s = new_schedule();
        ps_multiplexing options = {&e.network,
                                   &e.routes,
                                   &e.result.shop,
                                   .may_reroute = !e.some_fixed,
                                   settings.routing.buffer,
                                   .legs = 1 + e.result.shop.operations / (1 + seed % 11),
                                   e.result.shop.lower_bound,
                                   .work = 1000000,
                                   .deadline = ps_seconds() + 1e9};
        MUST(ps_multiplex(&options, &s->timetable, &work, &context));
        MUST(ps_schedule_by_timetable(s, &instance, &context));
        check_replay(&e, &settings, s);
        repeating += (int64_t)s->timetable.trips.trips.count < s->shop.jobs / 2;
        waiting += e.result.outcome.max_queue == settings.routing.buffer;
        ps_schedule_free(s);
        ps_routing_problem_type.free(&e);
    }
    REQUIRE(repeating >= 100 && waiting >= 100);
}

static void improve(ps_routing_problem *e, ps_settings *settings, double effort)
{
    settings->routing.improve = true;
    settings->effort = effort;
    MUST(ps_schedule_paths(e, settings, (ps_schedule_request){0}, &context));
}

static void check_solution(ps_routing_problem *e, const ps_settings *settings)
{
    ps_time bound;
    check_replay(e, settings, e->solving.best.schedule);
    MUST(verify_proof(e, (uint32_t)settings->routing.max_hops, 0, &bound));
    REQUIRE(bound == e->result.bounds.lower_bound);
}

TEST(a_stretched_batch_is_valid)
{
    int stretched = 0;
    for (uint32_t seed = 0; seed < 150; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        make_batch(seed, (instance_shape){12, 10, 2, 0, 0, 0}, 100 + seed, &e, &settings);
        settings.schedule.algorithm = ps_menu_find(&ps_algorithms, "fifo"); /* it leaves a gap */
        improve(&e, &settings, 0.005);
        check_solution(&e, &settings);
        stretched += strcmp(e.solving.best.schedule_by, "stretch") == 0;
        ps_routing_problem_type.free(&e);
    }
    REQUIRE(stretched >= 30);
}

/* Delays are about as long as the batch. The bound for part of the traffic is a bound for all of
 * it, so the one for all must not be lower by more than the method's gap of 1%. */
TEST(the_flow_over_time_is_tight_and_its_bound_grows_with_the_traffic)
{
    int runs = 60, by_fluid = 0, proven_by_fluid = 0, tight = 0;
    for (uint32_t seed = 0; seed < (uint32_t)runs; seed++) {
        ps_routing_problem e, part;
        ps_settings settings;
        instance_shape shape = {9, 14, 5, 4, 900, seed % 4 == 0 ? 30 : 0};
        make_batch(seed, shape, 70, &part, &settings);
        part.base.demands.count = part.traffic.demands.count = (part.base.demands.count + 1) / 2;
        ps_lp_free(part.lp);
        MUST(route(&part, &settings));
        improve(&part, &settings, 0.02);
        make_batch(seed, shape, 70, &e, &settings);
        improve(&e, &settings, 0.02);
        check_solution(&e, &settings);
        ps_time bound = e.result.bounds.lower_bound;
        REQUIRE(100 * part.result.bounds.lower_bound <= 101 * bound);
        tight += 100 * e.result.outcome.makespan <= 101 * bound;
        by_fluid += strcmp(e.solving.best.schedule_by, "fluid") == 0;
        proven_by_fluid += strcmp(e.result.bounds.found_by, "fluid") == 0;
        ps_routing_problem_type.free(&e);
        ps_routing_problem_type.free(&part);
    }
    REQUIRE(10 * tight >= 9 * runs && by_fluid >= 10 && proven_by_fluid >= 5);
}
