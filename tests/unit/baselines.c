/* The baselines and failures, against their definitions. */
#include "tests.h"

#include "schedule/lottery.h"

#include <math.h>

/* What the rule ranks each hop by. A packet's random rank is that of its path's last draw. */
static double *list_ranks(const ps_routing_problem *e, const char *algorithm, uint64_t seed,
                          recording *r)
{
    const ps_shop *shop = &e->result.shop;
    const ps_engine engine = {.shop = shop, .options = &(ps_schedule_options){.seed = seed}};
    double *ranks;
    REQUIRE(PS_NEW(&r->arena, ranks, r->hops.count));
    for (size_t i = 0; i < r->hops.count; i++) {
        const ps_hop *hop = &r->hops.items[i];
        const ps_job_type *type = &shop->types[hop->type];
        for (int64_t job = 0; algorithm[0] == 'r' && job <= hop->job - type->first_job; job++)
            ps_next_draw(&engine, hop->type, job, &ranks[i]);
        for (uint32_t k = hop->stage; algorithm[0] != 'r' && k < type->stages; k++)
            ranks[i] += (algorithm[0] == 'f' ? -1 : 1) *
                        (double)ps_link_time(&e->network.links[type->machines[k]]);
    }
    return ranks;
}

TEST(rules_follow_their_definitions)
{
    static const char *const algorithms[] = {"farthest-first", "nearest-first", "random-rank"};
    for (uint32_t seed = 0; seed < 300; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        make_instance(seed, (instance_shape){7, 12, 15, seed % 2 * 4, 3, 50}, &e, &settings);
        MUST(route(&e, &settings));
        recording r = {0};
        record(&e.result.shop, algorithms[seed % 3], (ps_schedule_options){.seed = seed}, &r);
        const double *ranks = list_ranks(&e, algorithms[seed % 3], seed, &r);
        const ps_hop *hops = r.hops.items;
        ps_time *ready;
        REQUIRE(PS_NEW(&r.arena, ready, (size_t)e.result.shop.jobs));
        for (size_t i = 0; i < r.hops.count; i++) {
            for (size_t earlier = 0; earlier < i; earlier++)
                if (hops[earlier].machine == hops[i].machine &&
                    hops[earlier].start >= ready[hops[i].job])
                    REQUIRE(ranks[earlier] <= ranks[i]);
            ready[hops[i].job] = hops[i].start + ps_link_time(&e.network.links[hops[i].machine]);
        }
        ps_arena_free(&r.arena);
        ps_routing_problem_type.free(&e);
    }
}

/* 1,000 packets have a link to themselves, beside one with 20,000, so they leave almost as they are
 * released. Kolmogorov's distance from an even draw exceeds 1.95 / sqrt(n) once in a thousand. */
TEST(random_delays_are_even)
{
    static const uint32_t links[] = {0, 1};
    ps_job_type types[] = {{.jobs = 1000, .machines = links, .stages = 1},
                           {.jobs = 20000, .machines = links + 1, .stages = 1}};
    ps_shop shop = {.machine_count = 2, .type_count = 2, .types = types};
    ps_arena arena = {0};
    MUST(ps_shop_measure(&shop, &arena, &context));
    for (uint64_t seed = 0; seed < 10; seed++) {
        recording r = {0};
        record(&shop, "random-delay", (ps_schedule_options){.seed = seed}, &r);
        double distance = 0;
        for (const ps_hop *hop = r.hops.items; hop < r.hops.items + r.hops.count; hop++)
            if (hop->type == 0)
                distance =
                    fmax(distance, fabs((double)hop->start / 20000 - (double)hop->job / 1000));
        REQUIRE(distance < 1.95 / sqrt(1000) && distance > 0.3 / sqrt(1000));
        ps_arena_free(&r.arena);
    }
    ps_arena_free(&arena);
}

enum { NODES = 9 };

static void find_distances(const ps_network *network, ps_time distance[NODES][NODES])
{
    for (int a = 0; a < NODES; a++)
        for (int b = 0; b < NODES; b++)
            distance[a][b] = a == b ? 0 : 1000;
    for (int round = 0; round < NODES; round++)
        for (const ps_link *l = network->links; l < network->links + network->link_count; l++)
            for (int b = 0; b < NODES; b++)
                distance[l->from][b] =
                    ps_min(distance[l->from][b], ps_link_time(l) + distance[l->to][b]);
}

/* Of the packets for one destination, or of one pair's, the quickest links from a node get the same
 * to within one; and the other links get none. */
