/* The library leaves its host as it found it. */
#include "tests.h"

#include <fcntl.h>
#include <glpk.h>
#include <igraph.h>
#include <jansson.h>
#include <libxml/parser.h>
#include <locale.h>
#include <pthread.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    char *texts[SAMPLE_COUNT];
} outcomes;

static void *run_samples(void *state)
{
    outcomes *all = state;
    for (size_t i = 0; i < SAMPLE_COUNT; i++)
        all->texts[i] = outcome_of(samples[i]);
    return NULL;
}

/* Compares outcomes with those of an undisturbed run, and frees them. */
static void expect_usual(outcomes *got)
{
    static outcomes usual;
    if (!usual.texts[0])
        run_samples(&usual);
    for (size_t i = 0; i < SAMPLE_COUNT; i++) {
        assert_non_null(
            strstr(usual.texts[i], strstr(samples[i], "broken") ? "status 2" : "status 0"));
        assert_string_equal(got->texts[i], usual.texts[i]);
        free(got->texts[i]);
    }
}

TEST(two_threads_give_the_results_of_one)
{
    for (int round = 0; round < 3; round++) {
        outcomes first, second;
        pthread_t other;
        assert_int_equal(pthread_create(&other, NULL, run_samples, &second), 0);
        run_samples(&first);
        assert_int_equal(pthread_join(other, NULL), 0);
        expect_usual(&first);
        expect_usual(&second);
    }
}

static int count_glpk_output(void *lines, const char *text)
{
    (void)text;
    ++*(int *)lines;
    return 1;
}

TEST(the_hosts_glpk_problem_survives)
{
    int lines = 0, blocks_before, blocks_after;
    glp_prob *lp = glp_create_prob();
    glp_term_hook(count_glpk_output, &lines);
    glp_add_cols(lp, 1);
    glp_set_col_bnds(lp, 1, GLP_DB, 3, 7);
    glp_set_obj_coef(lp, 1, 2);
    glp_mem_usage(&blocks_before, NULL, NULL, NULL);

    outcomes got;
    run_samples(&got);
    glp_mem_usage(&blocks_after, NULL, NULL, NULL);
    assert_int_equal(blocks_after, blocks_before);
    assert_int_equal(lines, 0);
    assert_int_equal(glp_simplex(lp, NULL), 0);
    assert_true(glp_get_obj_val(lp) == 6 && lines > 0);
    glp_delete_prob(lp);
    glp_free_env();
    expect_usual(&got);
}

static void on_igraph_error(const char *reason, const char *file, int line, igraph_error_t code)
{
    (void)file, (void)line, (void)code;
    fail_msg("the host's handler got \"%s\"", reason);
}

static void on_xml_error(void *state, void *error)
{
    (void)state, (void)error;
    fail_msg("the host's handler got an error of libxml2's");
}

static void *allocate_json(size_t size)
{
    return malloc(size);
}

TEST(the_hosts_handlers_and_random_numbers_stay)
{
    int xml_state;
    igraph_error_handler_t *usual_handler = igraph_set_error_handler(on_igraph_error);
    igraph_set_warning_handler(igraph_warning_handler_print);
    igraph_set_attribute_table(NULL);
    xmlSetStructuredErrorFunc(&xml_state, (xmlStructuredErrorFunc)on_xml_error);
    json_set_alloc_funcs(allocate_json, free);
    igraph_rng_seed(igraph_rng_default(), 5);
    double first_draw = igraph_rng_get_unif01(igraph_rng_default());
    igraph_rng_seed(igraph_rng_default(), 5);

    outcomes got;
    run_samples(&got);
    json_malloc_t allocator;
    json_get_alloc_funcs(&allocator, NULL);
    assert_true(allocator == allocate_json);
    assert_true(igraph_rng_get_unif01(igraph_rng_default()) == first_draw);
    assert_true(igraph_set_error_handler(usual_handler) == on_igraph_error);
    assert_true(igraph_set_warning_handler(igraph_warning_handler_print) ==
                igraph_warning_handler_print);
    assert_false(igraph_has_attribute_table());
    assert_ptr_equal(xmlStructuredErrorContext, &xml_state);
    xmlSetStructuredErrorFunc(NULL, NULL);
    json_set_alloc_funcs(malloc, free);
    expect_usual(&got);
}

TEST(nothing_is_printed_and_no_signal_is_caught)
{
    struct sigaction before[NSIG] = {0}, after[NSIG] = {0};
    int printed = open("printed", O_CREAT | O_WRONLY, 0600);
    int output = dup(STDOUT_FILENO), errors = dup(STDERR_FILENO);
    assert_int_equal(fflush(NULL), 0);
    dup2(printed, STDOUT_FILENO);
    dup2(printed, STDERR_FILENO);
    for (int number = 1; number < SIGSYS; number++)
        sigaction(number, NULL, &before[number]);

    outcomes got;
    run_samples(&got);
    int flushed = fflush(NULL);
    dup2(output, STDOUT_FILENO);
    dup2(errors, STDERR_FILENO);
    struct stat facts;
    assert_true(flushed == 0 && fstat(printed, &facts) == 0 && facts.st_size == 0);
    for (int number = 1; number < SIGSYS; number++) {
        sigaction(number, NULL, &after[number]);
        assert_true(after[number].sa_handler == before[number].sa_handler);
    }
    close(printed);
    close(output);
    close(errors);
    expect_usual(&got);
}

static int write_half(void *text, const pktsync_report *report)
{
    (void)report;
    return snprintf(text, 4, "%.1f", 0.5) != 3;
}

TEST(the_hosts_locale_changes_nothing)
{
    assert_non_null(setlocale(LC_ALL, "de_DE.UTF-8"));
    outcomes got;
    char half[4] = "";
    run_samples(&got);
    pktsync_task *task =
        task_from("sweep ring:4 all-to-all packets=1..9 threads=3 output=rows.csv");
    pktsync_on_report(task, write_half, half);
    solve(task);
    assert_string_equal(half, "0,5");
    write_half(half, NULL);
    assert_string_equal(half, "0,5");
    char *german = text_of_file("rows.csv");

    assert_non_null(setlocale(LC_ALL, "C"));
    solve(task);
    char *plain = text_of_file("rows.csv");
    assert_string_equal(german, plain);
    free(german);
    free(plain);
    pktsync_free(task);
    expect_usual(&got);
}
