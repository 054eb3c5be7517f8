/* Inputs, options, reports and hops. */
#include "tests.h"

#include <inttypes.h>
#include <jansson.h>
#include <math.h>

static const uint32_t from[] = {0, 1}, to[] = {1, 2};

/* Ten packets of 1,500 bytes take 12 us each on the first link, and then the last takes 6 us. */
TEST(arrays_give_a_result_worked_by_hand)
{
    pktsync_task *task = pktsync_new("run");
    pktsync_add_network(task, 3, 2, from, to);
    pktsync_add_node_attribute(task, "label", (const char *[]){"a", NULL, "c"});
    pktsync_add_link_attribute(task, "rate", (const char *[]){"1Gbps", "2Gbps"});
    pktsync_add_traffic(task, 2, (uint32_t[]){0, 0}, (uint32_t[]){2, 2}, (double[]){0.25, 0.5});
    pktsync_set(task, "capacity", "rate");
    pktsync_set(task, "--total", "10");
    const pktsync_report *report = solve(task);
    double seconds =
        pktsync_report_real(report, "makespan") * pktsync_report_real(report, "tick_seconds");
    assert_true(fabs(seconds - 126e-6) < 1e-12);
    assert_non_null(strstr(pktsync_report_text(report), "a -> 1 (link 0)"));
    pktsync_free(task);
}

TEST(arrays_equal_a_generator)
{
    const char *types[] = {"switch", NULL, NULL, NULL};
    pktsync_task *star = task_from("run star:4 incast packets=5 json=");
    pktsync_task *arrays = task_from("run undirected= packets=5 json=");
    pktsync_task *hosts = task_from("run undirected=");
    for (int i = 0; i < 2; i++)
        pktsync_add_network(i ? hosts : arrays, 4, 3, (uint32_t[]){0, 0, 0}, (uint32_t[]){1, 2, 3});
    pktsync_add_input(arrays, "incast");
    json_t *ours = json_loads(pktsync_report_text(solve(arrays)), 0, NULL);
    json_t *theirs = json_loads(pktsync_report_text(solve(star)), 0, NULL);
    assert_int_equal(json_object_set(ours, "topology", json_object_get(theirs, "topology")), 0);
    assert_true(json_equal(ours, theirs));
    json_decref(ours);
    json_decref(theirs);

    pktsync_add_node_attribute(hosts, "type", types);
    pktsync_add_input(hosts, "all-to-all");
    assert_int_equal(pktsync_report_integer(solve(hosts), "pairs"), 3 * 2);
    pktsync_free(star);
    pktsync_free(arrays);
    pktsync_free(hosts);
}

static void expect_refusal(pktsync_task *task, const char *text)
{
    assert_int_equal(pktsync_solve(task), PKTSYNC_BAD_INPUT);
    if (!strstr(pktsync_error(task), text))
        fail_msg("\"%s\" lacks \"%s\"", pktsync_error(task), text);
    assert_null(pktsync_result(task));
    pktsync_free(task);
}

static pktsync_task *with_network(const char *words, size_t nodes)
{
    pktsync_task *task = task_from(words);
    pktsync_add_network(task, nodes, 2, from, to);
    return task;
}

static pktsync_task *with_traffic(pktsync_task *task, uint32_t destination, double packets)
{
    pktsync_add_traffic(task, 1, from, &destination, &packets);
    return task;
}

static pktsync_task *with_attribute(const char *name, const char *value)
{
    pktsync_task *task = with_network("run", 3);
    pktsync_add_node_attribute(task, "x", (const char *[]){"1", "2", "3"});
    pktsync_add_node_attribute(task, name, (const char *[]){value, NULL, NULL});
    return with_traffic(task, 1, 1);
}

