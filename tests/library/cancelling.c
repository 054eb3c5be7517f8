#include "tests.h"

#include <pthread.h>
#include <unistd.h>

/* Callbacks of every kind share one count, and the last call cancels. */
static int count_down(void *calls)
{
    return --*(long *)calls == 0;
}

static int count_warning(void *calls, const char *message)
{
    (void)message;
    return count_down(calls);
}

static int count_progress(void *calls, const char *phase, double done)
{
    assert_true(*phase != '\0' && done >= 0 && done <= 1);
    return count_down(calls);
}

static int count_hop(void *calls, const pktsync_hop *hop)
{
    (void)hop;
    return count_down(calls);
}

static int count_report(void *calls, const pktsync_report *report)
{
    (void)report;
    return count_down(calls);
}

TEST(any_callback_can_cancel_at_any_call)
{
    static const char *const commands[] = {
        "run mesh:5x5 transpose packets=2 effort=0.003 certificate=out",
        "run ring:6 tornado routing=valiant algorithm=shmoys tries=3 schedule=out",
        "run ring:4 all-to-all routing=ecmp algorithm=safety-stock pcap=out",
        "run ring:5 all-to-all packets=40 buffer=0 effort=0.0002 schedule=out",
        "run ring:4 all-to-all load=0.5 duration=20 buffer=2 algorithm=fifo schedule=out",
        "route torus:15x15 neighbor paths=out",
        "route tree:48,7 all-to-all paths=out",
        "route ring:6 tornado routing=lp-cd proof=out",
        "shop shop.dat copies=3 algorithm=exact steps=1 svg=out",
        "shop shop.dat algorithm=shifting-bottleneck schedule=out",
        "place line:3 jobs.csv objective=completion schedule=out",
        "sweep ring:4 all-to-all packets=1..3 threads=1 svg=out",
    };
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        long calls = 0;
        pktsync_task *task = task_from(commands[i]);
        pktsync_on_warning(task, count_warning, &calls);
        pktsync_on_progress(task, count_progress, &calls);
        pktsync_on_hop(task, count_hop, &calls);
        pktsync_on_report(task, count_report, &calls);
        char *expected = strdup(pktsync_report_text(solve(task)));
        assert_int_equal(unlink("out"), 0);
        for (long all = -calls, last = all; last > 0; last -= 1 + all / 60) {
            calls = last;
            assert_int_equal(pktsync_solve(task), PKTSYNC_CANCELLED);
            assert_true(calls <= 0 && calls >= -2); /* it has ended at once */
            assert_string_equal(pktsync_error(task), "cancelled");
            assert_null(pktsync_result(task));
            assert_int_not_equal(access("out", F_OK), 0);
        }
        calls = 0;
        assert_string_equal(pktsync_report_text(solve(task)), expected);
        assert_int_equal(unlink("out"), 0);
        free(expected);
        pktsync_free(task);
    }
}

static void *cancel_soon(void *task)
{
    usleep(100000);
    pktsync_cancel(task);
    return NULL;
}

/* Each would take seconds at least, and most of them hours. The alarm ends the tests if one goes
 * on. */
TEST(another_thread_can_cancel_endless_work)
{
    static const char *const commands[] = {
        "run ring:4 all-to-all packets=1e12 algorithm=fifo",
        "run ring:4 all-to-all packets=1e14 round=2",
        "run ring:4 all-to-all packets=1e12 schedule=/dev/null",
        "run ring:4 all-to-all load=0.5 duration=1e12",
        "run ring:4 all-to-all packets=1e12 buffer=2 algorithm=fifo",
        "run torus:8x8 tornado packets=1e6 routing=valiant buffer=0 effort=1e6",
        "run dragonfly:2,4,2 all-to-all effort=1e6",
        "route regular:600,4 randperm gap=0",
        "sweep ring:4 all-to-all packets=1e12 algorithm=fsa seed=1..9 threads=3",
        "shop shop.dat copies=1e12 algorithm=safety-stock",
        "shop shop.dat copies=1e12 times=geometric",
        "shop shop.dat algorithm=shmoys tries=1e12",
        "export regular:100,97 output=/dev/null",
    };
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        pthread_t other;
        pktsync_task *task = task_from(commands[i]);
        assert_int_equal(pthread_create(&other, NULL, cancel_soon, task), 0);
        alarm(120);
        assert_int_equal(pktsync_solve(task), PKTSYNC_CANCELLED);
        alarm(0);
        assert_int_equal(pthread_join(other, NULL), 0);
        pktsync_free(task);
    }
}

TEST(a_cancelled_sweep_resumes)
{
    pktsync_task *task =
        task_from("sweep ring:5 all-to-all packets=1..6 threads=2 output=whole.csv");
    solve(task);
    long rows = 2;
    pktsync_set(task, "output", "part.csv");
    pktsync_on_report(task, count_report, &rows);
    assert_int_equal(pktsync_solve(task), PKTSYNC_CANCELLED);
    char *part = text_of_file("part.csv"), *whole = text_of_file("whole.csv");
    int lines = 0;
    for (const char *c = part; c && *c; c++)
        lines += *c == '\n';
    assert_int_equal(lines, 1 + 2);

    pktsync_set(task, "resume", NULL);
    solve(task);
    assert_int_equal(rows, -6); /* the stored rows are given too */
    char *resumed = text_of_file("part.csv");
    assert_string_equal(resumed, whole);
    free(part);
    free(whole);
    free(resumed);
    pktsync_free(task);
}
