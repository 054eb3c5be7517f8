/* The search, its proofs and lp-cd, against the integer program, the checker and exhaustion. */
#include "tests.h"

static ps_time makespan_of_sync(ps_routing_problem *e, ps_settings settings, const char *routing)
{
    settings.routing.method = ps_menu_find(&ps_routings, routing);
    MUST(ps_choose_paths(e, &settings, &context));
    MUST(ps_schedule_paths(e, &settings, (ps_schedule_request){0}, &context));
    return e->result.outcome.makespan;
}

/* Runs the search, and checks all that holds without knowing the optimum. */
static void search(ps_routing_problem *e, ps_settings settings)
{
    uint32_t max_hops = (uint32_t)settings.routing.max_hops;
    MUST(route(e, &settings));
    ps_time baseline =
        ps_min(makespan_of_sync(e, settings, "shortest"), makespan_of_sync(e, settings, "ecmp"));
    ps_time unimproved = makespan_of_sync(e, settings, "lp");

    recording r = {0};
    ps_sink sink = sink_into(&r);
    settings.routing.improve = true;
    MUST(ps_schedule_paths(e, &settings, (ps_schedule_request){.sink = &sink}, &context));
    const ps_result *result = &e->result;
    ps_findings found = check_recording(e, max_hops, &r);
    REQUIRE(found.makespan == result->outcome.makespan && found.hops == result->shop.operations);
    REQUIRE(found.congestion == result->shop.congestion && found.dilation == result->shop.dilation);
    REQUIRE(found.mean_delivery == ps_mean_delivery(result));
    REQUIRE(found.makespan <= ps_min(baseline, unimproved));
    REQUIRE(e->solving.unimproved.makespan == unimproved);
    REQUIRE(ps_is_improved(e) == (found.makespan < unimproved));
    MUST(ps_verify_routes(&e->routes,
                          &(ps_instance){&e->network, &e->traffic, .max_hops = max_hops}, &found,
                          &context));
    ps_arena_free(&r.arena);

    ps_time bound;
    MUST(verify_proof(e, max_hops, 0, &bound));
    REQUIRE(bound == result->bounds.lower_bound);
    REQUIRE(verify_proof(e, max_hops, result->outcome.makespan, &bound) == PS_VIOLATION);
}

TEST(search_and_its_proof_bracket_the_optimum)
{
    static const instance_shape shapes[] = {{8, 12, 4, 0, 0, 0},
                                            {8, 12, 4, 0, 0, 40},
                                            {6, 8, 3, 1, 3, 0},
                                            {5, 4, 3, 2, 2, 30},
                                            {8, 14, 2, 0, 0, 100}};
    int runs = 1500, optimal = 0, proven = 0, improved = 0, raised = 0, limited = 0;
    for (uint32_t seed = 0; seed < (uint32_t)runs; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        make_instance(seed, shapes[seed % PS_COUNT_OF(shapes)], &e, &settings);
        if (seed % 13 < 4)
            forbid_relaying(&e);
        uint32_t max_hops = seed % 3 == 0 ? tightest_limit(&e, settings) : 0;
        settings.routing.max_hops = max_hops;
        settings.effort = 0.005;
        search(&e, settings);
        const ps_bounds *bounds = &e.result.bounds;
        ps_time makespan = e.result.outcome.makespan, optimum = makespan, bound;
        while (can_end_by(&e, max_hops, PS_UNLIMITED, optimum - 1))
            optimum--;
        REQUIRE(bounds->lower_bound <= optimum);
        REQUIRE(verify_proof(&e, max_hops, optimum, &bound) == PS_VIOLATION);
        optimal += makespan == optimum;
        proven += makespan == bounds->lower_bound;
        improved += ps_is_improved(&e);
        raised += bounds->lower_bound > bounds->certified_bound;
        limited += max_hops > 0 && can_end_by(&e, 0, PS_UNLIMITED, optimum - 1);
        ps_routing_problem_type.free(&e);
    }
    REQUIRE(100 * optimal >= 99 * runs && 100 * proven >= 97 * runs);
    REQUIRE(improved >= 50 && raised >= 50 && limited >= 3); /* the test reaches each part */
}

