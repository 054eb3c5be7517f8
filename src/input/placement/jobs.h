/* Reading the jobs to place. */
#ifndef PS_INPUT_PLACEMENT_JOBS_H
#define PS_INPUT_PLACEMENT_JOBS_H

#include "input/placement/options.h"
#include "model/placement.h"

ps_status ps_read_jobs(const char *path, const ps_job_options *options, const ps_network *network,
                       ps_placement_instance *instance, ps_arena *arena, ps_context *context);

#endif
