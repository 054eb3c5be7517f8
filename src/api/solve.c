/* Carrying out a task's command. */
#include "api/callbacks.h"
#include "api/checks.h"
#include "api/formats.h"
#include "api/needs.h"
#include "api/outputs.h"
#include "base/parser_guard.h"
#include "problem/inputs.h"
#include "problem/routing.h"
#include "sweep/sweep.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* One call of pktsync_solve. It settles a copy of the request, so that the task can be solved
 * again. */
typedef struct {
    pktsync_task *task;
    ps_context *context;
    ps_request request;
    const ps_problem_type *type;
    void *problem;
    ps_needs_check needs;
} job;

static ps_status load(job *j)
{
    PS_TRY(j->type->load(j->problem, &j->request.settings, j->context));
    ps_inputs inputs = ps_inputs_of(j->type, j->problem);
    ps_check_needs(&j->needs, &j->request.settings, &inputs);
    return PS_OK;
}

/* The host gets the report once the files are safely written, but before they have their names. So
 * it can still keep them from appearing. */
static ps_status deliver_report(job *j)
{
    pktsync_task *task = j->task;
    PS_TRY(ps_outfile_flush(task->outputs.files, PS_FILE_COUNT, j->context));
    PS_TRY(ps_report_finish(&task->report, j->request.json, j->context));
    task->result = (pktsync_report){task->report.values, task->report.text.items};
    return ps_send_report(task, &task->result);
}

static ps_status solve_once(job *j)
{
    pktsync_task *task = j->task;
    const ps_settings *settings = &j->request.settings;
    ps_sink sink = {ps_send_hop, &(ps_hop_sender){task, j->type, j->problem}, NULL};
    PS_TRY(load(j));
    task->outputs.sink = task->on_hop ? &sink : NULL;
    ps_status status = j->type->solve(j->problem, settings, &task->outputs, j->context);
    task->outputs.sink = NULL;
    PS_TRY(status);

    ps_report_init(&task->report);
    j->type->report(j->problem, settings, &task->report);
    PS_TRY(ps_report_finish(&task->report, false, j->context));
    PS_TRY(ps_progress(j->context, "writing", 0));
    PS_TRY(j->type->write(j->problem, settings, &task->report, &task->outputs, j->context));
    return deliver_report(j);
}

static ps_status check_files(job *j)
{
    PS_TRY(load(j));
    ps_report_init(&j->task->report);
    return j->type->check(j->problem, &j->request.settings, j->request.files, &j->task->report,
                          j->context);
}

/* Release 0.2.0 wrote its files for `uniform` under a load with the packets of uniform:1. */
static bool fit_earlier_uniform(job *j)
{
    char violation[PS_MESSAGE_SIZE];
    memcpy(violation, j->context->message, sizeof violation);
    ps_report_free(&j->task->report);
    ps_reset_problem(j->type, j->problem);
    j->request.settings.traffic.draws_once = true;
    if (check_files(j) != PS_OK) {
        ps_set_message(j->context, "%s", violation);
        return false;
    }
    ps_warn(j->context,
            "these files are for uniform:1, which is what uniform meant under --load in "
            "release 0.2.0");
    return true;
}

static ps_status verify(job *j)
{
    ps_status status = check_files(j);
    if (status == PS_VIOLATION && ps_draws_each_destination(&j->request.settings.traffic) &&
        fit_earlier_uniform(j))
        status = PS_OK;
    PS_TRY(ps_check_cancelled(j->context));
    return status == PS_OK ? deliver_report(j) : status;
}

static ps_status export_input(job *j)
{
    const ps_routing_problem *problem = j->problem;
    FILE *stream = j->task->outputs.files[PS_OUTPUT].stream;
    PS_TRY(load(j));
    if (problem->traffic.timed.count > 0)
        return ps_write_timed_traffic(stream, &problem->network, &problem->traffic, j->context);
    if (j->request.settings.traffic.name)
        ps_write_traffic(stream, &problem->network, &problem->traffic);
    else
        ps_write_graph(stream, &problem->network, j->request.to);
    if (!j->request.settings.traffic.name && problem->network.no_relay)
        ps_warn(j->context,
                "the file cannot say that hosts forward nothing; give --no-relay with it");
    return PS_OK;
}

static ps_status send_row(void *task, json_t *row)
{
    return ps_send_report(task, &(pktsync_report){row, ""});
}

static ps_status sweep(job *j)
{
    const ps_request *request = &j->request;
    ps_sweep_options options = {.grid = request->grid,
                                .output = request->files[PS_OUTPUT],
                                .json = request->json,
                                .resume = request->resume,
                                .take_row = send_row,
                                .state = j->task};
    options.grid.inspect = ps_check_needs;
    options.grid.inspector = &j->needs;
    return ps_sweep(j->type, j->problem, &request->settings, &options, j->task->outputs.files,
                    j->context);
}

static ps_status carry_out(job *j)
{
    ps_outfile *files = j->task->outputs.files;
    PS_TRY(ps_settle_request(&j->request, &j->type, j->context));
    PS_TRY(ps_check_cancelled(j->context));
    j->context->threads = (unsigned)j->request.threads;
    j->problem = calloc(1, j->type->size);
    j->needs = (ps_needs_check){&j->request, j->context,
                                .warned = calloc(ps_option_count, sizeof *j->needs.warned)};
    if (!j->problem || !j->needs.warned)
        return ps_out_of_memory(j->context);
    if (j->request.command->bit == PS_VERIFY)
        return verify(j);

    ps_settle_formats(&j->request, j->context);
    PS_TRY(ps_open_outputs(&j->request, files, j->context));
    PS_TRY(j->request.command->bit == PS_EXPORT ? export_input(j)
           : ps_is_sweep(&j->request)           ? sweep(j)
                                                : solve_once(j));
    PS_TRY(ps_check_cancelled(j->context));
    return ps_outfile_commit(files, PS_FILE_COUNT, j->context);
}

pktsync_status pktsync_solve(pktsync_task *task)
{
    if (task)
        task->result = (pktsync_report){0};
    if (ps_refusal_of(task) != PKTSYNC_OK)
        return ps_refusal_of(task);
    ps_enter_task(task);
    ps_connect_context(task);
    ps_report_free(&task->report);
    for (size_t i = 0; i < task->given.count; i++)
        task->given.items[i].was_solved = true;
    job j = {task, &task->context, .request = task->request};
    errno = 0;
    ps_status status = carry_out(&j);
    if (status == PS_BAD_INPUT && errno == ENOMEM) /* libraries' parsers blame the input for this */
        status = ps_out_of_memory(j.context);
    if (status != PS_OK)
        task->result = (pktsync_report){0};

    for (size_t i = 0; i < PS_FILE_COUNT; i++)
        ps_outfile_close(&task->outputs.files[i]);
    if (j.problem)
        j.type->free(j.problem);
    free(j.problem);
    free(j.needs.warned);
    atomic_store(&task->cancellation.requested, false);
    return ps_leave_task(task, status);
}

void pktsync_remove_unfinished_files(const pktsync_task *task)
{
    for (size_t i = 0; task && i < PS_FILE_COUNT; i++)
        ps_outfile_remove_temporary(&task->outputs.files[i]);
}

int pktsync_parser_lacks_memory(void)
{
    return ps_parser_lacks_memory();
}
