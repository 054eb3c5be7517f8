/* Packets to deliver on a network: the steps of one run, from its inputs to its result. */
#ifndef PS_ROUTING_H
#define PS_ROUTING_H

#include "problem/routing_state.h"

/* The steps of solving, in order. Scheduling may change the paths, where it improves on them. */
ps_status ps_solve_flow_lp(ps_routing_problem *problem, const ps_settings *settings,
                           ps_context *context);
ps_status ps_choose_paths(ps_routing_problem *problem, const ps_settings *settings,
                          ps_context *context);
ps_status ps_schedule_paths(ps_routing_problem *problem, const ps_settings *settings,
                            ps_schedule_request request, ps_context *context);

#endif
