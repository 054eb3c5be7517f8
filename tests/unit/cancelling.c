/* Cancelling at the n-th check, for the first few n and a seeded sample of the rest. The sanitizers
 * find what a cancelled call leaks, or uses after it was freed. */
#include "tests.h"

#include "api/task.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_CHECKS = 12, SAMPLED_CHECKS = 10 };

/* The command, its inputs, and options as NAME=VALUE, with spaces between. */
static pktsync_task *task_of(const char *line)
{
    char *words = strdup(line), *rest;
    pktsync_task *task = pktsync_new(strtok_r(words, " ", &rest));
    for (char *word; (word = strtok_r(NULL, " ", &rest));) {
        char *value = strchr(word, '=');
        if (value)
            *value++ = '\0';
        REQUIRE((value ? pktsync_set(task, word, value) : pktsync_add_input(task, word)) ==
                PKTSYNC_OK);
    }
    free(words);
    return task;
}

static void cancel_at(pktsync_task *task, long long check)
{
    task->cancellation.checks_left = check;
    REQUIRE(pktsync_solve(task) == PKTSYNC_CANCELLED);
    REQUIRE(strcmp(pktsync_error(task), "cancelled") == 0);
}

TEST(a_cancellation_at_any_check_ends_the_call)
{
    static const char *const commands[] = {
        "route regular:500,4 randperm effort=0.001 threads=1",
        "run dragonfly:2,4,2 all-to-all effort=0.001 threads=1",
        "route star:300 all-to-all threads=1",
        "run ring:5 all-to-all packets=40 buffer=0 effort=0.0002 threads=1",
        "run mesh:3x3 all-to-all packets=20 default-delay=40 effort=0.001 threads=1",
        "run ring:5 gravity packets=99 default-delay=400 buffer=2 effort=0.003 threads=1",
        "run torus:4x4 bitcomp packets=1e6 effort=0.003 threads=1",
        "export regular:100,9 output=/dev/null",
    };
    for (size_t i = 0; i < PS_COUNT_OF(commands); i++) {
        pktsync_task *task = task_of(commands[i]);
        task->cancellation.checks_left = LLONG_MAX;
        REQUIRE(pktsync_solve(task) == PKTSYNC_OK);
        long long checks = LLONG_MAX - task->cancellation.checks_left;
        for (long long check = 1; check <= ps_min(checks, FIRST_CHECKS); check++)
            cancel_at(task, check);
        ps_random random = {i};
        for (int k = 0; k < SAMPLED_CHECKS; k++)
            cancel_at(task, 1 + (long long)ps_random_below(&random, (uint32_t)checks));
        pktsync_free(task);
    }
}
