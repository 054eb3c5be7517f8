/* The list of unit tests, and what they share. */
#ifndef TESTS_H
#define TESTS_H

#include "base/random.h"
#include "problem/routing.h"
#include "verify/verify.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

#include <cmocka.h>

#define ALL_TESTS(X)                                                                               \
    X(numbers_are_read_as_written)                                                                 \
    X(bad_numbers_are_refused)                                                                     \
    X(a_cancellation_at_any_check_ends_the_call)                                                   \
    X(map_agrees_with_an_array)                                                                    \
    X(entries_are_sorted)                                                                          \
    X(a_forest_is_a_network_without_a_cycle)                                                       \
    X(apportioning_gives_the_largest_remainders)                                                   \
    X(searches_from_both_ends_agree_with_a_tree)                                                   \
    X(lp_equals_the_papers_formulation)                                                            \
    X(hop_limited_lp_equals_a_layered_formulation)                                                 \
    X(lp_converges_on_every_generator_and_pattern)                                                 \
    X(lp_converges_on_circulants)                                                                  \
    X(reduced_lps_equal_the_papers_formulation)                                                    \
    X(the_method_of_multipliers_reaches_the_optimum_alone)                                         \
    X(certificate_proves_the_reported_bound)                                                       \
    X(lower_bound_never_beats_the_optimum)                                                         \
    X(search_and_its_proof_bracket_the_optimum)                                                    \
    X(search_keeps_its_promises_on_larger_instances)                                               \
    X(trains_are_valid_and_their_statistics_are_those_of_the_hops)                                 \
    X(multiplexing_keeps_to_the_buffers)                                                           \
    X(a_stretched_batch_is_valid)                                                                  \
    X(the_flow_over_time_is_tight_and_its_bound_grows_with_the_traffic)                            \
    X(buffers_and_releases_bracket_the_optimum)                                                    \
    X(timetables_fit_and_their_statistics_are_those_of_the_hops)                                   \
    X(backpressure_delivers_or_shows_a_true_cycle)                                                 \
    X(latency_percentiles_keep_within_their_error)                                                 \
    X(proof_checker_agrees_with_a_table_of_all_ticks)                                              \
    X(lp_cd_agrees_with_exhaustion)                                                                \
    X(every_schedule_is_valid_and_within_its_bounds)                                               \
    X(fast_paths_equal_the_general_path)                                                           \
    X(steady_flow_is_valid_and_its_estimates_hold)                                                 \
    X(greedy_algorithms_never_idle_and_count_queues)                                               \
    X(details_are_those_of_the_hops)                                                               \
    X(rules_follow_their_definitions)                                                              \
    X(random_delays_are_even)                                                                      \
    X(ecmp_splits_evenly_at_each_node)                                                             \
    X(baselines_keep_to_simple_paths_within_the_hop_limit)                                         \
    X(a_failure_equals_a_network_without_the_links)                                                \
    X(every_shop_schedule_passes_the_checker)                                                      \
    X(exact_and_the_bound_agree_with_exhaustion)                                                   \
    X(one_machine_agrees_with_exhaustion)                                                          \
    X(random_times_keep_their_means)                                                               \
    X(shmoys_has_the_reports_four_properties)                                                      \
    X(safety_stock_gives_the_papers_example)                                                       \
    X(safety_stock_meets_the_papers_queue_maxima)                                                  \
    X(safety_stock_falls_back_just_when_a_job_is_missing)                                          \
    X(placements_agree_with_exhaustion)                                                            \
    X(a_budget_of_billions_keeps_the_guarantee)                                                    \
    X(rounding_keeps_its_guarantee_on_larger_instances)                                            \
    X(fsa_gives_the_papers_example)                                                                \
    X(fsa_and_fifo_follow_their_definitions)                                                       \
    X(sync_paper_gives_examples_worked_by_hand)

#define DECLARE_TEST(name) void name(void **state);
ALL_TESTS(DECLARE_TEST)

