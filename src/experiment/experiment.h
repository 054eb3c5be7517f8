/* One run, from its inputs to its result. */
#ifndef PS_EXPERIMENT_H
#define PS_EXPERIMENT_H

#include "input/input.h"
#include "route/route.h"
#include "schedule/schedule.h"

/* What the user asked for. Zero, or NULL, is the default throughout; `ps_settings_init` sets the
 * rest. */
typedef struct {
    const char *topology,
        *traffic; /* each a file, "-", or what generate/ takes; loading can do without traffic */
    ps_input_options input;
    bool largest_component;
    ps_timing_options timing;
    int64_t packets, total;
    int64_t seed;
    const ps_routing *routing;
    int64_t max_hops;
    double gap, time_limit;
    ps_schedule_options schedule;
} ps_settings;

void ps_settings_init(ps_settings *settings);

/* It starts as {0}. Free it whether or not its steps succeed. */
typedef struct {
    ps_network network;
    ps_traffic base;    /* before --packets */
    ps_traffic traffic; /* after it */
    ps_lp *lp;
    ps_result result;
    ps_arena arena;
} ps_experiment;

/* Whether a topology or traffic argument names a file, and not something to generate. */
bool ps_names_file(const char *argument, bool topology);

/* The steps, in order. */
ps_status ps_experiment_load(ps_experiment *experiment, const ps_settings *settings,
                             ps_context *context);
ps_status ps_experiment_route(ps_experiment *experiment, const ps_settings *settings,
                              ps_context *context);
ps_status ps_experiment_schedule(ps_experiment *experiment, const ps_settings *settings,
                                 const ps_sink *sink, ps_context *context);

void ps_experiment_free(ps_experiment *experiment);

#endif