static void check_split(const ps_routing_problem *e, uint32_t source, uint32_t destination)
{
    const ps_network *network = &e->network;
    ps_time distance[NODES][NODES];
    int64_t carried[4 * NODES] = {0};
    find_distances(network, distance);
    for (size_t i = 0; i < e->routes.demands.count; i++) {
        const ps_demand *route = &e->routes.demands.items[i];
        if (route->destination == destination && (source == PS_NONE || route->source == source))
            for (uint32_t k = 0; k < route->hops; k++)
                carried[route->links[k]] += route->packets;
    }
    bool quickest[4 * NODES];
    for (uint32_t a = 0; a < network->link_count; a++) {
        const ps_link *l = &network->links[a];
        quickest[a] =
            ps_link_time(l) + distance[l->to][destination] == distance[l->from][destination];
        REQUIRE(quickest[a] || carried[a] == 0);
        for (uint32_t b = 0; b < a; b++)
            if (quickest[a] && quickest[b] && network->links[b].from == l->from)
                REQUIRE(carried[a] - carried[b] <= 1 && carried[b] - carried[a] <= 1);
    }
}

TEST(ecmp_splits_evenly_at_each_node)
{
    for (uint32_t seed = 0; seed < 400; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        make_instance(seed, (instance_shape){NODES, 40, seed % 2 ? 1 : 1000, seed % 3, 1, 0}, &e,
                      &settings);
        settings.routing.method = ps_menu_find(&ps_routings, "ecmp");
        settings.routing.no_bound = true;
        MUST(route(&e, &settings));
        for (size_t i = 0; i < e.traffic.demands.count; i++) {
            check_split(&e, e.traffic.demands.items[i].source,
                        e.traffic.demands.items[i].destination);
            check_split(&e, PS_NONE, e.traffic.demands.items[i].destination);
        }
        ps_routing_problem_type.free(&e);
    }
}

TEST(baselines_keep_to_simple_paths_within_the_hop_limit)
{
    int routed = 0;
    for (uint32_t seed = 0; seed < 600; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        make_instance(seed, (instance_shape){NODES, 6, 30, seed % 3 * 3, 3, 20}, &e, &settings);
        if (seed % 13 < 4)
            forbid_relaying(&e);
        settings.routing.method = ps_menu_find(&ps_routings, seed % 2 ? "ecmp" : "valiant");
        settings.routing.max_hops = seed % 5 == 0 ? 0 : 2 + seed % 5;
        routed += route(&e, &settings) == PS_OK;
        for (size_t i = 0; i < e.routes.demands.count; i++) {
            const ps_demand *route = &e.routes.demands.items[i];
            uint32_t at = route->source, seen = 1U << at;
            for (uint32_t k = 0; k < route->hops; k++) {
                const ps_link *link = &e.network.links[route->links[k]];
                REQUIRE(link->from == at && !(seen & 1U << link->to));
                REQUIRE(k == 0 || ps_relays(&e.network, at));
                seen |= 1U << (at = link->to);
            }
            REQUIRE(at == route->destination &&
                    (settings.routing.max_hops == 0 || route->hops <= settings.routing.max_hops));
        }
        ps_routing_problem_type.free(&e);
    }
    REQUIRE(routed > 300);
}

TEST(a_failure_equals_a_network_without_the_links)
{
    int routed = 0;
    for (uint32_t seed = 0; seed < 400; seed++) {
        ps_routing_problem failed, cut;
        ps_settings settings;
        instance_shape shape = {8, 8, 30, seed % 2 * 4, 3, 0};
        make_instance(seed, shape, &failed, &settings);
        make_instance(seed, shape, &cut, &settings);
        ps_link link = cut.network.links[seed % cut.network.link_count];
        ps_neighbours pair = {link.from, link.to};
        uint32_t kept = 0;
        for (uint32_t e = 0; e < cut.network.link_count; e++)
            if (!ps_link_joins(&cut.network.links[e], pair))
                cut.network.links[kept++] = cut.network.links[e];
        cut.network.link_count = kept;
        MUST(ps_network_connect(&cut.network, &cut.arena, &context));
        MUST(ps_fail_links(&failed.network, pair, &failed.arena, &context));

        settings.routing.method =
            (const ps_routing *)ps_menu_row(&ps_routings, seed / 2 % ps_routings.count);
        if (!ps_routing_is_general(settings.routing.method))
            settings.routing.method = ps_routings.rows;
        settings.routing.max_hops = seed % 3 == 0 ? 5 : 0;
        ps_status status = route(&cut, &settings);
        REQUIRE(status == route(&failed, &settings));
        REQUIRE(fabs(failed.result.bounds.lp_lower - cut.result.bounds.lp_lower) <=
                2e-6 * cut.result.bounds.lp_lower);
        for (uint32_t e = 0; e < failed.network.link_count && status == PS_OK; e++)
            REQUIRE(!failed.network.links[e].failed || failed.result.shop.work[e] == 0);
        routed += status == PS_OK;
        ps_routing_problem_type.free(&failed);
        ps_routing_problem_type.free(&cut);
    }
    REQUIRE(routed > 100);
}
