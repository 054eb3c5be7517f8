/* Reading each instance of a sweep, to list its points. */
#ifndef PS_SURVEY_H
#define PS_SURVEY_H

#include "sweep/grid.h"

/* The problem is fresh, and the study lives in `arena`. An instance with bad inputs still gets its
 * points, unless all are bad. */
ps_status ps_survey(ps_study *study, const ps_problem_type *type, void *problem,
                    const ps_settings *settings, const ps_grid_options *options, ps_arena *arena,
                    ps_context *context);

/* Gives the grid's inputs to a branch of the study's problem. */
ps_status ps_read_again(const ps_study *study, const ps_grid *grid, void *problem,
                        ps_context *context);

/* Refuses inputs that come from a pipe. */
ps_status ps_check_can_read_again(const ps_settings *settings, ps_context *context);

#endif
