#include "tests.h"

#include "base/heap.h"
#include "base/number.h"

#include "model/shortest.h"

#include <math.h>
#include <string.h>

/* A kB is 1,000 bytes, and a KiB 1,024. */
static void check_sizes(void)
{
    static const struct {
        const char *text;
        int64_t bytes; /* or -1 for what is refused */
    } cases[] = {{"1500", 1500},  {"1e3", 1000},    {"64B", 64},       {"9KB", 9000},
                 {"9 kB", 9000},  {"64KiB", 65536}, {"1MB", 1000000},  {"1.5MiB", 1572864},
                 {"1.1KB", 1100}, {"2 bytes", 2},   {"1GiB", 1 << 30}, {"4\u00a0KiB", 4096},
                 {"0.1KiB", -1},  {"9Kb", -1},      {"64K", -1},       {"1Mbps", -1},
                 {"1.500KB", -1}, {"-1KB", -1},     {"KB", -1},        {"9e18KB", -1}};
    for (size_t i = 0; i < PS_COUNT_OF(cases); i++) {
        int64_t bytes = -1;
        ps_status status = ps_parse_size(cases[i].text, &bytes, &context);
        REQUIRE(bytes == cases[i].bytes && (status == PS_OK) == (bytes >= 0));
    }
}

TEST(numbers_are_read_as_written)
{
    static const struct {
        const char *text;
        ps_decimal decimal;
        int64_t whole;
        double fraction;
    } cases[] = {
        {"0", PS_DECIMAL_UNKNOWN, 0, 0},
        {"+12", PS_DECIMAL_UNKNOWN, 12, 0},
        {"9223372036854775806", PS_DECIMAL_UNKNOWN, INT64_MAX - 1, 0},
        {"1e18", PS_DECIMAL_UNKNOWN, 1000000000000000000, 0},
        {"1.5E+03", PS_DECIMAL_UNKNOWN, 1500, 0},
        {"25e-2", PS_DECIMAL_UNKNOWN, 0, 0.25},
        {".5", PS_DECIMAL_UNKNOWN, 0, 0.5},
        {"0,125", PS_DECIMAL_POINT, 0, 0.125},
        {"900,0", PS_DECIMAL_UNKNOWN, 900, 0},
        {"1,500", PS_DECIMAL_POINT, 1500, 0},
        {"1,500", PS_DECIMAL_COMMA, 1, 0.5},
        {"1.500", PS_DECIMAL_COMMA, 1500, 0},
        {"1.234.567,5", PS_DECIMAL_POINT, 1234567, 0.5},
        {"1,234,567.5", PS_DECIMAL_COMMA, 1234567, 0.5},
        {"12,34,567", PS_DECIMAL_UNKNOWN, 1234567, 0},
        {"1'500", PS_DECIMAL_UNKNOWN, 1500, 0},
        {"1\u202f500,25", PS_DECIMAL_UNKNOWN, 1500, 0.25},
    };
    for (size_t i = 0; i < PS_COUNT_OF(cases); i++) {
        ps_amount amount;
        MUST(ps_parse_amount(cases[i].text, cases[i].decimal, &amount, &context));
        assert_int_equal(amount.whole, cases[i].whole);
        assert_true(amount.fraction == cases[i].fraction);
    }
    check_sizes();
}

TEST(bad_numbers_are_refused)
{
    static const char *const cases[][2] = {
        {"", "missing"},
        {"abc", "not a number"},
        {"1e", "not a number"},
        {"1e+", "not a number"},
        {"nan", "not a number"},
        {"0x10", "not a number"},
        {"1,2,3", "not a number"},
        {"12 34", "not a number"},
        {"-1", "negative"},
        {"\u22121", "negative"},
        {"1e19", "too large"},
        {"9223372036854775807", "too large"},
        {"1e99999999999999999999", "too large"},
        {"1,500", "ambiguous"},
        {"1.500", "ambiguous"},
        {"2.5", "not a whole"},
    };
    for (size_t i = 0; i < PS_COUNT_OF(cases); i++) {
        int64_t count;
        REQUIRE(ps_parse_count(cases[i][0], PS_DECIMAL_UNKNOWN, &count, &context) == PS_BAD_INPUT);
        REQUIRE(strstr(context.message, cases[i][1]));
    }
}

TEST(map_agrees_with_an_array)
{
    enum { KEYS = 200 };
    uint64_t values[KEYS] = {0};
    ps_arena arena = {0};
    ps_map map = {0};
    ps_random random = {1};
    for (uint64_t step = 1; step < 50000; step++) {
        uint32_t key = ps_random_below(&random, KEYS);
        uint64_t *value = ps_map_find(&map, key);
        assert_int_equal(value ? *value : 0, values[key]);
        values[key] = ps_random_below(&random, 2) ? step : 0;
        if (values[key] == 0) {
            ps_map_remove(&map, key);
        } else {
            value = ps_map_put(&arena, &map, key);
            REQUIRE(value);
            *value = step;
        }
    }
    ps_arena_free(&arena);
}

