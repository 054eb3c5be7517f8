/* A random number for each job, without memory for each. The jobs of a type are alike, so the one
 * with the least number can be called its first, and the numbers drawn in ascending order. */
#ifndef PS_LOTTERY_H
#define PS_LOTTERY_H

#include "base/random.h"
#include "schedule/engine.h"

#include <math.h>

/* The job's number, from 0 to 1. `*draw` holds that of the job before it, or 0, and is moved on.
 * The least of k even draws leaves the share u^(1/k) of the range above it, for an even draw u. */
static inline double ps_next_draw(const ps_engine *engine, uint32_t type, int64_t job, double *draw)
{
    const ps_job_type *jobs = &engine->shop->types[type];
    ps_random random = {ps_mix(ps_mix(engine->options->seed) + (uint64_t)(jobs->first_job + job))};
    *draw -= (1 - *draw) * expm1(log1p(-ps_random_real(&random)) / (double)(jobs->jobs - job));
    return *draw;
}

#endif
