/* Calling the host back. Each call is made in the host's locale, and may cancel the task. */
#ifndef PS_CALLBACKS_H
#define PS_CALLBACKS_H

#include "api/task.h"

/* Sends the warnings and the progress of the task's context to the host. */
void ps_connect_context(pktsync_task *task);

ps_status ps_send_report(pktsync_task *task, const pktsync_report *report);

/* The state of a sink whose function is ps_send_hop. */
typedef struct {
    pktsync_task *task;
    const ps_problem_type *type;
    const void *problem;
} ps_hop_sender;

ps_status ps_send_hop(void *sender, const ps_hop *hop);

#endif
