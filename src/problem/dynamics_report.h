/* What a routing problem's report says of buffers, deadlock, load and latency. */
#ifndef PS_DYNAMICS_REPORT_H
#define PS_DYNAMICS_REPORT_H

#include "problem/routing_state.h"

void ps_report_dynamics_keys(ps_report *report, const ps_routing_problem *problem,
                             const ps_settings *settings);

/* Lines for the buffer and the load that were asked for, if any. */
void ps_report_dynamics_settings(ps_report *report, const ps_routing_problem *problem,
                                 const ps_settings *settings);

/* These take the place of the lines on the makespan and the deliveries; and of the latter alone. */
void ps_report_deadlock_lines(ps_report *report, const ps_routing_problem *problem,
                              const char *algorithm);
void ps_report_latency_lines(ps_report *report, const ps_routing_problem *problem);

#endif
