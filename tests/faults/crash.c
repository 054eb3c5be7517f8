/* usage: crash {inside|after|outside} {segv|abort|exit} {lacking|ample}
 * Ends as a parser might, at that place relative to a parser's marks, and with or without a failed
 * allocation just before. The place `outside` is in another thread, while this one is parsing. */
#include "base/parser_guard.h"
#include "cli/signals.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

static void *end(void *arguments)
{
    char **argv = arguments;
    if (strcmp(argv[3], "lacking") == 0)
        errno = ENOMEM;
    if (strcmp(argv[2], "exit") != 0)
        (void)raise(strcmp(argv[2], "segv") == 0 ? SIGSEGV : SIGABRT);
    exit(7);
}

int main(int argc, char **argv)
{
    if (argc != 4)
        return 2;
    cli_catch_endings();
    errno = ENOMEM; /* an earlier failure must not count */
    ps_enter_parser();
    if (strcmp(argv[1], "after") == 0)
        ps_leave_parser();
    if (strcmp(argv[1], "outside") != 0)
        end(argv);

    pthread_t other;
    if (pthread_create(&other, NULL, end, argv) == 0)
        pthread_join(other, NULL);
    return 2;
}
