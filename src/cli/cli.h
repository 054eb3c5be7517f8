/* The command line. Only this folder prints messages or exits. */
#ifndef PS_CLI_H
#define PS_CLI_H

#include "experiment/grid.h"
#include "output/output.h"
#include "place/place.h"

/* The files that commands write, and `verify` reads. */
enum {
    PS_PATHS,
    PS_CERTIFICATE,
    PS_PROOF,
    PS_SCHEDULE,
    PS_PCAP,
    PS_HOSTS,
    PS_LINK_STATS,
    PS_FLOW_STATS,
    PS_MACHINE_STATS,
    PS_HTML,
    PS_SVG,
    PS_OUTPUT,
    PS_FILE_COUNT
};

typedef struct {
    ps_settings settings;
    const char *files[PS_FILE_COUNT];
    ps_trace_options trace;
    ps_grid_options grid;
    ps_place_options place;
    const ps_graph_format *to;
    int64_t threads;
    bool json, resume, placement, improve, no_improve, help;
    bool sweeps; /* `shop` was given what makes it a sweep */
    ps_arena arena;
} ps_arguments;

/* A bit for each command, to say which take an option. */
enum {
    PS_RUN = 1,
    PS_ROUTE = 2,
    PS_VERIFY = 4,
    PS_EXPORT = 8,
    PS_SWEEP = 16,
    PS_SHOP = 32,
    PS_PLACE = 64
};

typedef ps_status ps_action(const ps_arguments *arguments, ps_experiment *experiment,
                            ps_context *context);

typedef struct {
    ps_choice choice;
    unsigned bit;
    ps_action *run;
    const char *operands, *description, *example;
} ps_command;

extern const ps_menu ps_commands;

/* The whole program. It returns the exit status. */
int ps_main(int argc, char **argv);

ps_action ps_command_run, ps_command_route, ps_command_sweep, ps_command_shop, ps_command_place,
    ps_command_verify_placement, ps_command_verify, ps_command_export;

#endif
