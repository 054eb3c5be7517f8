/* The step between an algorithm's schedule and the final one. */
#ifndef PS_IMPROVE_H
#define PS_IMPROVE_H

#include "experiment/experiment.h"

/* Runs the algorithm out of sight of any sink, and tries to beat it and to raise the bound. The
 * result then has the best paths and the best bound. `options` are those of the algorithm, and
 * become those that make the best schedule. Unless they gain a plan, the result has its outcome. */
ps_status ps_improve(ps_experiment *experiment, const ps_settings *settings,
                     ps_schedule_options *options, ps_context *context);

/* The round and the guarantee stay those of the algorithm. */
void ps_take_better_outcome(ps_result *result, ps_outcome outcome);

#endif
