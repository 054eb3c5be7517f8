#include "cli/terminal.h"

#include "base/clock.h"
#include "base/words.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static void clear(ps_terminal *terminal)
{
    if (terminal->showing)
        fputs("\r\033[K", stderr);
    terminal->showing = false;
}

/* Messages quote users' text, which must stay on one line and must not steer the terminal. */
static void say(ps_terminal *terminal, const char *kind, const char *message)
{
    char safe[4 * PS_MESSAGE_SIZE];
    ps_printable(message, safe, sizeof safe);
    clear(terminal);
    fprintf(stderr, "pktsync: %s%s\n", kind, safe);
}

static void warn(void *user, const char *message)
{
    say(user, "warning: ", message);
}

static void show_progress(void *user, const char *phase, double done)
{
    ps_terminal *terminal = user;
    double now = ps_seconds();
    if (phase != terminal->phase) {
        terminal->phase = phase;
        terminal->phase_started = now;
    }
    if (now - terminal->opened < 1 || now - terminal->drawn < 0.2)
        return;
    double spent = now - terminal->phase_started;
    fprintf(stderr, "\r\033[K%s: %.0f%% after %.0f s", phase, 100 * (done < 1 ? done : 1), spent);
    if (done > 0.01 && done < 1 && strcmp(phase, "routing") != 0) /* whose pace is not even */
        fprintf(stderr, ", about %.0f s left", spent * (1 - done) / done);
    terminal->drawn = now;
    terminal->showing = true;
}

void ps_terminal_attach(ps_terminal *terminal, ps_context *context)
{
    *terminal = (ps_terminal){.opened = ps_seconds()};
    context->user = terminal;
    context->warn = warn;
    context->progress = isatty(STDERR_FILENO) ? show_progress : NULL;
}

void ps_terminal_clear(ps_context *context)
{
    clear(context->user);
}

void ps_terminal_error(ps_context *context)
{
    say(context->user, "", context->message);
}
