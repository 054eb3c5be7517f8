#include "api/callbacks.h"

#include <errno.h>

void pktsync_on_warning(pktsync_task *task, pktsync_warning_callback *callback, void *user)
{
    if (task) {
        task->on_warning = callback;
        task->warning_user = user;
    }
}

void pktsync_on_log(pktsync_task *task, pktsync_log_callback *callback, void *user)
{
    if (task) {
        task->on_log = callback;
        task->log_user = user;
    }
}

void pktsync_on_progress(pktsync_task *task, pktsync_progress_callback *callback, void *user)
{
    if (task) {
        task->on_progress = callback;
        task->progress_user = user;
    }
}

void pktsync_on_hop(pktsync_task *task, pktsync_hop_callback *callback, void *user)
{
    if (task) {
        task->on_hop = callback;
        task->hop_user = user;
    }
}

void pktsync_on_report(pktsync_task *task, pktsync_report_callback *callback, void *user)
{
    if (task) {
        task->on_report = callback;
        task->report_user = user;
    }
}

void pktsync_cancel(pktsync_task *task)
{
    if (task)
        atomic_store(&task->cancellation.requested, true);
}

/* Returns errno, which a callback must not be able to change: it may hold a failure's cause. */
static int enter_host(const pktsync_task *task)
{
    int cause = errno;
    uselocale(task->host_locale);
    return cause;
}

static void leave_host(pktsync_task *task, int cause, int answer)
{
    uselocale(task->c_locale);
    errno = cause;
    if (answer != 0)
        pktsync_cancel(task);
}

static void send_warning(void *state, const char *message)
{
    pktsync_task *task = state;
    char safe[4 * PS_MESSAGE_SIZE];
    ps_printable(message, safe, sizeof safe);
    int cause = enter_host(task);
    leave_host(task, cause, task->on_warning(task->warning_user, safe));
}

static void send_log(void *state, const char *line)
{
    pktsync_task *task = state;
    int cause = enter_host(task);
    leave_host(task, cause, task->on_log(task->log_user, line));
}

static void send_progress(void *state, const char *phase, double done)
{
    pktsync_task *task = state;
    int cause = enter_host(task);
    leave_host(task, cause, task->on_progress(task->progress_user, phase, done));
}

void ps_connect_context(pktsync_task *task)
{
    task->context = (ps_context){.warn = task->on_warning ? send_warning : NULL,
                                 .progress = task->on_progress ? send_progress : NULL,
                                 .log = task->on_log && task->request.verbose ? send_log : NULL,
                                 .user = task,
                                 .cancellation = &task->cancellation};
}

ps_status ps_send_report(pktsync_task *task, const pktsync_report *report)
{
    PS_TRY(ps_check_cancelled(&task->context));
    if (task->on_report) {
        int cause = enter_host(task);
        leave_host(task, cause, task->on_report(task->report_user, report));
    }
    return ps_check_cancelled(&task->context);
}

ps_status ps_send_hop(void *sender, const ps_hop *hop)
{
    const ps_hop_sender *s = sender;
    ps_hop_names names = s->type->name_hop(s->problem, hop);
    pktsync_hop public_hop = {.start = hop->start,
                              .end = hop->end,
                              .job = hop->job,
                              .machine = hop->machine,
                              .type = hop->type,
                              .stage = hop->stage,
                              .from = names.from,
                              .to = names.to,
                              .source = names.source,
                              .destination = names.destination,
                              .machine_name = names.machine,
                              .type_name = names.job};
    int cause = enter_host(s->task);
    leave_host(s->task, cause, s->task->on_hop(s->task->hop_user, &public_hop));
    return ps_check_cancelled(&s->task->context);
}
