/* Running a study's points on several threads. */
#ifndef PS_WORKERS_H
#define PS_WORKERS_H

#include "sweep/grid.h"

/* Takes the points as they finish, one at a time. Unless `status` is PS_OK the point could not run,
 * and `error` says why. If this fails, the sweep ends. */
typedef ps_status ps_point_taker(void *state, size_t point, const void *problem, ps_status status,
                                 const char *error);

/* Runs the points that are `wanted`, about in order. */
ps_status ps_run_points(const ps_study *study, const bool *wanted, ps_point_taker *take,
                        void *state, ps_context *context);

#endif