/* Shares of 10 among 6 : 6 : 2 : 1 are 4, 4, 1.33 and 0.67. A tie goes to the earlier. */
TEST(apportioning_gives_the_largest_remainders)
{
    static const int64_t cases[][5] = {
        {10, 4, 4, 1, 1}, {4, 2, 2, 0, 0}, {1, 1, 0, 0, 0}, {30, 12, 12, 4, 2}};
    for (size_t i = 0; i < PS_COUNT_OF(cases); i++) {
        ps_demand demands[] = {
            {0, 1, 6, NULL, 0}, {0, 2, 6, NULL, 0}, {0, 3, 2, NULL, 0}, {0, 4, 1, NULL, 0}};
        ps_traffic traffic = {.demands = {demands, 4, 4}};
        int64_t got[5] = {cases[i][0]};
        MUST(ps_traffic_apportion(&traffic, cases[i][0], &context));
        for (size_t d = 0; d < traffic.demands.count; d++)
            got[demands[d].destination] = demands[d].packets;
        assert_memory_equal(got, cases[i], sizeof got);
    }
}

TEST(searches_from_both_ends_agree_with_a_tree)
{
    for (uint32_t seed = 0; seed < 300; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        make_instance(seed, (instance_shape){40, 1, 1, 0, 0, 0}, &e, &settings);
        ps_random random = {seed};
        double *length;
        REQUIRE(PS_NEW(&e.arena, length, e.network.link_count));
        for (uint32_t l = 0; l < e.network.link_count; l++) /* zeros invite cycles */
            length[l] = ps_random_below(&random, 1 + seed % 5);
        if (seed % 3 == 0)
            forbid_relaying(&e);
        ps_tree trees[3];
        for (int i = 0; i < 3; i++)
            MUST(ps_tree_init(&trees[i], &e.network, 0, &context));
        ps_tree_add_root(&trees[2], 0);
        REQUIRE(ps_tree_grow(&trees[2], length));

        for (uint32_t v = 1; v < e.network.node_count; v++) {
            uint32_t hops, at = 0;
            uint64_t visited = 1;
            double distance = ps_tree_meet(&trees[0], &trees[1], length, 0, v, &hops);
            REQUIRE(distance == trees[2].distance[v]);
            if (distance == INFINITY)
                continue;
            for (uint32_t k = 0; k < hops; k++) {
                const ps_link *link = &e.network.links[trees[0].path[k]];
                REQUIRE(link->from == at && !(visited >> link->to & 1));
                REQUIRE(k == 0 || ps_relays(&e.network, at));
                at = link->to;
                visited |= UINT64_C(1) << at;
                distance -= length[trees[0].path[k]];
            }
            REQUIRE(at == v && distance == 0);
        }
        for (int i = 0; i < 3; i++)
            ps_tree_free(&trees[i]);
        ps_routing_problem_type.free(&e);
    }
}

/* Few distinct entries drive quicksort as deep as it may go. */
TEST(entries_are_sorted)
{
    static ps_entry entries[3000];
    for (uint32_t seed = 0; seed < 200; seed++) {
        ps_random random = {seed};
        uint32_t count = ps_random_below(&random, PS_COUNT_OF(entries)),
                 range = 1 + seed * seed % 997;
        uint64_t sum = 0;
        for (uint32_t i = 0; i < count; i++) {
            entries[i] = (ps_entry){(int64_t)ps_random_below(&random, range) - 5,
                                    ps_random_below(&random, 1 + seed % 3)};
            sum += ps_mix((uint64_t)entries[i].key * 4 + entries[i].item);
        }
        ps_sort_entries(entries, count);
        for (uint32_t i = 0; i < count; i++) {
            REQUIRE(i == 0 || !ps_precedes(entries[i], entries[i - 1], NULL));
            sum -= ps_mix((uint64_t)entries[i].key * 4 + entries[i].item);
        }
        REQUIRE(sum == 0);
    }
}

/* Some links fail at random. A second link the same way, or one between nodes that others join,
 * makes a cycle. */
TEST(a_forest_is_a_network_without_a_cycle)
{
    int forests = 0, runs = 400;
    for (uint32_t seed = 0; seed < (uint32_t)runs; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        ps_random random = {seed};
        uint32_t parts[8] = {0, 1, 2, 3, 4, 5, 6, 7};
        bool has_link[8][8] = {0}, has_cycle = false, is_forest;
        make_instance(seed, (instance_shape){8, 1, 1, 0, 0, 0}, &e, &settings);
        for (ps_link *l = e.network.links; l < e.network.links + e.network.link_count; l++) {
            l->failed = ps_random_below(&random, 2);
            if (l->failed)
                continue;
            has_cycle |= has_link[l->from][l->to] ||
                         (!has_link[l->to][l->from] && ps_find_representative(parts, l->from) ==
                                                           ps_find_representative(parts, l->to));
            has_link[l->from][l->to] = true;
            ps_join_orbits(parts, l->from, l->to);
        }
        MUST(ps_network_connect(&e.network, &e.arena, &context));
        MUST(ps_network_is_forest(&e.network, &is_forest, &context));
        REQUIRE(is_forest == !has_cycle);
        forests += is_forest;
        ps_routing_problem_type.free(&e);
    }
    REQUIRE(forests >= runs / 10 && forests <= runs - runs / 10);
}
