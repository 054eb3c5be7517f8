#include "base/glpk_guard.h"

#include <glpk.h>
#include <setjmp.h>
#include <string.h>

typedef struct {
    jmp_buf escape;
    ps_context *context;
    bool explained;
} guard;

/* With output switched off, GLPK prints only errors. The first line has the cause. */
static int keep_first_line(void *argument, const char *text)
{
    guard *active = argument;
    if (!active->explained)
        ps_set_message(active->context, "GLPK failed: %.*s", (int)strcspn(text, "\n"), text);
    active->explained = true;
    return 1;
}

static void escape(void *argument)
{
    longjmp(((guard *)argument)->escape, 1);
}

static ps_status run(guard *active, ps_status (*body)(void *state), void *state)
{
    if (setjmp(active->escape))
        return PS_FAILURE;
    return body(state);
}

ps_status ps_with_glpk(ps_status (*body)(void *state), void *state, ps_context *context)
{
    if (glp_init_env() > 1)
        return ps_out_of_memory(context);
    guard active = {.context = context};
    glp_term_out(GLP_OFF);
    glp_term_hook(keep_first_line, &active);
    glp_error_hook(escape, &active);
    ps_status status = run(&active, body, state);
    glp_free_env();
    return status;
}
