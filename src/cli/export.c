/* pktsync export */
#include "cli/outputs.h"
#include "output/output.h"

#include <string.h>

/* By --to, or else by the output's ending. */
static const ps_graph_format *format_for(const ps_arguments *arguments)
{
    const char *ending = strrchr(arguments->files[PS_OUTPUT], '.');
    const ps_graph_format *implied =
        ending ? ps_menu_find(&ps_graph_formats, strcmp(ending, ".gv") == 0 ? "dot" : ending + 1)
               : NULL;
    return arguments->to ? arguments->to : implied ? implied : ps_graph_formats.rows;
}

static ps_status export(const ps_arguments *arguments, ps_experiment *experiment, ps_outfile *files,
                        ps_context *context)
{
    PS_TRY(ps_experiment_load(experiment, &arguments->settings, context));
    if (arguments->settings.traffic)
        ps_write_traffic(files[PS_OUTPUT].stream, &experiment->network, &experiment->traffic);
    else
        ps_write_graph(files[PS_OUTPUT].stream, &experiment->network, format_for(arguments));
    return PS_OK;
}

ps_status ps_command_export(const ps_arguments *arguments, ps_experiment *experiment,
                            ps_context *context)
{
    const ps_settings *settings = &arguments->settings;
    if (settings->traffic && arguments->to)
        return ps_reject(context, "traffic is written as CSV; leave out --to, or the TRAFFIC");
    if (!settings->traffic && (settings->packets > 0 || settings->total > 0))
        return ps_reject(context, "--packets and --total need a TRAFFIC");
    if (!settings->traffic && settings->input.format && !ps_names_file(settings->topology, true))
        return ps_reject(context, "--format is the input's; give the output's with --to");
    return ps_with_outputs(export, arguments, experiment, context);
}
