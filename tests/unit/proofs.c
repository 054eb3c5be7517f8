/* verify --proof, which works on stretches, against a plain search that visits every tick. */
#include "tests.h"

#include "verify/verify.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_NODES = 6, MOST_LINKS = 4 * MOST_NODES, MOST_TICKS = 90 };

/* It makes the sum of the lengths so large that a cost which is off by 1 changes the verdict. */
static const int64_t BALLAST = 1000000000;

typedef struct {
    const ps_network *network;
    ps_time horizon;
    int64_t lengths[MOST_LINKS][MOST_TICKS];
    int64_t sum;
} table;

static void add_stretch(table *t, FILE *file, ps_stretch s)
{
    fprintf(file, "%u,%" PRId64 ",%" PRId64 ",%" PRId64 "\n", s.link, s.first, s.last, s.length);
    for (ps_time tick = s.first; tick <= s.last; tick++)
        t->sum += t->lengths[s.link][tick] = s.length;
}

/* The stretches are short and long, with gaps, and last first. */
static void draw_lengths(table *t, ps_random *random, FILE *file)
{
    fputs("link,first,last,length\n", file);
    for (uint32_t l = 0; l < t->network->link_count; l++) {
        for (ps_time last = t->horizon - 1; last >= 0;) {
            uint32_t longest = ps_random_below(random, 2) ? 3 : 40;
            ps_stretch s = {l, ps_max(0, last - ps_random_below(random, longest)), last,
                            1 + ps_random_below(random, 30)};
            if (l == 0 && last == t->horizon - 1)
                s = (ps_stretch){l, last, last, BALLAST};
            if (s.length > 1)
                add_stretch(t, file, s);
            last = s.first - 1;
        }
    }
}

/* PS_OVERFLOW if there is none in time. */
static int64_t cheapest_trip(const table *t, const ps_demand *demand, uint32_t most_hops)
{
    int64_t costs[MOST_NODES][MOST_TICKS + 1], before[MOST_NODES][MOST_TICKS + 1];
    for (uint32_t v = 0; v < MOST_NODES; v++)
        for (int tick = 0; tick <= MOST_TICKS; tick++)
            costs[v][tick] = v == demand->source ? 0 : PS_OVERFLOW;
    for (uint32_t hop = 0; hop < (demand->links ? demand->hops : most_hops); hop++) {
        memcpy(before, costs, sizeof costs);
        for (uint32_t l = 0; l < t->network->link_count; l++) {
            const ps_link *link = &t->network->links[l];
            if (demand->links && demand->links[hop] != l)
                continue;
            for (ps_time start = 0; start + ps_link_time(link) <= t->horizon; start++) {
                int64_t cost = before[link->from][start];
                for (ps_time tick = start; tick < start + link->service; tick++)
                    cost = ps_add(cost, t->lengths[l][tick]);
                for (ps_time tick = start + ps_link_time(link); tick <= t->horizon; tick++)
                    costs[link->to][tick] = ps_min(costs[link->to][tick], cost);
            }
        }
    }
    return costs[demand->destination][t->horizon];
}

TEST(proof_checker_agrees_with_a_table_of_all_ticks)
{
    int priced = 0, late = 0;
    for (uint32_t seed = 0; seed < 1500; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        make_instance(seed, (instance_shape){MOST_NODES, 1, 1, seed % 3 * 6, 9, 30}, &e, &settings);
        ps_random random = {seed};
        ps_demand *demand = e.traffic.demands.items;
        ps_instance instance = {&e.network, &e.traffic,
                                .max_hops = seed % 4 == 0 && !demand->links ? 2 : 0};
        table t = {&e.network, .horizon = 1 + ps_random_below(&random, MOST_TICKS)};
        FILE *file = tmpfile();
        REQUIRE(file);
        draw_lengths(&t, &random, file);
        char path[32];
        path_of(file, path);
        int64_t cost =
            cheapest_trip(&t, demand, instance.max_hops ? instance.max_hops : MOST_NODES);

        ps_findings findings = {0};
        demand->packets = cost == 0 ? BALLAST * BALLAST : t.sum / cost;
        if (demand->packets > 0)
            REQUIRE(ps_verify_proof(path, &instance, &findings, &context) == PS_VIOLATION);
        if (cost > 0) {
            demand->packets++;
            MUST(ps_verify_proof(path, &instance, &findings, &context));
            REQUIRE(findings.lower_bound == t.horizon + 1);
        }
        priced += cost > 0 && cost < BALLAST;
        late += cost == PS_OVERFLOW;
        REQUIRE(fclose(file) == 0);
        ps_routing_problem_type.free(&e);
    }
    REQUIRE(priced >= 700 && late >= 100);
}
