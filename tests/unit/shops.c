/* Job shops: every algorithm on random ones, and the small ones by exhaustion. */
#include "tests.h"

#include "model/one_machine.h"
#include "output/output.h"
#include "verify/verify.h"

#include <math.h>
#include <string.h>

static const ps_distribution *times_for(uint64_t seed)
{
    return (const void *)ps_menu_row(&ps_distributions, seed % 5 < 3 ? 0 : seed % 5 - 2);
}

/* By way of the CSV, as a user would. */
static ps_outcome run_and_verify(const ps_shop *shop, ps_schedule_options options)
{
    char path[32] = "";
    ps_result result = {.shop = *shop};
    ps_outfile file = {.name = "", .stream = tmpfile()};
    ps_sink *sink;
    ps_findings found;
    REQUIRE(file.stream);
    MUST(ps_open_shop_schedule_sink(&file, shop, &sink, &context));
    options.sink = sink;
    options.time_limit = INFINITY;
    MUST(ps_run_algorithm(shop, &options, &result.outcome, &context));
    ps_shop unmeasured = *shop; /* the checker must find these figures by itself */
    unmeasured.lower_bound = unmeasured.congestion = unmeasured.dilation = 0;
    unmeasured.work = NULL;
    MUST(ps_verify_shop_schedule(path_of(file.stream, path), &unmeasured, &found, &context));
    ps_outfile_close(&file);
    REQUIRE(found.lower_bound == shop->lower_bound && found.congestion == shop->congestion &&
            found.dilation == shop->dilation && found.hops == shop->operations);
    REQUIRE(found.makespan == result.outcome.makespan &&
            found.mean_delivery == ps_mean_delivery(&result));
    REQUIRE(shop->lower_bound <= found.makespan && found.makespan <= result.outcome.guarantee);
    REQUIRE(result.outcome.queue_guarantee == 0 ||
            result.outcome.max_queue <= result.outcome.queue_guarantee);
    return result.outcome;
}

TEST(every_shop_schedule_passes_the_checker)
{
    for (uint64_t seed = 0; seed < 300; seed++) {
        ps_arena arena = {0};
        ps_shop_template shop_template;
        ps_shop shop;
        make_shop_template(seed, (shop_shape){4, 4, 5, seed % 2 ? 1 : 3, 9, seed % 7 == 0},
                           &shop_template, &arena);
        MUST(ps_template_instantiate(&shop_template, 1 + (int64_t)(seed % 3 * (seed % 11)),
                                     times_for(seed), seed, &shop, &arena, &context));
        ps_time by_fsa = 0;
        for (size_t a = 0; a < ps_algorithms.count; a++) {
            const char *name = ps_menu_row(&ps_algorithms, a)->name;
            ps_schedule_options options = {ps_menu_find(&ps_algorithms, name),
                                           .round = seed % 4 ? 0 : 7, .tries = 2, .steps = 200,
                                           .seed = seed};
            if ((strcmp(name, "exact") == 0 && shop.operations > 14) ||
                (strcmp(name, "safety-stock") == 0 && shop.last_release > 0))
                continue;
            ps_outcome outcome = run_and_verify(&shop, options);
            by_fsa = strcmp(name, "fsa") == 0 ? outcome.makespan : by_fsa;
            REQUIRE(strcmp(name, "refine") != 0 || outcome.makespan <= by_fsa);
            bool covered = ps_is_keyword(name, shop.last_release > 0
                                                   ? "fsa|refine"
                                                   : "fsa|refine|syncpaper|syncproportional");
            REQUIRE((covered && !shop.draw) == (outcome.guarantee != PS_NO_GUARANTEE));
            bool even =
                seed % 2 && !shop.draw; /* then the default stocks are enough, by Lemmas 2 and 5 */
            REQUIRE(!even || !outcome.fell_back);
        }
        ps_arena_free(&arena);
    }
}

enum { MOST = 10 };

/* Every order of the jobs' steps, each started as soon as it can be. */
static ps_time optimum_of(const ps_shop *shop)
{
    uint32_t order[MOST], types[MOST];
    size_t count = 0;
    for (uint32_t i = 0; i < shop->type_count; i++)
        for (int64_t job = shop->types[i].first_job;
             job < shop->types[i].first_job + shop->types[i].jobs; job++)
            for (uint32_t k = 0; k < shop->types[i].stages; k++)
                types[order[count++] = (uint32_t)job] = i;
    ps_time best = PS_OVERFLOW;
    do {
        ps_time free_at[MOST] = {0}, ready[MOST] = {0}, makespan = 0;
        uint32_t stages[MOST] = {0};
        for (size_t s = 0; s < count; s++) {
            uint32_t job = order[s], k = stages[job]++;
            const ps_job_type *type = &shop->types[types[job]];
            ps_time start = ps_max(ps_max(ready[job], free_at[type->machines[k]]),
                                   ps_release_time(type, job - type->first_job));
            ready[job] = free_at[type->machines[k]] =
                start + ps_job_timing(shop, types[job], k, job - type->first_job).service;
            makespan = ps_max(makespan, ready[job]);
        }
        best = ps_min(best, makespan);
    } while (count > 0 && next_arrangement(order, count));
    return best;
}

