/* pktsync place, and the part of pktsync verify that checks its schedules. */
#include "cli/outputs.h"
#include "cli/terminal.h"
#include "output/placement.h"
#include "verify/verify.h"

static ps_status print_report(FILE *stream, const ps_arguments *arguments,
                              const ps_placement *placement, ps_context *context)
{
    ps_terminal_clear(context);
    if (arguments->json)
        return ps_write_json(stream, ps_placement_report(placement), context);
    ps_write_placement_report(stream, placement);
    return PS_OK;
}

static ps_status place(const ps_arguments *arguments, ps_experiment *experiment, ps_outfile *files,
                       ps_context *context)
{
    ps_place_options options = arguments->place;
    ps_placement placement;
    char title[PS_TITLE_SIZE];
    options.seed = (uint64_t)arguments->settings.seed;
    PS_TRY(ps_experiment_load_jobs(experiment, &arguments->settings, context));
    PS_TRY(ps_place(&experiment->placing, &options, &placement, &experiment->arena, context));
    placement.network = &experiment->network;

    ps_gantt *gantt = ps_gantt_new(&experiment->arena);
    if (!gantt)
        return ps_out_of_memory(context);
    gantt->title = ps_title(arguments, title);
    PS_TRY(ps_write_placement(files[PS_SCHEDULE].stream, gantt, &placement, &experiment->arena,
                              context));
    if (files[PS_SVG].stream)
        ps_write_gantt(files[PS_SVG].stream, gantt);
    if (files[PS_HTML].stream)
        PS_TRY(ps_write_gantt_page(files[PS_HTML].stream, gantt, ps_placement_report(&placement),
                                   context));
    PS_TRY(ps_outfile_flush(files, PS_FILE_COUNT, context));
    return print_report(files[PS_REPORT].stream ? files[PS_REPORT].stream : stderr, arguments,
                        &placement, context);
}

ps_status ps_command_place(const ps_arguments *arguments, ps_experiment *experiment,
                           ps_context *context)
{
    return ps_with_outputs(place, arguments, experiment, context);
}

ps_status ps_command_verify_placement(const ps_arguments *arguments, ps_experiment *experiment,
                                      ps_context *context)
{
    ps_placement placement = {.instance = &experiment->placing, .network = &experiment->network};
    PS_TRY(ps_experiment_load_jobs(experiment, &arguments->settings, context));
    PS_TRY(ps_verify_placement(arguments->files[PS_SCHEDULE], placement.instance, placement.network,
                               &placement.score, context));
    return print_report(stdout, arguments, &placement, context);
}
