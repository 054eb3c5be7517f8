#include "base/igraph_guard.h"

#include "base/parser_guard.h"

#include <pthread.h>
#include <setjmp.h>

/* igraph's handlers take no argument, so this much has to be global. */
static struct {
    pthread_mutex_t lock;
    jmp_buf escape;
    ps_context *context;
    bool explained;
} guard = {.lock = PTHREAD_MUTEX_INITIALIZER};

static void on_error(const char *reason, const char *file, int line, igraph_error_t code)
{
    (void)file, (void)line, (void)code;
    if (!guard.explained && reason[0] != '\0') {
        ps_set_message(guard.context, "%s", reason);
        guard.explained = true;
    }
    IGRAPH_FINALLY_FREE();
}

static void on_fatal(const char *reason, const char *file, int line)
{
    (void)file, (void)line;
    ps_leave_parser();
    ps_set_message(guard.context, "igraph failed: %s", reason);
    longjmp(guard.escape, 1);
}

static ps_status run(ps_status (*body)(void *state), void *state)
{
    if (setjmp(guard.escape))
        return PS_FAILURE;
    return body(state);
}

ps_status ps_with_igraph(ps_status (*body)(void *state), void *state, ps_context *context)
{
    pthread_mutex_lock(&guard.lock);
    guard.context = context;
    guard.explained = false;
    igraph_set_error_handler(on_error);
    igraph_set_fatal_handler(on_fatal);
    igraph_set_warning_handler(igraph_warning_handler_ignore);
    /* With attributes on, igraph 0.10's random generators free memory twice after a failure. */
    igraph_set_attribute_table(NULL);
    ps_status status = run(body, state);
    pthread_mutex_unlock(&guard.lock);
    return status;
}

igraph_error_t ps_igraph_parse(igraph_error_t (*parser)(igraph_t *graph, FILE *stream),
                               igraph_t *graph, FILE *stream)
{
    igraph_set_attribute_table(&igraph_cattribute_table);
    ps_enter_parser();
    igraph_error_t code = parser(graph, stream);
    ps_leave_parser();
    return code;
}

ps_status ps_igraph_status(igraph_error_t code, ps_context *context)
{
    if (code == IGRAPH_SUCCESS)
        return PS_OK;
    if (code == IGRAPH_ENOMEM)
        return ps_out_of_memory(context);
    if (!guard.explained)
        ps_set_message(context, "%s", igraph_strerror(code));
    return PS_BAD_INPUT;
}
