/* Reading the jobs to place. */
#ifndef PS_INPUT_PLACEMENT_JOBS_H
#define PS_INPUT_PLACEMENT_JOBS_H

#include "input/placement/options.h"
#include "model/placing.h"

ps_status ps_read_placing(const char *path, const ps_placing_options *options,
                          const ps_network *network, ps_placing *placing, ps_arena *arena,
                          ps_context *context);

#endif
