/* A uniform random number for each job, without storing one for each. The jobs of a type are
 * interchangeable, so the job with the least number can be called the type's first. The numbers are
 * therefore generated in ascending order, as order statistics. */
#ifndef PS_LOTTERY_H
#define PS_LOTTERY_H

#include "base/random.h"
#include "schedule/engine.h"

#include <math.h>

/* Returns the job's number, from 0 to 1, and stores it in `*draw`. On entry `*draw` is the number
 * of the type's previous job, or 0 for its first job.
 *
 * The k jobs that are left have numbers uniform between `*draw` and 1. The least of them lies at
 * the share 1 - u^(1/k) of that range, where u is uniform from 0 to 1. */
static inline double ps_next_draw(const ps_engine *engine, uint32_t type, int64_t job, double *draw)
{
    const ps_job_type *jobs = &engine->shop->types[type];
    ps_random random = {ps_mix(ps_mix(engine->options->seed) + (uint64_t)(jobs->first_job + job))};
    double log_u = log1p(-ps_random_real(&random));
    double share = -expm1(log_u / (double)(jobs->jobs - job));
    *draw += (1 - *draw) * share;
    return *draw;
}

#endif
