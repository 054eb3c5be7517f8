/* pktsync run, and pktsync route, which is its first half. */
#include "cli/outputs.h"
#include "cli/terminal.h"
#include "output/output.h"

static ps_status choose_paths(const ps_arguments *arguments, ps_experiment *experiment,
                              ps_outfile *files, ps_context *context)
{
    PS_TRY(ps_experiment_load(experiment, &arguments->settings, context));
    if (files[PS_HTML].stream)
        PS_TRY(ps_check_drawable(&experiment->network, context));
    return ps_experiment_route(experiment, &arguments->settings, context);
}

static ps_status write_paths_and_bounds(const ps_result *result, ps_outfile *files,
                                        ps_context *context)
{
    const ps_bounds *bounds = &result->bounds;
    ps_terminal_clear(context);
    if (files[PS_PATHS].stream)
        ps_write_traffic(files[PS_PATHS].stream, result->network, &result->routes);
    if (files[PS_CERTIFICATE].stream)
        ps_write_certificate(files[PS_CERTIFICATE].stream, result->network, bounds->lengths);
    if (files[PS_CERTIFICATE].stream && bounds->certified_bound < bounds->proof.bound)
        ps_warn(context, "%s: this proves only %lld; --proof writes what proves %lld",
                files[PS_CERTIFICATE].name, (long long)bounds->certified_bound,
                (long long)bounds->proof.bound);
    if (files[PS_PROOF].stream)
        ps_write_proof(files[PS_PROOF].stream, &bounds->proof);
    if (files[PS_PROOF].stream && bounds->proof.bound < bounds->lower_bound)
        ps_warn(context,
                "%s: this proves only %lld; the bound of %lld is the algorithm's, and has no file "
                "behind it",
                files[PS_PROOF].name, (long long)bounds->proof.bound,
                (long long)bounds->lower_bound);
    return ps_outfile_flush(files, PS_FILE_COUNT, context);
}

static ps_status route(const ps_arguments *arguments, ps_experiment *experiment, ps_outfile *files,
                       ps_context *context)
{
    PS_TRY(choose_paths(arguments, experiment, files, context));
    PS_TRY(write_paths_and_bounds(&experiment->result, files, context));
    return ps_print_report(arguments, &experiment->result, files, context);
}

static ps_status write_summaries(const ps_arguments *arguments, const ps_result *result,
                                 ps_outfile *files, ps_context *context)
{
    char title[PS_TITLE_SIZE];
    if (files[PS_LINK_STATS].stream)
        ps_write_link_stats(files[PS_LINK_STATS].stream, result);
    if (files[PS_FLOW_STATS].stream)
        ps_write_flow_stats(files[PS_FLOW_STATS].stream, result);
    if (files[PS_HOSTS].stream)
        PS_TRY(ps_write_hosts(files[PS_HOSTS].stream, result->network, context));
    if (files[PS_HTML].stream)
        PS_TRY(
            ps_write_run_page(files[PS_HTML].stream, ps_title(arguments, title), result, context));
    return PS_OK;
}

static ps_status run(const ps_arguments *arguments, ps_experiment *experiment, ps_outfile *files,
                     ps_context *context)
{
    PS_TRY(choose_paths(arguments, experiment, files, context));
    ps_sink *rows = NULL, *frames = NULL;
    if (files[PS_SCHEDULE].stream)
        PS_TRY(ps_open_schedule_sink(&files[PS_SCHEDULE], &experiment->result, &rows, context));
    if (files[PS_PCAP].stream)
        PS_TRY(ps_open_pcap_sink(&files[PS_PCAP], &arguments->trace, &experiment->result, &frames,
                                 context));
    if (rows)
        rows->next = frames;
    PS_TRY(ps_experiment_schedule(experiment, &arguments->settings, rows ? rows : frames, context));
    PS_TRY(write_paths_and_bounds(&experiment->result, files, context));
    PS_TRY(write_summaries(arguments, &experiment->result, files, context));
    return ps_print_report(arguments, &experiment->result, files, context);
}

ps_status ps_command_route(const ps_arguments *arguments, ps_experiment *experiment,
                           ps_context *context)
{
    return ps_with_outputs(route, arguments, experiment, context);
}

ps_status ps_command_run(const ps_arguments *arguments, ps_experiment *experiment,
                         ps_context *context)
{
    return ps_with_outputs(run, arguments, experiment, context);
}
