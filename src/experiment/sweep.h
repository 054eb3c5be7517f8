/* Running a grid's points on several threads. */
#ifndef PS_SWEEP_H
#define PS_SWEEP_H

#include "experiment/grid.h"

/* Takes the points as they finish, one at a time. Unless `status` is PS_OK the point could not run,
 * and `error` says why. If this fails, the sweep ends. */
typedef ps_status ps_point_taker(void *state, size_t point, const ps_result *result,
                                 ps_status status, const char *error);

/* Runs the points that are `wanted`, about in order. */
ps_status ps_sweep(const ps_grid *grid, const bool *wanted, ps_point_taker *take, void *state,
                   ps_context *context);

#endif
