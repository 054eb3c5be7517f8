#include "cli/terminal.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { LONGEST_MESSAGE = 8192 };

/* In seconds: a short run shows no progress, and a long one redraws it this often. */
static const double QUIET_START = 1, REDRAW_INTERVAL = 0.2;

static double seconds(void)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void cli_clear_progress(cli_terminal *terminal)
{
    if (terminal->showing)
        fputs("\r\033[K", stderr);
    terminal->showing = false;
}

/* The line is written at once, so that those of several processes do not mix. */
void cli_say(cli_terminal *terminal, const char *format, ...)
{
    char message[LONGEST_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    cli_clear_progress(terminal);
    fprintf(stderr, "pktsync: %s\n", message);
}

static int warn(void *terminal, const char *message)
{
    cli_say(terminal, "warning: %s", message);
    return 0;
}

static int log_line(void *terminal, const char *line)
{
    cli_say(terminal, "%s", line);
    return 0;
}

static int show_progress(void *state, const char *phase, double done)
{
    cli_terminal *terminal = state;
    double now = seconds();
    if (strcmp(phase, "writing") == 0) { /* perhaps to this same terminal */
        cli_clear_progress(terminal);
        return 0;
    }
    if (strcmp(phase, terminal->phase) != 0) {
        (void)snprintf(terminal->phase, sizeof terminal->phase, "%s", phase);
        terminal->phase_started = now;
    }
    if (now - terminal->opened < QUIET_START || now - terminal->drawn < REDRAW_INTERVAL)
        return 0;
    double spent = now - terminal->phase_started;
    fprintf(stderr, "\r\033[K%s: %.0f%% after %.0f s", phase, 100 * done, spent);
    if (done > 0.01 && done < 1 && strcmp(phase, "routing") != 0) /* whose pace is not even */
        fprintf(stderr, ", about %.0f s left", spent * (1 - done) / done);
    terminal->drawn = now;
    terminal->showing = true;
    return 0;
}

void cli_attach_terminal(cli_terminal *terminal, pktsync_task *task)
{
    terminal->opened = seconds();
    pktsync_on_warning(task, warn, terminal);
    pktsync_on_log(task, log_line, terminal);
    if (isatty(STDERR_FILENO))
        pktsync_on_progress(task, show_progress, terminal);
}
