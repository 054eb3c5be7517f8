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

/* igraph asks this now and then in a long call. */
#if IGRAPH_VERSION_MAJOR == 0
static igraph_error_t interrupt_if_cancelled(void *data)
{
    (void)data;
    if (!ps_is_cancelled(guard.context))
        return IGRAPH_SUCCESS;
    IGRAPH_FINALLY_FREE();
    return IGRAPH_INTERRUPTED;
}
#else
static igraph_bool_t interrupt_if_cancelled(void)
{
    if (!ps_is_cancelled(guard.context))
        return false;
    IGRAPH_FINALLY_FREE();
    return true;
}
#endif

/* igraph's global settings. */
typedef struct {
    igraph_error_handler_t *error;
    igraph_fatal_handler_t *fatal;
    igraph_warning_handler_t *warning;
    igraph_interruption_handler_t *interruption;
    igraph_progress_handler_t *progress;
    igraph_status_handler_t *status;
    const igraph_attribute_table_t *attributes;
} handlers;

/* Returns those that were in place. */
static handlers install(handlers next)
{
    return (handlers){igraph_set_error_handler(next.error),
                      igraph_set_fatal_handler(next.fatal),
                      igraph_set_warning_handler(next.warning),
                      igraph_set_interruption_handler(next.interruption),
                      igraph_set_progress_handler(next.progress),
                      igraph_set_status_handler(next.status),
                      igraph_set_attribute_table(next.attributes)};
}

/* igraph's functions draw from its default generator, so ours takes that one's place for a while.
 */
static ps_status run_with_own_generator(ps_status (*body)(void *state), void *state)
{
    igraph_rng_t ours, hosts = *igraph_rng_default();
    PS_TRY(ps_igraph_status(igraph_rng_init(&ours, &igraph_rngtype_pcg32), guard.context));
    *igraph_rng_default() = ours;
    ps_status status = run(body, state);
    *igraph_rng_default() = hosts;
    igraph_rng_destroy(&ours);
    return status;
}

ps_status ps_with_igraph(ps_status (*body)(void *state), void *state, ps_context *context)
{
    pthread_mutex_lock(&guard.lock);
    guard.context = context;
    guard.explained = false;
    /* With attributes on, igraph 0.10's random generators free memory twice after a failure. */
    handlers hosts = install((handlers){on_error, on_fatal, igraph_warning_handler_ignore,
                                        interrupt_if_cancelled, .attributes = NULL});
    ps_status status = run_with_own_generator(body, state);
    install(hosts);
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

/* BLISS goes on for a while after an interruption, with the graph that the handler has freed. So it
 * gets no handler, and a cancellation waits until it returns. */
igraph_error_t ps_igraph_automorphisms(const igraph_t *graph, const igraph_vector_int_t *colours,
                                       igraph_vector_int_list_t *generators)
{
    igraph_interruption_handler_t *handler = igraph_set_interruption_handler(NULL);
    ps_enter_parser();
#if IGRAPH_VERSION_MAJOR == 0
    igraph_error_t code =
        igraph_automorphism_group(graph, colours, generators, IGRAPH_BLISS_FSM, NULL);
#else
    igraph_error_t code =
        igraph_automorphism_group_bliss(graph, colours, generators, IGRAPH_BLISS_FSM, NULL);
#endif
    ps_leave_parser();
    igraph_set_interruption_handler(handler);
    return code;
}

ps_status ps_igraph_status(igraph_error_t code, ps_context *context)
{
    if (code == IGRAPH_SUCCESS)
        return PS_OK;
    PS_TRY(ps_check_cancelled(context));
    if (code == IGRAPH_ENOMEM)
        return ps_out_of_memory(context);
    if (!guard.explained)
        ps_set_message(context, "%s", igraph_strerror(code));
    return PS_BAD_INPUT;
}
