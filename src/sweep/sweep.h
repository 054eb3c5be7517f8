/* A whole sweep: its points, its file of rows and its pictures. */
#ifndef PS_SWEEP_H
#define PS_SWEEP_H

#include "sweep/grid.h"

typedef struct {
    ps_grid_options grid;
    const char *output; /* the path of the file PS_OUTPUT, if there is one */
    bool json, resume;

    /* It borrows each row, stored or new, as that becomes known. If this fails, the sweep ends. */
    ps_status (*take_row)(void *state, json_t *row);
    void *state;
} ps_sweep_options;

/* The problem is fresh, and of a type that can be swept. */
ps_status ps_sweep(const ps_problem_type *type, void *problem, const ps_settings *settings,
                   const ps_sweep_options *options, ps_outfile files[PS_FILE_COUNT],
                   ps_context *context);

#endif
