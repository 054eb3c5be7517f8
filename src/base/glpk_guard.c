#include "base/glpk_guard.h"

#include "base/parallel.h"

#include <glpk.h>
#include <setjmp.h>
#include <string.h>

/* What glp_init_env returns. Anything else is a failure. */
enum { ENVIRONMENT_CREATED, ENVIRONMENT_EXISTS };

typedef struct {
    ps_status (*body)(void *state);
    void *state;
    ps_context *context;
    jmp_buf escape;
    bool explained;
    int environment;
    ps_status status;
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

static ps_status run(guard *active)
{
    if (setjmp(active->escape))
        return PS_FAILURE;
    return active->body(active->state);
}

/* Does nothing unless it can create this thread's environment. */
static void run_in_own_environment(void *argument)
{
    guard *active = argument;
    active->environment = glp_init_env();
    if (active->environment != ENVIRONMENT_CREATED)
        return;
    glp_term_out(GLP_OFF);
    glp_term_hook(keep_first_line, active);
    glp_error_hook(escape, active);
    active->status = run(active);
    glp_free_env();
}

/* GLPK has one environment for each thread, and after an error it can only free the whole of it. If
 * this thread has one, that is our host's, so the work moves to a new thread. */
ps_status ps_with_glpk(ps_status (*body)(void *state), void *state, ps_context *context)
{
    guard active = {.body = body, .state = state, .context = context};
    run_in_own_environment(&active);
    ps_background call = {0};
    if (active.environment == ENVIRONMENT_EXISTS &&
        !ps_background_start(&call, run_in_own_environment, &active))
        return ps_fail(context, "cannot start a thread for GLPK");
    ps_background_wait(&call);
    if (active.environment == ENVIRONMENT_EXISTS)
        return ps_fail(context, "GLPK is in use, and was built without thread-local storage; "
                                "use a reentrant build of it");
    return active.environment == ENVIRONMENT_CREATED ? active.status : ps_out_of_memory(context);
}
