#include "cli/signals.h"

#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

/* Handlers take no argument, so this much has to be global. */
static const pktsync_task *volatile watched;
static volatile sig_atomic_t can_resume;

void cli_note_resumable(void)
{
    can_resume = 1;
}

void cli_watch_task(const pktsync_task *task)
{
    watched = task;
}

/* Ends the program properly if a library's parser is crashing or exiting for lack of memory. */
static void explain_lack_of_memory(void)
{
    static const char message[] = "pktsync: out of memory\n";
    if (!pktsync_parser_lacks_memory())
        return;
    pktsync_remove_unfinished_files(watched);
    (void)!write(STDERR_FILENO, message, sizeof message - 1);
    _exit(PKTSYNC_FAILURE);
}

/* On a terminal it first ends the line of progress, or of the echoed ^C. */
static void hint_at_resuming(void)
{
    static const char hint[] =
        "pktsync: the finished rows are kept; add --resume to run the rest\n";
    if (isatty(STDERR_FILENO))
        (void)!write(STDERR_FILENO, "\n", 1);
    (void)!write(STDERR_FILENO, hint, sizeof hint - 1);
}

static void on_signal(int number)
{
    if (number == SIGINT && can_resume)
        hint_at_resuming();
    if (number == SIGSEGV || number == SIGABRT)
        explain_lack_of_memory();
    pktsync_remove_unfinished_files(watched);
    (void)raise(number); /* the handler has been reset */
}

void cli_catch_endings(void)
{
    static const int fatal[] = {SIGINT, SIGTERM, SIGHUP, SIGSEGV, SIGABRT};
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++) {
        struct sigaction earlier, action = {.sa_handler = on_signal, .sa_flags = (int)SA_RESETHAND};
        if (sigaction(fatal[i], NULL, &earlier) == 0 &&
            earlier.sa_handler == SIG_DFL) /* not under nohup */
            (void)sigaction(fatal[i], &action, NULL);
    }
    /* A closed pipe or a file size limit then fails the write, which we report. */
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    (void)atexit(explain_lack_of_memory); /* C guarantees room for the first 32 */
}