TEST(bad_arrays_are_refused)
{
    expect_refusal(with_traffic(with_network("run", 2), 1, 1), "link 1 has the node 2");
    expect_refusal(with_traffic(with_network("run", SIZE_MAX), 1, 1), "limit");
    expect_refusal(with_traffic(task_from("run ring:4"), 4, 1), "demand 0 has the node 4");
    expect_refusal(with_traffic(task_from("run ring:4"), 1, 0.5), "--total");
    expect_refusal(with_traffic(task_from("run ring:4"), 1, 0.1 * 3 * 10), "3.0000000000000004");
    expect_refusal(with_traffic(task_from("run ring:4"), 1, 0), "no packets");
    const double bad_counts[] = {-1, NAN, INFINITY, 1e19};
    for (size_t i = 0; i < COUNT_OF(bad_counts); i++)
        expect_refusal(with_traffic(task_from("run ring:4"), 1, bad_counts[i]), "from 0 to");
    expect_refusal(with_traffic(task_from("run"), 1, 1), "second input");
    expect_refusal(with_traffic(task_from("place ring:4"), 1, 1), "JOBS");
    expect_refusal(with_network("run ring:4", 3), "first input");
    expect_refusal(with_network("shop", 3), "SHOP");
    expect_refusal(with_attribute("colour", "red"), "no meaning");
    expect_refusal(with_attribute("label", "\xff"), "\\xff\" is not UTF-8");
    expect_refusal(with_attribute("y", "north"), "give a number");
    expect_refusal(with_attribute("switch", "on"), "give true or false");
    expect_refusal(with_attribute(NULL, "0"), "name");

    pktsync_task *task = pktsync_new("run");
    pktsync_add_network(task, 3, 2, NULL, to);
    expect_refusal(task, "NULL");
    task = task_from("run ring:4");
    pktsync_add_link_attribute(task, "rate", (const char *[]){"1"});
    expect_refusal(task, "add that first");
}

TEST(a_refusal_stays_with_its_task)
{
    expect_refusal(task_from("run packtes=3 ring:4 all-to-all json="), "did you mean --packets?");
    expect_refusal(task_from("walk ring:4 all-to-all json="), "choose run");
    expect_refusal(task_from("run ring:4 all-to-all packets="), "needs a value");
    expect_refusal(task_from("export ring:4"), "--output");
    expect_refusal(task_from("sweep ring:4 all-to-all resume="), "--output");
    expect_refusal(pktsync_new(NULL), "choose run");

    assert_int_equal(pktsync_set(NULL, "json", NULL), PKTSYNC_FAILURE);
    assert_int_equal(pktsync_solve(NULL), PKTSYNC_FAILURE);
    assert_string_equal(pktsync_error(NULL), "out of memory");
    assert_int_equal(pktsync_report_type(pktsync_result(NULL), "makespan"), PKTSYNC_ABSENT);

    pktsync_task *task = task_from("run ring:4 all-to-all");
    solve(task);
    pktsync_set(task, "help", NULL);
    expect_refusal(task, "the command's own");

    /* A failure to solve is no refusal. */
    task = task_from("run line:4 all-to-all max-hops=2");
    assert_int_equal(pktsync_solve(task), PKTSYNC_BAD_INPUT);
    pktsync_set(task, "max-hops", "3");
    assert_int_equal(pktsync_report_integer(solve(task), "dilation"), 3);
    assert_string_equal(pktsync_error(task), "");
    pktsync_free(task);
}

