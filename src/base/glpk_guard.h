/* GLPK prints to standard output, and aborts on an error or when memory runs out. */
#ifndef PS_GLPK_GUARD_H
#define PS_GLPK_GUARD_H

#include "base/context.h"

/* Runs `body` with GLPK silent and its errors turned into PS_FAILURE. An error leaves `body` by
 * longjmp, so it must keep its memory in an arena of the caller's. Every GLPK object that it makes
 * is freed on return. It may run on another thread, while this one waits. */
ps_status ps_with_glpk(ps_status (*body)(void *state), void *state, ps_context *context);

#endif
