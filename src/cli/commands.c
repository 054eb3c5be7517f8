/* The table of commands, and what happens around each. */
#include "cli/options.h"
#include "cli/signals.h"
#include "cli/terminal.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static const ps_command commands[] = {
    {{"run", "choose paths, emulate and report; optionally write traces"},
     PS_RUN,
     ps_command_run,
     "TOPOLOGY TRAFFIC",
     "Choose paths, send every packet, and report the makespan beside its lower bound.\n"
     "Each FILE is written.",
     "pktsync run torus:8x8 transpose --packets 100 --pcap torus.pcap"},
    {{"route", "choose paths and report the bounds only"},
     PS_ROUTE,
     ps_command_route,
     "TOPOLOGY TRAFFIC",
     "Choose paths, and report their congestion and dilation beside the lower bound.\n"
     "Each FILE is written.",
     "pktsync route mesh:8x8 all-to-all --paths paths.csv --certificate bound.csv"},
    {{"sweep", "run over lists of option values; one row per point"},
     PS_SWEEP,
     ps_command_sweep,
     "{TOPOLOGY TRAFFIC | SHOP}",
     "Run every combination of the options' values. Each option marked with ... takes a\n"
     "list such as 1,10,100 or 1..10 or 0..100+20 or 1..1e6x10. The rows are a table on\n"
     "a terminal, and otherwise CSV.",
     "pktsync sweep mesh:4x4 transpose --packets 1..1e4x10 --algorithm sync,fifo --svg chart.svg"},
    {{"verify", "check a schedule, a trace, paths, or the proof of a bound"},
     PS_VERIFY,
     ps_command_verify,
     "{TOPOLOGY TRAFFIC | SHOP | TOPOLOGY JOBS}",
     "Check each FILE against the model, and name the first violation. Give the\n"
     "inputs and the options that it was made for.",
     "pktsync verify torus:8x8 transpose --packets 100 --pcap torus.pcap"},
    {{"export", "write a generated or converted topology or traffic"},
     PS_EXPORT,
     ps_command_export,
     "TOPOLOGY [TRAFFIC]",
     "Write the TRAFFIC as CSV or, without one, the TOPOLOGY.",
     "pktsync export fattree:4 --output fattree.dot"},
    {{"shop", "schedule a job shop"},
     PS_SHOP,
     ps_command_shop,
     "SHOP",
     "Schedule every job, and report the makespan beside its lower bound. Each FILE is\n"
     "written. A list such as 1,10 or 1..1e4x10 for an option marked with ... makes it\n"
     "a sweep, as does --output.",
     "pktsync shop robots:8x8,6 --copies 10 --algorithm refine --svg gantt.svg"},
    {{"place", "place jobs on the machines of a network"},
     PS_PLACE,
     ps_command_place,
     "TOPOLOGY JOBS",
     "Choose a machine and a start for each job, and report the objective beside its\n"
     "lower bound. Travel takes time, but congests no link.",
     "printf 'a,0,5\\nb,0,4\\nc,0,3\\n' | pktsync place ring:4 - --schedule placed.csv"},
};

const ps_menu ps_commands = PS_MENU("command", commands);

static ps_status dispatch(char **words, ps_arguments *arguments, ps_context *context)
{
    if (!words[0])
        return ps_reject(context, "no command; see pktsync --help");
    bool help = strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0 ||
                strcmp(words[0], "help") == 0;
    if (strcmp(words[0], "--version") == 0) {
        puts("pktsync " PACKAGE_VERSION);
        return PS_OK;
    }
    if (help && !words[1]) {
        ps_print_overview();
        return PS_OK;
    }

    const ps_command *command = ps_menu_choose(&ps_commands, words[help], context);
    if (!command)
        return PS_BAD_INPUT;
    if (!help)
        PS_TRY(ps_parse_arguments(command, words + 1, arguments, context));
    if (help || arguments->help) {
        ps_print_help(command);
        return PS_OK;
    }
    context->threads = (unsigned)arguments->threads;
    ps_experiment experiment = {0};
    errno = 0;
    ps_status status = command->run(arguments, &experiment, context);
    if (status == PS_BAD_INPUT && errno == ENOMEM) /* libraries' parsers blame the input for this */
        status = ps_out_of_memory(context);
    ps_experiment_free(&experiment);
    return status;
}

/* setlocale is never called, so numbers are read and written alike everywhere. */
int ps_main(int argc, char **argv)
{
    ps_catch_endings();
    ps_context context = {0};
    ps_terminal terminal;
    ps_terminal_attach(&terminal, &context);
    ps_arguments arguments = {0};
    ps_status status = dispatch(argv + (argc > 0), &arguments, &context);
    ps_arena_free(&arguments.arena);
    if (status == PS_OK && (fflush(stdout) != 0 || ferror(stdout)))
        status = ps_fail(&context, "standard output: cannot write: %s", strerror(errno));
    if (status != PS_OK)
        ps_terminal_error(&context);
    return (int)status;
}