/* There is one option of each kind that adds up, and one that rules out another. */
TEST(a_used_task_equals_a_new_one)
{
    static const struct {
        const char *first, *unset, *name, *value, *same_as;
    } cases[] = {
        {"shop shop.dat copies=2", NULL, "copies", "3", "shop shop.dat copies=3"},
        {"run ring:5 incast fail=0,1", NULL, "fail", "2,3", "run ring:5 incast fail=2,3"},
        {"shop shop.dat algorithm=safety-stock stocks=2", NULL, "stocks", "3",
         "shop shop.dat algorithm=safety-stock stocks=3"},
        {"run ring:5 incast round=3 packets=4", "round", "algorithm", "fifo",
         "run ring:5 incast packets=4 algorithm=fifo"},
        {"run ring:5 incast total=9", "total", "packets", "2", "run ring:5 incast packets=2"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        pktsync_task *used = task_from(cases[i].first), *fresh = task_from(cases[i].same_as);
        solve(used);
        if (cases[i].unset)
            pktsync_unset(used, cases[i].unset);
        pktsync_set(used, cases[i].name, cases[i].value);
        assert_string_equal(pktsync_report_text(solve(used)), pktsync_report_text(solve(fresh)));
        pktsync_free(used);
        pktsync_free(fresh);
    }

    pktsync_task *task = with_traffic(with_network("run delay=d", 3), 2, 1);
    for (int delay = 1; delay <= 2; delay++) {
        pktsync_add_link_attribute(task, "d", (const char *[]){delay == 1 ? "1" : "2", "0"});
        assert_int_equal(pktsync_report_integer(solve(task), "makespan"), 2 + delay);
    }
    pktsync_unset(task, "dealy");
    expect_refusal(task, "did you mean --delay?");
}

TEST(every_listed_option_and_name_can_be_set)
{
    const char *command, *name;
    const pktsync_option *option;
    int names = 0;
    for (size_t c = 0; (command = pktsync_choice_at(NULL, "COMMAND", c, NULL)); c++) {
        pktsync_task *task = pktsync_new(command);
        for (size_t o = 0; (option = pktsync_option_at(task, o)); o++) {
            assert_null(pktsync_get(task, option->name));
            const char *value = option->kind == PKTSYNC_FLAG ? NULL : "1";
            for (size_t n = 0; (name = pktsync_choice_at(task, option->name, n, NULL)); n++) {
                assert_int_equal(pktsync_set(task, option->name, value = name), PKTSYNC_OK);
                names++;
            }
            assert_int_equal(pktsync_set(task, option->name, value), PKTSYNC_OK);
            assert_string_equal(pktsync_get(task, option->name), value ? value : "");
        }
        pktsync_free(task);
    }
    assert_true(names > 100);
}

static void compare_value(const pktsync_report *report, const char *key, const json_t *value)
{
    pktsync_type type = pktsync_report_type(report, key);
    assert_int_equal(type == PKTSYNC_NULL, json_is_null(value));
    assert_int_equal(type == PKTSYNC_BOOLEAN, json_is_boolean(value));
    assert_int_equal(type == PKTSYNC_REAL, json_is_real(value));
    assert_int_equal(pktsync_report_integer(report, key),
                     json_is_integer(value)   ? json_integer_value(value)
                     : json_is_boolean(value) ? json_is_true(value)
                                              : -1);
    double real = pktsync_report_real(report, key);
    assert_true(json_is_number(value) ? fabs(real - json_number_value(value)) <= 1e-14 * real
                                      : isnan(real));
    if (type == PKTSYNC_STRING)
        assert_string_equal(pktsync_report_string(report, key), json_string_value(value));
    else
        assert_null(pktsync_report_string(report, key));
}

TEST(keys_and_values_are_those_of_the_json)
{
    size_t reports = 0;
    for (size_t i = 0; i < SAMPLE_COUNT; i++) {
        pktsync_task *task = task_from(samples[i]);
        pktsync_set(task, "json", NULL);
        if (pktsync_solve(task) == PKTSYNC_OK && !pktsync_is_sweep(task)) {
            const pktsync_report *report = pktsync_result(task);
            json_t *object = json_loads(pktsync_report_text(report), 0, NULL);
            size_t index = 0;
            for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
                assert_string_equal(pktsync_report_key(report, index++), json_object_iter_key(at));
                compare_value(report, json_object_iter_key(at), json_object_iter_value(at));
            }
            assert_null(pktsync_report_key(report, index));
            assert_int_equal(pktsync_report_type(report, "mkaespan"), PKTSYNC_ABSENT);
            json_decref(object);
            reports++;
        }
        pktsync_free(task);
    }
    assert_int_equal(reports, SAMPLE_COUNT - 3); /* all but the sweep and the two broken files */
}

