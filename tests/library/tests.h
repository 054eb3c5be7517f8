/* The tests of libpktsync. They use the shared library, through its public header alone. */
#ifndef LIBRARY_TESTS_H
#define LIBRARY_TESTS_H

#include <pktsync.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define ALL_TESTS(X)                                                                               \
    X(arrays_give_a_result_worked_by_hand)                                                         \
    X(arrays_equal_a_generator)                                                                    \
    X(bad_arrays_are_refused)                                                                      \
    X(a_refusal_stays_with_its_task)                                                               \
    X(a_used_task_equals_a_new_one)                                                                \
    X(every_listed_option_and_name_can_be_set)                                                     \
    X(keys_and_values_are_those_of_the_json)                                                       \
    X(hops_make_a_schedule_that_verify_accepts)                                                    \
    X(a_sweeps_rows_equal_single_runs)                                                             \
    X(a_sweep_takes_arrays_among_its_topologies)                                                   \
    X(any_callback_can_cancel_at_any_call)                                                         \
    X(another_thread_can_cancel_endless_work)                                                      \
    X(a_cancelled_sweep_resumes)                                                                   \
    X(two_threads_give_the_results_of_one)                                                         \
    X(the_hosts_glpk_problem_survives)                                                             \
    X(the_hosts_handlers_and_random_numbers_stay)                                                  \
    X(nothing_is_printed_and_no_signal_is_caught)                                                  \
    X(the_hosts_locale_changes_nothing)

#define DECLARE_TEST(name) void name(void **state);
ALL_TESTS(DECLARE_TEST)

#define TEST(name) void name(void **state __attribute__((unused)))
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* A task from words such as "run ring:4 all-to-all packets=3 json=". A word with "=" is an option.
 */
pktsync_task *task_from(const char *words);

/* Solves a task, which must succeed. */
const pktsync_report *solve(pktsync_task *task);

/* Commands of every kind, which between them use every other library. They run in the tests' own
 * folder, and write no file. */
enum { SAMPLE_COUNT = 14 };
extern const char *const samples[SAMPLE_COUNT];

/* All that a command reports, or its error, as new text. Any thread may call it. */
char *outcome_of(const char *words);

/* The whole of a file, as new text; NULL if there is no such file. */
char *text_of_file(const char *path);

#endif
