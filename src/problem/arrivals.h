/* The steps that a routing problem gains when its packets arrive over time. */
#ifndef PS_ARRIVALS_H
#define PS_ARRIVALS_H

#include "problem/routing_state.h"

/* The settings must have a load. Its duration is read on the network's clock. */
ps_status ps_read_load(const ps_routing_problem *problem, const ps_settings *settings,
                       ps_load *load, ps_context *context);

/* Sets the problem's releases, if it has any. Under a load, its traffic becomes what is drawn. */
ps_status ps_make_releases(ps_routing_problem *problem, const ps_settings *settings,
                           ps_context *context);

/* Under a load: solves the LP for the sources' rates, and finds the load that saturates them. */
ps_status ps_solve_load_lp(ps_routing_problem *problem, const ps_settings *settings,
                           const ps_lp_options *options, ps_context *context);

/* Under a load: chooses paths for the packets that were drawn. */
ps_status ps_route_load(ps_routing_problem *problem, const ps_settings *settings, ps_routes *routes,
                        ps_context *context);

#endif
