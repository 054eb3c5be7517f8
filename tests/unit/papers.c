/* The job shop algorithms of Shmoys, Stein and Wein and of Dai and Weiss, against their papers. */
#include "tests.h"

#include "shop/shmoys.h"

#include <math.h>

/* The most pieces on one machine at one time. */
static int crowding(const ps_piece *pieces, size_t count, bool spread)
{
    int most = 0;
    for (const ps_piece *a = pieces; a < pieces + count; a++) {
        int together = 0;
        for (const ps_piece *b = pieces; b < pieces + count; b++) {
            ps_time lead = spread ? a->spread - b->spread : a->delayed - b->delayed;
            together += a->machine == b->machine && lead >= 0 && lead < b->length;
        }
        most = together > most ? together : most;
    }
    return most;
}

TEST(shmoys_has_the_reports_four_properties)
{
    for (uint64_t seed = 0; seed < 300; seed++) {
        ps_shop_template shop_template;
        ps_shop shop;
        ps_arena arena = {0};
        ps_engine engine;
        ps_piece *pieces;
        make_shop_template(seed, (shop_shape){12, 4, 6, 1, seed % 2 ? 4 : 40, false},
                           &shop_template, &arena);
        MUST(ps_template_instantiate(&shop_template, 1, ps_distributions.rows, 0, &shop, &arena,
                                     &context));
        MUST(ps_engine_init(&engine, &shop, &(ps_schedule_options){0}, &context));
        REQUIRE(PS_NEW(&arena, pieces, shop.stage_count));
        ps_shmoys_try(&engine, &(ps_random){seed}, pieces);
        for (const ps_piece *a = pieces; a < pieces + shop.stage_count; a++) {
            const ps_class *first = &engine.classes[a->class];
            ps_time service = ps_class_timing(&engine, first).service;
            REQUIRE(a->length >= service && a->length < 2 * ps_max(1, service) &&
                    (a->length & (a->length - 1)) == 0);
            REQUIRE(first->stage > 0 || a->delayed <= shop.congestion);
            for (const ps_piece *b = pieces; b < pieces + shop.stage_count; b++) {
                const ps_class *second = &engine.classes[b->class];
                bool overlap =
                    a->spread < b->spread + b->length && b->spread < a->spread + a->length;
                REQUIRE(!overlap || (a->spread == b->spread && a->length == b->length)); /* 1 */
                REQUIRE(!overlap || a == b || first->type != second->type);              /* 3 */
                REQUIRE(first->next != b->class || a->spread + a->length <= b->spread);  /* 4 */
            }
        }
        REQUIRE(crowding(pieces, shop.stage_count, true) <=
                crowding(pieces, shop.stage_count, false)); /* 2 */
        ps_arena_free(&engine.arena);
        ps_arena_free(&arena);
    }
}

/* Example 1, with machines from 0, and the means of Table 1. */
static void make_example(ps_shop_template *shop_template, ps_arena *arena)
{
    static const ps_template_step steps[] = {{0, 1, 2}, {0, 0, 3}, {0, 1, 2},
                                             {1, 2, 1}, {1, 0, 2}, {1, 2, 3}};
    MUST(ps_template_build(shop_template, steps, PS_COUNT_OF(steps), 2, 3, arena, &context));
}

/* Table 1. With a seed, its columns are the cycles of Example 7, whose offsets it takes. */
static ps_time table_one(const ps_shop *shop, uint32_t type, uint32_t stage, int64_t job)
{
    static const ps_time times[2][3][8] = {
        {{2, 2, 3, 2, 1, 2, 3, 2}, {4, 3, 2, 4, 3, 1, 1, 8}, {5, 3, 2, 1, 5, 1, 2, 2}},
        {{1, 1, 1, 1, 1, 1, 1, 1}, {1, 2, 3, 3, 2, 1, 4, 2}, {1, 6, 3, 1, 3, 2, 1, 1}}};
    static const int64_t offsets[2][3] = {{3, 1, 0}, {2, 1, 0}};
    job -= shop->seed ? offsets[type][stage] : 0;
    return job >= 0 && job < 8 ? times[type][stage][job] : shop->types[type].timings[stage].service;
}

static void run_example(int64_t jobs, uint64_t offset, int64_t stocks[4], ps_shop *shop,
                        recording *r)
{
    make_example(shop, &r->arena);
    shop->types[0].jobs = shop->types[1].jobs = jobs;
    shop->draw = table_one;
    shop->seed = offset;
    MUST(ps_shop_measure(shop, &r->arena, &context));
    record(shop, "safety-stock", (ps_schedule_options){.stocks = {stocks, 4, 4}}, r);
}

