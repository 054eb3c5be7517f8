/* The step between an algorithm's schedule and the final one. */
#ifndef PS_IMPROVE_H
#define PS_IMPROVE_H

#include "problem/routing.h"

/* Runs the algorithm out of sight of any sink, and tries to beat it and to raise the bound. The
 * result then has the best paths and the best bound. `options` are those of the algorithm, and
 * become those that make the best schedule. Unless they gain a plan or a timetable, the result has
 * its outcome. */
ps_status ps_improve(ps_routing_problem *problem, const ps_settings *settings,
                     ps_schedule_options *options, ps_context *context);

/* Makes the options follow the problem's timetable, and gives the problem its paths. */
ps_status ps_adopt_timetable(ps_routing_problem *problem, ps_schedule_options *options,
                             ps_context *context);

/* Makes the final schedule with those options, unless its outcome is known and they ask for no
 * more. */
ps_status ps_schedule_improved(ps_routing_problem *problem, const ps_schedule_options *options,
                               ps_context *context);

#endif
