/* What is behind the library's handles. */
#ifndef PS_TASK_H
#define PS_TASK_H

#include "api/options.h"

/* All else is compiled as hidden, so these are the library's only symbols. */
#pragma GCC visibility push(default)
#include <pktsync.h>
#pragma GCC visibility pop

#include <locale.h>

struct pktsync_report {
    json_t *values;
    const char *text; /* empty for a sweep's row */
};

/* One call of pktsync_set. */
typedef struct {
    const ps_option *option;
    const char *value;
    bool was_solved; /* pktsync_solve has been called since */
} ps_given_option;

struct pktsync_task {
    ps_request request;
    ps_network_arrays network;
    ps_traffic_arrays traffic;
    PS_VECTOR(pktsync_option) options; /* those of its command */
    PS_VECTOR(ps_given_option) given;  /* in order; the request is made from these */
    ps_status refusal;                 /* of the first input or option that was refused */

    /* The host's callbacks, each with its own pointer. */
    pktsync_warning_callback *on_warning;
    pktsync_log_callback *on_log;
    pktsync_progress_callback *on_progress;
    pktsync_hop_callback *on_hop;
    pktsync_report_callback *on_report;
    void *warning_user, *log_user, *progress_user, *hop_user, *report_user;

    /* Numbers are read and written in the C locale, and callbacks run in the host's. */
    locale_t c_locale, host_locale;
    ps_context context;
    char error[4 * PS_MESSAGE_SIZE]; /* the context's message, made safe to print */
    ps_cancellation cancellation;

    ps_outputs outputs;
    ps_report report;
    pktsync_report result; /* a view of the report, once that is complete */
    ps_arena arena;
};

/* The work of a public function goes between these two. Skip both if the task is NULL or has
 * refused something, and return ps_refusal_of instead. */
void ps_enter_task(pktsync_task *task);
pktsync_status ps_leave_task(pktsync_task *task, ps_status status);

/* In place of ps_leave_task, for an input or an option: a refusal stays with the task. */
pktsync_status ps_leave_setter(pktsync_task *task, ps_status status);

static inline pktsync_status ps_refusal_of(const pktsync_task *task)
{
    return task ? (pktsync_status)task->refusal : PKTSYNC_FAILURE;
}

#endif
