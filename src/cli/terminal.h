/* Standard error: messages, and on a terminal a progress line. */
#ifndef CLI_TERMINAL_H
#define CLI_TERMINAL_H

#include <pktsync.h>

#include <stdbool.h>

/* It starts as {0}. */
typedef struct {
    char phase[32];
    double opened, phase_started, drawn; /* in seconds */
    bool showing;
} cli_terminal;

/* Sends the task's warnings and progress here. */
void cli_attach_terminal(cli_terminal *terminal, pktsync_task *task);

/* Takes the progress line away, before anything else is printed. */
void cli_clear_progress(cli_terminal *terminal);

/* Prints one line, after the program's name. */
void cli_say(cli_terminal *terminal, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
