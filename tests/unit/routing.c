/* The LP and the lower bound, against the formulations of programs.c. */
#include "tests.h"

#include "output/output.h"
#include "verify/verify.h"

#include <math.h>

static void expect_lp(const ps_routing_problem *e, double value)
{
    const ps_bounds *bounds = &e->result.bounds;
    REQUIRE(bounds->lp_optimal);
    REQUIRE(bounds->lp_lower <= value * (1 + 1e-12) && bounds->lp_lower >= value * (1 - 1e-6));
    REQUIRE(bounds->lp_upper >= value * (1 - 1e-10) && bounds->lp_upper <= value * (1 + 1e-6));
    REQUIRE((double)e->result.shop.congestion >= value * (1 - 1e-12));
}

TEST(lp_equals_the_papers_formulation)
{
    static const instance_shape shapes[] = {
        {12, 25, 9, 0, 0, 0},    {8, 15, 2000000000, 0, 0, 0},          {10, 20, 50, 0, 0, 40},
        {10, 15, 50, 9, 20, 10}, {10, 15, 100000, 1000000, 5000000, 0},
    };
    for (uint32_t seed = 0; seed < 300; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        make_instance(seed, shapes[seed % PS_COUNT_OF(shapes)], &e, &settings);
        if (seed % 13 < 4)
            forbid_relaying(&e);
        MUST(route(&e, &settings));
        expect_lp(&e, direct_lp(&e, 0));
        ps_routing_problem_type.free(&e);
    }
}

TEST(hop_limited_lp_equals_a_layered_formulation)
{
    int refused = 0, binding = 0;
    for (uint32_t seed = 0; seed < 600; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        make_instance(seed, (instance_shape){8, 6, 20, 0, 0, 0}, &e, &settings);
        if (seed % 13 < 4)
            forbid_relaying(&e);
        settings.routing.max_hops = 2 + (int64_t)seed % 3;
        double value = direct_lp(&e, (uint32_t)settings.routing.max_hops);
        ps_status status = route(&e, &settings);
        REQUIRE(status == (value < INFINITY ? PS_OK : PS_BAD_INPUT));
        if (status == PS_OK) {
            expect_lp(&e, value);
            REQUIRE(e.result.shop.dilation <= settings.routing.max_hops);
            binding += value > direct_lp(&e, 0) + 1e-6;
        }
        refused += status != PS_OK;
        ps_routing_problem_type.free(&e);
    }
    REQUIRE(refused >= 10 && binding >= 10);
}

TEST(certificate_proves_the_reported_bound)
{
    for (uint32_t seed = 0; seed < 200; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        instance_shape shape = {15, 12, 30, seed % 2 * 7, 9, seed % 3 * 50};
        make_instance(seed, shape, &e, &settings);
        if (seed % 13 < 4)
            forbid_relaying(&e);
        settings.routing.max_hops = seed % 5 == 0 ? 14 : 0;
        settings.time_limit = seed % 7 == 0 ? 0 : INFINITY; /* a weak bound must be true too */
        MUST(route(&e, &settings));

        FILE *file = tmpfile();
        REQUIRE(file);
        ps_write_certificate(file, &e.network, e.result.bounds.lengths);
        ps_instance instance = instance_of(&e, (uint32_t)settings.routing.max_hops);
        ps_findings findings;
        MUST(ps_verify_certificate(path_of(file, (char[32]){0}), &instance, &findings, &context));
        REQUIRE(findings.lp_lower == e.result.bounds.lp_lower);
        REQUIRE(findings.lower_bound == e.result.bounds.lower_bound);
        MUST(ps_verify_routes(&e.routes, &instance, &findings, &context));
        REQUIRE(findings.congestion == e.result.shop.congestion &&
                findings.dilation == e.result.shop.dilation &&
                findings.hops == e.result.shop.operations);
        REQUIRE(fclose(file) == 0);
        ps_routing_problem_type.free(&e);
    }
}

TEST(lower_bound_never_beats_the_optimum)
{
    int stronger = 0;
    for (uint32_t seed = 0; seed < 600; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        instance_shape shape = {6, 4, 3, seed % 4 == 0 ? 2 : 0, 2, seed % 3 * 50};
        make_instance(seed, shape, &e, &settings);
        if (seed % 13 < 4)
            forbid_relaying(&e);
        MUST(route(&e, &settings));
        MUST(ps_schedule_paths(&e, &settings, (ps_schedule_request){0}, &context));
        const ps_bounds *bounds = &e.result.bounds;
        REQUIRE(!can_end_by(&e, 0, PS_UNLIMITED, bounds->lower_bound - 1));
        REQUIRE(seed % 10 != 1 ||
                can_end_by(&e, 0, PS_UNLIMITED, e.result.outcome.makespan)); /* it can say yes */
        stronger += bounds->has_lp && bounds->lower_bound > e.result.shop.dilation &&
                    (double)bounds->lower_bound >= bounds->lp_lower + 1;
        ps_routing_problem_type.free(&e);
    }
    REQUIRE(stronger >= 50); /* the test does reach the bound's heads and tails */
}
