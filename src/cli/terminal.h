/* Standard error: messages, and on a terminal a progress line. */
#ifndef PS_TERMINAL_H
#define PS_TERMINAL_H

#include "base/context.h"

typedef struct {
    const char *phase;
    double opened, phase_started, drawn; /* in seconds */
    bool showing;
} ps_terminal;

/* Sends the context's warnings and progress here. */
void ps_terminal_attach(ps_terminal *terminal, ps_context *context);

/* Takes the progress line away, before anything else is printed. */
void ps_terminal_clear(ps_context *context);

/* Prints the context's message as an error. */
void ps_terminal_error(ps_context *context);

#endif
