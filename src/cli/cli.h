/* The command line. Only this folder prints messages or exits. */
#ifndef PS_CLI_H
#define PS_CLI_H

#include "experiment/experiment.h"
#include "output/output.h"

/* The files that commands write, and `verify` reads. */
enum { PS_PATHS, PS_CERTIFICATE, PS_SCHEDULE, PS_PCAP, PS_OUTPUT, PS_FILE_COUNT };

typedef struct {
    ps_settings settings;
    const char *files[PS_FILE_COUNT];
    const ps_graph_format *to;
    int64_t threads;
    bool json, help;
} ps_arguments;

/* A bit for each command, to say which take an option. */
enum { PS_RUN = 1, PS_ROUTE = 2, PS_VERIFY = 4, PS_EXPORT = 8 };

typedef struct {
    ps_choice choice;
    unsigned bit;
    ps_status (*run)(const ps_arguments *arguments, ps_experiment *experiment, ps_context *context);
    const char *operands, *description, *example;
} ps_command;

extern const ps_menu ps_commands;

ps_status ps_command_run(const ps_arguments *arguments, ps_experiment *experiment,
                         ps_context *context);
ps_status ps_command_route(const ps_arguments *arguments, ps_experiment *experiment,
                           ps_context *context);
ps_status ps_command_verify(const ps_arguments *arguments, ps_experiment *experiment,
                            ps_context *context);
ps_status ps_command_export(const ps_arguments *arguments, ps_experiment *experiment,
                            ps_context *context);

#endif