#define TEST(name) void name(void **state __attribute__((unused)))

extern ps_context context;

/* Each ends the test with a message that names the seed. */
#define REQUIRE(condition)                                                                         \
    do {                                                                                           \
        if (!(condition))                                                                          \
            give_up(#condition, __FILE__, __LINE__);                                               \
    } while (0)
#define MUST(call) REQUIRE((call) == PS_OK)
_Noreturn void give_up(const char *condition, const char *file, int line);

typedef struct {
    uint32_t nodes, demands, packets; /* the most of each; packets per demand */
    uint32_t service, delay;          /* the most of each; 0 for unit links */
    uint32_t fixed_percent;           /* of demands that get a random path */
} instance_shape;

/* A strongly connected directed network, with parallel links, and traffic on it; ready to route. */
void make_instance(uint64_t seed, instance_shape shape, ps_routing_problem *e,
                   ps_settings *settings);

/* Turns nodes into hosts that do not relay, as far as every demand keeps a path. */
void forbid_relaying(ps_routing_problem *e);

/* Solves the LP and chooses the paths. */
ps_status route(ps_routing_problem *e, const ps_settings *settings);

typedef struct {
    uint32_t types, machines, stages, jobs, time; /* the most of each; jobs per type */
    bool rates;
} shop_shape;

/* Routes skip and revisit machines, and a fifth of the times are 0. */
void make_shop_template(uint64_t seed, shop_shape shape, ps_shop_template *shop_template,
                        ps_arena *arena);

/* Both run a trial of every algorithm on each instance: a routed network, or a shop. */
typedef void trial(const ps_routing_problem *e, const char *algorithm, ps_schedule_options options);
void for_each_trial(uint64_t instances, trial *run);
void for_each_shop_trial(uint64_t instances, trial *run);

/* The value of Bertsimas and Gamarnik's (17) to (23), in exact arithmetic; or INFINITY. */
double direct_lp(const ps_routing_problem *e, uint32_t max_hops);

/* Whether any schedule on any allowed paths ends by the horizon: the time-expanded integer program.
 * It keeps to the problem's releases, and to the buffer unless that is PS_UNLIMITED. */
bool can_end_by(const ps_routing_problem *e, uint32_t max_hops, int64_t buffer, ps_time horizon);

/* Verifies the result's proof, with its horizon raised to this one if that is later. */
ps_status verify_proof(const ps_routing_problem *e, uint32_t max_hops, ps_time horizon,
                       ps_time *bound);

/* The tightest hop limit that leaves each pair a path. */
uint32_t tightest_limit(ps_routing_problem *e, ps_settings settings);

/* Moves on to the next arrangement, in lexical order; false after the last. */
bool next_arrangement(uint32_t *items, size_t count);

/* A path by which a temporary file can be read. */
const char *path_of(FILE *file, char path[32]);

/* A schedule, kept whole. */
typedef struct {
    PS_VECTOR(ps_hop) hops;
    ps_outcome outcome;
    ps_arena arena;
} recording;

/* A recording starts as {0}; free its arena. */
ps_sink sink_into(recording *r);
void record(const ps_shop *shop, const char *algorithm, ps_schedule_options options, recording *r);

bool same_outcome(const ps_outcome *a, const ps_outcome *b);

static inline ps_instance instance_of(const ps_routing_problem *e, uint32_t max_hops)
{
    return (ps_instance){&e->network, &e->traffic, max_hops, .releases = e->releases};
}

ps_status check_against(const ps_routing_problem *e, ps_instance instance, const recording *r,
                        ps_findings *found);

/* The checker's findings on a recording of the experiment's routes, which must be valid. */
ps_findings check_recording(const ps_routing_problem *e, uint32_t max_hops, const recording *r);

int by_value(const void *left, const void *right); /* for qsort on times */

/* Compares the result's longest queues and percentiles with those worked out from the hops. */
void check_statistics(const ps_routing_problem *e, recording *r);

#endif