TEST(safety_stock_gives_the_papers_example)
{
    ps_shop shop;
    recording plain = {0}, offset = {0}, short_of_stock = {0};
    run_example(8, 0, (int64_t[]){2, 1, 1, 1}, &shop, &plain);
    REQUIRE(shop.work[0] == 44 && shop.work[1] == 38 && shop.work[2] == 26);

    /* Example 7: these stocks keep the bottleneck busy for all 44 ticks of the eight cycles. */
    run_example(11, 1, (int64_t[]){2, 1, 1, 1}, &shop, &offset);
    ps_time first = 0, last = 0;
    for (const ps_hop *hop = offset.hops.items; hop < offset.hops.items + offset.hops.count;
         hop++) {
        first = hop->machine == 0 && hop->job == 1 ? hop->start : first;
        last = hop->machine == 0 && hop->job == 11 + 8 ? hop->end : last;
    }
    REQUIRE(!offset.outcome.fell_back && last - first == 44);
    run_example(11, 1, (int64_t[]){0, 1, 1, 1}, &shop, &short_of_stock);
    REQUIRE(short_of_stock.outcome.fell_back);
    ps_arena_free(&plain.arena);
    ps_arena_free(&offset.arena);
    ps_arena_free(&short_of_stock.arena);
}

/* Table 2, over 100 seeds. Stocks of 40 never run out here, and leave N cycles of N + 41 jobs. */
TEST(safety_stock_meets_the_papers_queue_maxima)
{
    static const double table[][2] = {{2.83, 3.07}, {5.08, 6.05}, {8.04, 9.15}, {10.52, 13.25}};
    for (int64_t row = 0, cycles = 10; row < (int64_t)PS_COUNT_OF(table); row++, cycles *= 10) {
        double means[2] = {0, 0};
        for (uint64_t seed = 1; seed <= 100; seed++) {
            ps_arena arena = {0};
            ps_shop_template shop_template;
            ps_shop shop;
            ps_details details;
            ps_outcome outcome;
            make_example(&shop_template, &arena);
            MUST(ps_template_instantiate(&shop_template, cycles + 41,
                                         ps_menu_find(&ps_distributions, "geometric"), seed, &shop,
                                         &arena, &context));
            MUST(ps_details_init(&details, &shop, false, &arena, &context));
            ps_schedule_options options = {ps_menu_find(&ps_algorithms, "safety-stock"),
                                           .stocks = {(int64_t[]){40}, 1, 1}, .details = &details};
            MUST(ps_run_algorithm(&shop, &options, &outcome, &context));
            REQUIRE(!outcome.fell_back);
            for (int m = 1; m <= 2; m++)
                means[m - 1] += (double)details.max_backlogs[m] / 100;
            ps_arena_free(&arena);
        }
        print_message("# N = %lld: %.2f and %.2f\n", (long long)cycles, means[0], means[1]);
        REQUIRE(fabs(means[0] - table[row][0]) <= 1 && fabs(means[1] - table[row][1]) <= 1);
    }
}

/* Equations (11) to (13) give the backlog schedule of the offset problem, and (4) says whether it
 * is feasible. Each route of the example has the offsets S + 1, 1 and 0. */
static bool is_feasible(const ps_shop *shop, int64_t stock, int64_t cycles)
{
    enum { MOST_JOBS = 40 };
    const int64_t offsets[3] = {stock + 1, 1, 0};
    ps_time starts[2][3][MOST_JOBS] = {{{0}}}, ends[2][3][MOST_JOBS] = {{{0}}}, clocks[3] = {0};
    for (int64_t cycle = 0; cycle < cycles; cycle++) {
        clocks[1] = ps_max(clocks[1], clocks[0]);
        clocks[2] = ps_max(clocks[2], clocks[0]);
        for (uint32_t step = 0; step < 6; step++) {
            uint32_t i = step / 3, k = step % 3;
            ps_time *clock = &clocks[shop->types[i].machines[k]];
            starts[i][k][cycle + offsets[k]] = *clock;
            ends[i][k][cycle + offsets[k]] = *clock +=
                ps_job_timing(shop, i, k, cycle + offsets[k]).service;
        }
    }
    bool feasible = true;
    for (uint32_t i = 0; i < 2; i++)
        for (uint32_t k = 1; k < 3; k++)
            for (int64_t job = offsets[k]; job < offsets[k] + cycles; job++)
                feasible &= starts[i][k][job] >= ends[i][k - 1][job];
    return feasible;
}

TEST(safety_stock_falls_back_just_when_a_job_is_missing)
{
    int fell = 0;
    for (uint64_t seed = 0; seed < 600; seed++) {
        ps_shop_template shop_template;
        ps_shop shop;
        recording r = {0};
        int64_t stock = 1 + (int64_t)(seed % 5);
        make_example(&shop_template, &r.arena);
        MUST(ps_template_instantiate(&shop_template, 20 + stock + 1,
                                     (const void *)ps_menu_row(&ps_distributions, 1 + seed % 2),
                                     seed, &shop, &r.arena, &context));
        record(&shop, "safety-stock", (ps_schedule_options){.stocks = {&stock, 1, 1}}, &r);
        REQUIRE(r.outcome.fell_back == !is_feasible(&shop, stock, 20));
        fell += r.outcome.fell_back;
        ps_arena_free(&r.arena);
    }
    REQUIRE(fell > 100 && fell < 500);
}