static int write_hop(void *file, const pktsync_hop *hop)
{
    return fprintf(file, "%" PRId64 ",%u,%s,%s,%" PRId64 ",%s,%s\n", hop->start, hop->machine,
                   hop->from, hop->to, hop->job, hop->source, hop->destination) < 0;
}

static int write_step(void *file, const pktsync_hop *hop)
{
    return fprintf(file, "%" PRId64 ",%" PRId64 ",%u,%u,%" PRId64 ",%u\n", hop->start, hop->end,
                   hop->machine, hop->type, hop->job, hop->stage) < 0;
}

static int write_placed(void *file, const pktsync_hop *hop)
{
    return fprintf(file, "%s,%s,%" PRId64 ",%" PRId64 "\n", hop->type_name, hop->machine_name,
                   hop->start, hop->end) < 0;
}

TEST(hops_make_a_schedule_that_verify_accepts)
{
    static const struct {
        const char *solve, *verify, *header;
        pktsync_hop_callback *write;
    } cases[] = {
        {"run fattree:4 all-to-all", "verify fattree:4 all-to-all schedule=own.csv",
         "start,link,from,to,packet,source,destination\n", write_hop},
        {"shop shop.dat copies=5", "verify shop.dat copies=5 schedule=own.csv",
         "start,end,machine,type,job,stage\n", write_step},
        {"place line:3 jobs.csv", "verify line:3 jobs.csv schedule=own.csv",
         "job,machine,start,end\n", write_placed},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        pktsync_task *task = task_from(cases[i].solve), *checker = task_from(cases[i].verify);
        FILE *file = fopen("own.csv", "w");
        assert_non_null(file);
        fputs(cases[i].header, file);
        pktsync_on_hop(task, cases[i].write, file);
        int64_t makespan = pktsync_report_integer(solve(task), "makespan");
        assert_int_equal(fclose(file), 0);
        assert_int_equal(pktsync_report_integer(solve(checker), "makespan"), makespan);
        pktsync_free(task);
        pktsync_free(checker);
    }
}

static int keep_makespan(void *makespans, const pktsync_report *row)
{
    ((int64_t *)makespans)[pktsync_report_integer(row, "point")] =
        pktsync_report_integer(row, "makespan");
    return 0;
}

TEST(a_sweeps_rows_equal_single_runs)
{
    const char *counts[] = {"1", "4", "9"};
    int64_t makespans[COUNT_OF(counts)] = {0};
    pktsync_task *sweep = task_from("sweep packets=1,4 packets=9 threads=2"),
                 *run = task_from("run");
    for (int i = 0; i < 2; i++) {
        pktsync_add_network(i ? sweep : run, 3, 2, from, to);
        with_traffic(i ? sweep : run, 2, 3);
    }
    pktsync_on_report(sweep, keep_makespan, makespans);
    assert_null(solve(sweep));
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        pktsync_set(run, "packets", counts[i]);
        assert_int_equal(makespans[i], pktsync_report_integer(solve(run), "makespan"));
    }
    assert_int_equal(makespans[2], 3 * 9 + 1);
    pktsync_free(sweep);
    pktsync_free(run);
}

/* Three packets from node 0 to node 2 take 3 + 1 ticks over two hops, and 2 on a triangle. */
TEST(a_sweep_takes_arrays_among_its_topologies)
{
    int64_t makespans[3] = {0};
    pktsync_task *sweep = pktsync_new("sweep");
    pktsync_add_network(sweep, 3, 2, from, to);
    pktsync_add_input(sweep, "ring:3");
    pktsync_add_input(sweep, "line:5");
    with_traffic(sweep, 2, 3);
    pktsync_on_report(sweep, keep_makespan, makespans);
    assert_null(solve(sweep));
    assert_memory_equal(makespans, ((int64_t[]){4, 2, 4}), sizeof makespans);
    pktsync_add_input(sweep, "all-to-all");
    expect_refusal(sweep, "the last input");
}
