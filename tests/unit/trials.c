/* Every algorithm, with and without its options, on seeded random instances. */
#include "tests.h"

#include <math.h>
#include <string.h>

static const instance_shape shapes[] = {
    {10, 20, 1, 0, 0, 0}, {10, 12, 60, 0, 0, 0}, {10, 12, 40, 0, 0, 100}, {8, 10, 30, 0, 0, 50},
    {8, 8, 30, 5, 0, 0},  {8, 8, 30, 4, 9, 0},   {8, 8, 30, 4, 9, 100},   {4, 4, 1, 1, 9, 0},
    {5, 5, 3, 6, 20, 0},  {5, 5, 2, 3, 9, 100},
};

/* Rules that differ only in their row take turns, and the slow algorithms get small instances. */
static bool is_left_out(const char *algorithm, const ps_routing_problem *e,
                        ps_schedule_options options)
{
    if (ps_is_keyword(algorithm, "exact|shiftingbottleneck"))
        return e->result.shop.operations > 25;
    if (ps_is_keyword(algorithm, "stt|ltt|spt|lpt|srpt|lrpt|lbfs|fbfs"))
        return options.seed % 8 != 0;
    return (options.pace || e->result.shop.last_release > 0) &&
           strcmp(algorithm, "safety-stock") == 0;
}

static void try_algorithms(const ps_routing_problem *e, uint64_t seed, trial *run)
{
    for (size_t a = 0; a < ps_algorithms.count; a++) {
        const ps_choice *algorithm = ps_menu_row(&ps_algorithms, a);
        ps_schedule_options options = {
            .steps = 20, .time_limit = INFINITY, .pace = seed % 5 == 0, .seed = seed};
        if (e->some_chosen)
            options.routed =
                (ps_routed_network){e->network.node_count, ps_traffic_pairs(&e->routes)};
        if (is_left_out(algorithm->name, e, options))
            continue;
        run(e, algorithm->name, options);
        options.round = 1 + (ps_time)(ps_mix(seed) % 25);
        if (ps_algorithm_takes((const ps_algorithm *)algorithm, PS_TAKES_ROUND))
            run(e, algorithm->name, options);
    }
}

/* The random networks are no grids. The routings that need one come last. */
static const ps_routing *general_routing(uint64_t seed)
{
    size_t count = ps_routings.count;
    while (!ps_routing_is_general((const ps_routing *)ps_menu_row(&ps_routings, count - 1)))
        count--;
    return (const ps_routing *)ps_menu_row(&ps_routings, seed % count);
}

void for_each_trial(uint64_t instances, trial *run)
{
    for (uint64_t seed = 0; seed < instances; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        make_instance(seed, shapes[seed / 5 % PS_COUNT_OF(shapes)], &e, &settings);
        settings.routing.method = general_routing(seed);
        MUST(route(&e, &settings));
        try_algorithms(&e, seed, run);
        ps_routing_problem_type.free(&e);
    }
}

void for_each_shop_trial(uint64_t instances, trial *run)
{
    for (uint64_t seed = 0; seed < instances; seed++) {
        ps_routing_problem e = {0};
        ps_shop_template shop_template;
        const void *times = ps_menu_row(&ps_distributions, seed % ps_distributions.count);
        make_shop_template(seed, (shop_shape){4, 4, 5, 4, 9, seed % 7 == 0}, &shop_template,
                           &e.arena);
        MUST(ps_template_instantiate(&shop_template, 1, times, seed, &e.result.shop, &e.arena,
                                     &context));
        try_algorithms(&e, seed, run);
        ps_routing_problem_type.free(&e);
    }
}