/* The last two shapes have too many ticks to expand. */
TEST(search_keeps_its_promises_on_larger_instances)
{
    static const instance_shape shapes[] = {{20, 40, 8, 0, 0, 0},
                                            {20, 40, 4, 0, 0, 30},
                                            {12, 20, 6, 5, 9, 20},
                                            {12, 15, 8, 1000000, 5000000, 0},
                                            {10, 15, 8, 1000000, 90000000, 30}};
    int improved[PS_COUNT_OF(shapes)] = {0};
    for (uint32_t seed = 0; seed < 400; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        make_instance(seed, shapes[seed % PS_COUNT_OF(shapes)], &e, &settings);
        if (seed % 13 < 4)
            forbid_relaying(&e);
        settings.routing.max_hops = seed % 3 == 0 ? tightest_limit(&e, settings) : 0;
        settings.effort = 0.003;
        search(&e, settings);
        improved[seed % PS_COUNT_OF(shapes)] += ps_is_improved(&e);
        ps_routing_problem_type.free(&e);
    }
    for (size_t i = 0; i < PS_COUNT_OF(shapes); i++)
        REQUIRE(improved[i] >= 5);
}

/* Every choice of a simple path for each packet. */
typedef struct {
    const ps_routing_problem *e;
    uint32_t max_hops;
    ps_time work[64]; /* by link */
    ps_time least_sum;
} chooser;

/* A packet on its way. */
typedef struct {
    size_t demand;
    int64_t packet;
    uint32_t node, hops, visited; /* the last has a bit for each node */
    ps_time time;
} walker;

static walker start_of(const chooser *c, size_t demand, int64_t packet)
{
    uint32_t source = c->e->traffic.demands.items[demand].source;
    return (walker){demand, packet, source, .visited = 1U << source};
}

/* NOLINTNEXTLINE(misc-no-recursion): it is as deep as all paths are long */
static void choose(chooser *c, walker w, ps_time congestion, ps_time dilation)
{
    const ps_network *network = &c->e->network;
    const ps_demand *demand = &c->e->traffic.demands.items[w.demand];
    if (congestion + dilation >= c->least_sum)
        return;
    if (w.node == demand->destination) {
        if (w.packet + 1 < demand->packets)
            choose(c, start_of(c, w.demand, w.packet + 1), congestion, dilation);
        else if (w.demand + 1 < c->e->traffic.demands.count)
            choose(c, start_of(c, w.demand + 1, 0), congestion, dilation);
        else
            c->least_sum = congestion + dilation;
        return;
    }
    for (uint32_t l = 0; l < network->link_count && (c->max_hops == 0 || w.hops < c->max_hops);
         l++) {
        const ps_link *link = &network->links[l];
        if (link->from != w.node || w.visited >> link->to & 1 ||
            (demand->links && demand->links[w.hops] != l))
            continue;
        walker next = {w.demand,
                       w.packet,
                       link->to,
                       w.hops + 1,
                       w.visited | 1U << link->to,
                       w.time + ps_link_time(link)};
        c->work[l] += link->service;
        choose(c, next, ps_max(congestion, c->work[l]), ps_max(dilation, next.time));
        c->work[l] -= link->service;
    }
}

TEST(lp_cd_agrees_with_exhaustion)
{
    int runs = 0, least = 0, tight = 0, gains = 0;
    for (uint32_t seed = 0; seed < 600; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        make_instance(seed, (instance_shape){7, 3, 3, seed % 2 * 3, 6, seed % 5 == 0 ? 40 : 0}, &e,
                      &settings);
        settings.routing.max_hops = seed % 3 == 0 ? 3 : 0;
        chooser c = {&e, (uint32_t)settings.routing.max_hops, .least_sum = PS_OVERFLOW};
        choose(&c, start_of(&c, 0, 0), 0, 0);
        ps_status status = route(&e, &settings);
        REQUIRE(status == (c.least_sum < PS_OVERFLOW ? PS_OK : PS_BAD_INPUT));
        if (status == PS_OK) {
            ps_time sum_of_lp = e.result.shop.congestion + e.result.shop.dilation;
            settings.routing.method = ps_menu_find(&ps_routings, "lp-cd");
            MUST(ps_choose_paths(&e, &settings, &context));
            ps_time sum = e.result.shop.congestion + e.result.shop.dilation;
            ps_time bound = e.result.bounds.cd_lower_bound;
            REQUIRE(bound <= c.least_sum && c.least_sum <= sum && sum <= sum_of_lp);
            runs++;
            least += sum == c.least_sum;
            tight += bound == c.least_sum;
            gains += sum < sum_of_lp;
        }
        ps_routing_problem_type.free(&e);
    }
    REQUIRE(100 * least >= 99 * runs && 100 * tight >= 95 * runs && gains >= 50);
}
