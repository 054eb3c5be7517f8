#include "tests.h"

#include <dirent.h>
#include <locale.h>
#include <unistd.h>

const char *const samples[SAMPLE_COUNT] = {
    "run ring.gml all-to-all packets=7 gap=0.001",
    "run ring.graphml tornado default-capacity=2.5Gbps json=",
    "run ring.dot gravity algorithm=fsa",
    "run line.json all-to-all capacity=speed:Gbps",
    "run regular:14,3 randperm packets=3 effort=0.01",
    "run fattree:4 all-to-all effort=0.01",
    "route mesh:8x8 all-to-all threads=3 json=",
    "sweep torus:3x3 uniform:2 packets=1,5 seed=1..2 effort=0.01 threads=1",
    "shop shop.dat copies=2 algorithm=exact steps=1",
    "shop robots:5x5,4 times=exponential copies=9",
    "place line:3 jobs.csv objective=completion",
    "verify ring:5 all-to-all schedule=hops.csv",
    "run broken.graphml all-to-all",
    "run broken.dot all-to-all",
};

static const char *const inputs[][2] = {
    {"line.json", "{\"nodes\": [{\"id\": 0}, {\"id\": 1}], \"links\": [{\"source\": 0, \"target\": "
                  "1, \"speed\": 2.5}]}"},
    {"shop.dat", "data; param n := 2; param m := 2; param sigma := 1 1 1 1 2 2 2 1 2 2 2 1;\n"
                 "param p := 1 1 3.0 1 2 2 2 1 4 2 2 1; end;\n"},
    {"jobs.csv", "job,origin,time,weight\na,0,5,0.5\nb,0,4,1.25\nc,0,3,1\nd,1,6,2\n"},
    {"broken.graphml", "<graphml><graph></graphml>"},
    {"broken.dot", "graph { a -- }"},
};

static const char *const made_inputs[] = {
    "export ring:5 output=ring.gml", "export ring:5 output=ring.graphml",
    "export ring:5 output=ring.dot", "run ring:5 all-to-all schedule=hops.csv"};

static char folder[] = "/tmp/pktsync-XXXXXX";

pktsync_task *task_from(const char *words)
{
    char *copy = strdup(words), *rest = copy;
    pktsync_task *task = pktsync_new(strsep(&rest, " "));
    for (char *word; (word = strsep(&rest, " "));) {
        const char *name = strsep(&word, "=");
        if (word)
            pktsync_set(task, name, *word ? word : NULL);
        else
            pktsync_add_input(task, name);
    }
    free(copy); /* the task must have copied what it keeps */
    return task;
}

const pktsync_report *solve(pktsync_task *task)
{
    if (pktsync_solve(task) != PKTSYNC_OK)
        fail_msg("%s", pktsync_error(task));
    return pktsync_result(task);
}

/* A real is written as a whole number of millionths, which no locale changes. */
static int write_report(void *stream, const pktsync_report *report)
{
    const char *key;
    fputs(pktsync_report_text(report), stream);
    for (size_t i = 0; (key = pktsync_report_key(report, i)); i++)
        fprintf(stream, "%s %.0f\n", key, 1e6 * pktsync_report_real(report, key));
    return 0;
}

char *outcome_of(const char *words)
{
    char *text;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    pktsync_task *task = task_from(words);
    pktsync_on_report(task, write_report, stream);
    pktsync_status status = pktsync_solve(task);
    fprintf(stream, "status %d %s\n", status, pktsync_error(task));
    pktsync_free(task);
    return fclose(stream) == 0 ? text : NULL;
}

char *text_of_file(const char *path)
{
    char *text = NULL;
    size_t size;
    FILE *file = fopen(path, "r");
    if (file) {
        assert_true(getdelim(&text, &size, '\0', file) > 0);
        assert_int_equal(fclose(file), 0);
    }
    return text;
}

static int enter_folder(void **state)
{
    (void)state;
    if (!mkdtemp(folder) || chdir(folder) != 0)
        return -1;
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        FILE *file = fopen(inputs[i][0], "w");
        if (!file || fputs(inputs[i][1], file) < 0 || fclose(file) != 0)
            return -1;
    }
    for (size_t i = 0; i < COUNT_OF(made_inputs); i++) {
        pktsync_task *task = task_from(made_inputs[i]);
        solve(task);
        pktsync_free(task);
    }
    return 0;
}

static int remove_folder(void **state)
{
    (void)state;
    DIR *files = opendir(folder);
    if (!files)
        return -1;
    for (const struct dirent *entry; (entry = readdir(files));)
        unlinkat(dirfd(files), entry->d_name, 0);
    closedir(files);
    return rmdir(folder);
}

#define LIST_TEST(name) cmocka_unit_test(name),

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {ALL_TESTS(LIST_TEST)};
    if (!setlocale(LC_ALL, "de_DE.UTF-8")) /* scripts/test-determinism makes it */
        cmocka_set_skip_filter("the_hosts_locale_*");
    if (!setlocale(LC_ALL, "C"))
        return 1;
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    return cmocka_run_group_tests(tests, enter_folder, remove_folder) != 0;
}
