/* One run, from its inputs to its result. */
#ifndef PS_EXPERIMENT_H
#define PS_EXPERIMENT_H

#include "input/input.h"
#include "input/placement/jobs.h"
#include "input/shop/shop.h"
#include "input/topology/timing.h"
#include "model/failure.h"
#include "route/route.h"
#include "schedule/schedule.h"

/* What the user asked for. Zero, or NULL, is the default throughout; `ps_settings_init` sets the
 * rest. */
typedef struct {
    const char *topology,
        *traffic; /* each a file, "-", or what generate/ takes; loading can do without traffic */
    const char *shop, *instance; /* instead of those two: a file or robots, and which of a file */
    const ps_distribution *times;
    const char *jobs; /* instead of the traffic: those to place */
    ps_job_options placing;
    ps_input_options input;
    bool largest_component;
    ps_timing_options timing;
    ps_texts failures;                    /* each "A,B" */
    const ps_neighbours *further_failure; /* a sweep's */
    int64_t packets, total;               /* the first is also a shop's copies */
    int64_t seed;
    const ps_routing *routing;
    bool routing_named; /* it is the user's choice, and not the default */
    int64_t max_hops;
    double gap, time_limit;
    double effort; /* multiplies the default limits on work */
    bool no_bound;
    bool improve;
    bool improve_named; /* the user has said whether to */
    ps_schedule_options schedule;
    bool details, snapshots; /* what to keep of the schedule */
} ps_settings;

void ps_settings_init(ps_settings *settings);

/* It starts as {0}. Free it whether or not its steps succeed. */
typedef struct {
    ps_network network;
    ps_traffic base;                /* before --packets */
    ps_traffic traffic;             /* after it */
    ps_shop_template shop_template; /* instead of those three */
    ps_placement_instance placing;
    ps_lp *lp;
    bool owns_lp;
    ps_result result;
    ps_arena arena;
} ps_experiment;

/* Whether a topology or traffic argument names a file, and not something to generate. */
bool ps_names_file(const char *argument, bool topology);

/* Whether the seed shapes the inputs. */
bool ps_inputs_are_random(const ps_settings *settings);

/* A run has three stages. A shop has its paths already, so routing only notes its bound. Scheduling
 * may change the paths, where it improves on the algorithm. */
ps_status ps_experiment_load(ps_experiment *experiment, const ps_settings *settings,
                             ps_context *context);
ps_status ps_experiment_route(ps_experiment *experiment, const ps_settings *settings,
                              ps_context *context);
ps_status ps_experiment_schedule(ps_experiment *experiment, const ps_settings *settings,
                                 const ps_sink *sink, ps_context *context);

/* For a placement, which needs only this. */
ps_status ps_experiment_load_jobs(ps_experiment *experiment, const ps_settings *settings,
                                  ps_context *context);

/* A sweep takes the first two in smaller steps, and branches between them. A branch starts where
 * its trunk stands, and changes nothing of it; the trunk must outlive it. */
void ps_experiment_branch(const ps_experiment *trunk, ps_experiment *branch);

typedef ps_status ps_experiment_step(ps_experiment *experiment, const ps_settings *settings,
                                     ps_context *context);
ps_experiment_step ps_experiment_read;     /* the inputs */
ps_experiment_step ps_experiment_redraw;   /* what is random in them, for another seed */
ps_experiment_step ps_experiment_alter;    /* failures and --total */
ps_experiment_step ps_experiment_solve;    /* the LP */
ps_experiment_step ps_experiment_multiply; /* --packets */
ps_experiment_step ps_experiment_choose;   /* the paths */

/* Takes what follows from the outcome of the algorithm itself. */
void ps_experiment_note_outcome(ps_experiment *experiment);

/* Puts in the result what was asked for, however far the run has come. */
void ps_experiment_describe(ps_experiment *experiment, const ps_settings *settings);

void ps_experiment_free(ps_experiment *experiment);

#endif
