/* All that a task has been told: its command, its inputs and its options. */
#ifndef PS_REQUEST_H
#define PS_REQUEST_H

#include "sweep/grid.h"

/* A bit for each command, so that an option can name those that take it. */
typedef enum {
    PS_RUN = 1,
    PS_ROUTE = 2,
    PS_VERIFY = 4,
    PS_EXPORT = 8,
    PS_SWEEP = 16,
    PS_SHOP = 32,
    PS_PLACE = 64
} ps_command_bit;

typedef struct {
    ps_choice choice;
    ps_command_bit bit;
} ps_command;

typedef struct {
    const ps_command *command;

    /* What the inputs are depends on the command and on their number; see checks.h. The first may
     * be the settings' arrays of a network, and the last those of a traffic. */
    ps_texts inputs;

    /* The options. */
    const char **given; /* by row of ps_options: its last value, "" for a flag, or NULL */
    ps_settings settings;
    const char *files[PS_FILE_COUNT];
    ps_grid_options grid;
    const ps_graph_format *to;
    int64_t threads;
    bool json, resume, placement, improve, no_improve, verbose;
} ps_request;

#endif
