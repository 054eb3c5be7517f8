/* How the library reports: every function that can fail returns a status, and leaves its message
 * in a context that the caller owns. Warnings and progress go to the context's callbacks. */
#ifndef PS_CONTEXT_H
#define PS_CONTEXT_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PS_PRINTF(text, first) __attribute__((format(printf, text, first)))
#define PS_COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* The values are those of pktsync_status. */
typedef enum { PS_OK, PS_VIOLATION, PS_BAD_INPUT, PS_FAILURE, PS_CANCELLED } ps_status;

enum { PS_MESSAGE_SIZE = 1024 };

/* A request to end the work, which any thread may make. */
typedef struct {
    atomic_bool requested;
    /* If this is positive, the request is made by itself at that many checks from now. Tests use it
     * to cancel at every point of a run without a clock. */
    atomic_llong checks_left;
} ps_cancellation;

typedef struct {
    char message[PS_MESSAGE_SIZE];
    unsigned threads;                                             /* 0 counts as 1 */
    void (*warn)(void *user, const char *message);                /* optional */
    void (*progress)(void *user, const char *phase, double done); /* optional; done is 0 to 1 */
    void (*log)(void *user, const char *line);                    /* optional */
    void *user;
    ps_cancellation *cancellation; /* optional */
    bool warned_slow;
} ps_context;

/* Returns from the calling function unless `call` succeeds. Memory lives in arenas, so an early
 * return leaks nothing. */
#define PS_TRY(call)                                                                               \
    do {                                                                                           \
        ps_status ps_tried = (call);                                                               \
        if (ps_tried != PS_OK)                                                                     \
            return ps_tried;                                                                       \
    } while (0)

/* Each sets the message and yields its status. */
#define ps_violation(context, ...) (ps_set_message(context, __VA_ARGS__), (ps_status)PS_VIOLATION)
#define ps_reject(context, ...) (ps_set_message(context, __VA_ARGS__), (ps_status)PS_BAD_INPUT)
#define ps_fail(context, ...) (ps_set_message(context, __VA_ARGS__), (ps_status)PS_FAILURE)
#define ps_out_of_memory(context) ps_fail(context, "out of memory")

void ps_set_message(ps_context *context, const char *format, ...) PS_PRINTF(2, 3);

/* Puts text in front of the message. */
void ps_prefix_message(ps_context *context, const char *format, ...) PS_PRINTF(2, 3);

/* Passes `status` on. Where it blames the input, the message gets the prefix "FILE:LINE: ", or
 * "FILE: " for line 0. */
static inline ps_status ps_at(ps_context *context, const char *file, size_t line, ps_status status)
{
    if (status == PS_BAD_INPUT || status == PS_VIOLATION) {
        if (line > 0)
            ps_prefix_message(context, "%s:%zu: ", file, line);
        else
            ps_prefix_message(context, "%s: ", file);
    }
    return status;
}

/* Warns, once, if so many steps would take a quarter of a day or more. A step is as much work as
 * one hop of a simulation. */
void ps_warn_if_slow(ps_context *context, double steps, const char *advice);

void ps_warn(ps_context *context, const char *format, ...) PS_PRINTF(2, 3);

/* Adds a line to the account of the work that --verbose asks for. */
void ps_log(ps_context *context, const char *format, ...) PS_PRINTF(2, 3);

static inline bool ps_is_cancelled(const ps_context *context)
{
    ps_cancellation *c = context->cancellation;
    if (!c)
        return false;
    if (atomic_load_explicit(&c->checks_left, memory_order_relaxed) > 0 &&
        atomic_fetch_sub(&c->checks_left, 1) == 1)
        atomic_store(&c->requested, true);
    return atomic_load_explicit(&c->requested, memory_order_relaxed);
}

/* Fails with PS_CANCELLED if the work has been cancelled. Every long loop calls this, or else
 * ps_progress, several times a second. */
static inline ps_status ps_check_cancelled(ps_context *context)
{
    if (!ps_is_cancelled(context))
        return PS_OK;
    ps_set_message(context, "cancelled");
    return PS_CANCELLED;
}

/* Says which share of a phase is done, and checks for a cancellation. */
ps_status ps_progress(ps_context *context, const char *phase, double done)
    __attribute__((warn_unused_result));

/* Appends to the string in `buffer`, cutting it short where it does not fit. */
void ps_append(char *buffer, size_t size, const char *format, ...) PS_PRINTF(3, 4);

#endif
