/* pktsync shop */
#include "cli/outputs.h"
#include "output/gantt.h"

static ps_status draw(const ps_arguments *arguments, const ps_result *result, ps_gantt *gantt,
                      ps_outfile *files, ps_context *context)
{
    char title[PS_TITLE_SIZE];
    ps_title(arguments, title);
    ps_append(title, sizeof title, ": makespan %lld by %s", (long long)result->outcome.makespan,
              result->algorithm);
    gantt->title = title;
    gantt->machine_count = result->shop.machine_count;
    gantt->machine_names = result->shop.machine_names;
    gantt->type_names = result->shop.type_names;
    gantt->stages = true;
    gantt->makespan = result->outcome.makespan;
    gantt->lower_bound = result->bounds.lower_bound;
    if (files[PS_SVG].stream)
        ps_write_gantt(files[PS_SVG].stream, gantt);
    return files[PS_HTML].stream
               ? ps_write_gantt_page(files[PS_HTML].stream, gantt, ps_report(result), context)
               : PS_OK;
}

static ps_status shop(const ps_arguments *arguments, ps_experiment *experiment, ps_outfile *files,
                      ps_context *context)
{
    const ps_result *result = &experiment->result;
    ps_sink *sink = NULL;
    ps_gantt *gantt = NULL;
    PS_TRY(ps_experiment_load(experiment, &arguments->settings, context));
    PS_TRY(ps_experiment_route(experiment, &arguments->settings, context));
    if (files[PS_SCHEDULE].stream)
        PS_TRY(ps_open_schedule_sink(&files[PS_SCHEDULE], result, &sink, context));
    if (files[PS_SVG].stream || files[PS_HTML].stream) {
        gantt = ps_gantt_new(&experiment->arena);
        if (!gantt)
            return ps_out_of_memory(context);
        gantt->sink.next = sink;
        sink = &gantt->sink;
    }
    PS_TRY(ps_experiment_schedule(experiment, &arguments->settings, sink, context));
    if (files[PS_MACHINE_STATS].stream)
        ps_write_machine_stats(files[PS_MACHINE_STATS].stream, result);
    if (gantt)
        PS_TRY(draw(arguments, result, gantt, files, context));
    return ps_print_report(arguments, result, files, context);
}

ps_status ps_command_shop(const ps_arguments *arguments, ps_experiment *experiment,
                          ps_context *context)
{
    if (arguments->sweeps)
        return ps_command_sweep(arguments, experiment, context);
    return ps_with_outputs(shop, arguments, experiment, context);
}