/* With one step of search, it is the integer program that finds the optimum. */
TEST(exact_and_the_bound_agree_with_exhaustion)
{
    int solved = 0, above_bound = 0;
    for (uint64_t seed = 0; seed < 6000; seed++) {
        ps_arena arena = {0};
        ps_shop_template shop_template;
        ps_shop shop;
        make_shop_template(seed,
                           (shop_shape){3, 3, 4, 1 + (uint32_t)(seed % 3 == 0),
                                        seed % 4 ? 9 : 30000, seed % 7 == 0},
                           &shop_template, &arena);
        MUST(ps_template_instantiate(&shop_template, 1, times_for(seed), seed, &shop, &arena,
                                     &context));
        if (shop.operations <= MOST && shop.jobs <= 4 && shop.jobs > 1 && shop.machine_count > 1 &&
            shop.last_release < 300000) {
            ps_time optimum = optimum_of(&shop);
            ps_outcome outcome = run_and_verify(
                &shop, (ps_schedule_options){ps_menu_find(&ps_algorithms, "exact"), .steps = 1});
            REQUIRE(shop.lower_bound <= optimum && outcome.makespan == optimum &&
                    outcome.lower_bound == optimum);
            solved++;
            above_bound += optimum > shop.lower_bound;
        }
        ps_arena_free(&arena);
    }

    REQUIRE(solved > 500 && above_bound > 100);
}

static int64_t makespan_in_order(const ps_operation *operations, const uint32_t *order,
                                 size_t count)
{
    int64_t now = 0, makespan = 0;
    for (size_t i = 0; i < count; i++) {
        now = ps_max(now, operations[order[i]].head) + operations[order[i]].service;
        makespan = ps_max(makespan, now + operations[order[i]].tail);
    }
    return makespan;
}

TEST(one_machine_agrees_with_exhaustion)
{
    enum { COUNT = 6 };
    for (uint64_t seed = 0; seed < 1000; seed++) {
        ps_random random = {seed};
        ps_operation operations[COUNT], copy[COUNT];
        uint32_t order[COUNT];
        for (uint32_t i = 0; i < COUNT; i++) {
            operations[i] = (ps_operation){ps_random_below(&random, 30), .id = order[i] = i};
            operations[i].service = ps_random_below(&random, 10);
            operations[i].tail = ps_random_below(&random, 30);
        }
        int64_t best = PS_OVERFLOW, by_sets = 0, found, bound;
        do
            best = ps_min(best, makespan_in_order(operations, order, COUNT));
        while (next_arrangement(order, COUNT));
        for (unsigned set = 1; set < 1U << COUNT; set++) {
            ps_operation all = {PS_OVERFLOW, 0, PS_OVERFLOW, 0};
            for (unsigned i = 0; i < COUNT; i++)
                if (set >> i & 1)
                    all = (ps_operation){ps_min(all.head, operations[i].head),
                                         all.service + operations[i].service,
                                         ps_min(all.tail, operations[i].tail), 0};
            by_sets = ps_max(by_sets, all.head + all.service + all.tail);
        }
        MUST(ps_one_machine_bound(memcpy(copy, operations, sizeof copy), COUNT, &bound, &context));
        MUST(ps_one_machine_solve(memcpy(copy, operations, sizeof copy), COUNT, 1000, &found,
                                  &context));
        for (uint32_t i = 0; i < COUNT; i++)
            order[i] = copy[i].id;
        REQUIRE(bound == by_sets && found == best &&
                makespan_in_order(operations, order, COUNT) == best);
    }
}

/* The variance is m (m - 1) for a geometric time of mean m, and m^2 + 1/6 for a rounded
 * exponential. */
TEST(random_times_keep_their_means)
{
    enum { JOBS = 100000 };
    static const ps_template_step steps[] = {{0, 0, 1}, {0, 1, 3}, {0, 2, 50}};
    for (size_t row = 1; row < ps_distributions.count; row++) {
        ps_arena arena = {0};
        ps_shop_template shop_template;
        ps_shop shop;
        MUST(ps_template_build(&shop_template, steps, 3, 1, 3, &arena, &context));
        MUST(ps_template_instantiate(&shop_template, JOBS,
                                     (const void *)ps_menu_row(&ps_distributions, row), 1, &shop,
                                     &arena, &context));
        for (uint32_t k = 0; k < 3; k++) {
            double mean = (double)steps[k].time,
                   variance = row == 1 ? mean * (mean - 1) : mean * mean + 1.0 / 6, squares = 0;
            for (int64_t job = 0; job < JOBS; job++)
                squares += pow((double)ps_job_timing(&shop, 0, k, job).service - mean, 2);
            REQUIRE(fabs((double)shop.work[k] / JOBS - mean) <= 4 * sqrt(variance / JOBS));
            REQUIRE(fabs(squares / JOBS - variance) <= 0.04 * variance);
        }
        ps_arena_free(&arena);
    }
}
