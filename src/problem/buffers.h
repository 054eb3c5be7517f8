/* Plans a schedule that fits finite buffers, and so cannot deadlock. */
#ifndef PS_BUFFERS_H
#define PS_BUFFERS_H

#include "problem/routing.h"

/* The other algorithms that take buffers decide as they go. */
static inline bool ps_plans_for_buffers(const ps_settings *settings)
{
    return settings->routing.buffer != PS_UNLIMITED &&
           settings->schedule.algorithm == ps_algorithms.rows;
}

/* Like ps_improve, it changes the options to those that make the best schedule. Paths change only
 * if the settings allow improving. */
ps_status ps_plan_for_buffers(ps_routing_problem *problem, const ps_settings *settings,
                              ps_schedule_options *options, ps_context *context);

#endif
