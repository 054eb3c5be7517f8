/* Bringing a flow to the least congestion. */
#ifndef PS_OPTIMIZE_H
#define PS_OPTIMIZE_H

#include "route/flow.h"
#include "route/route.h"

/* The flow is fresh from ps_flow_init. `prices`, by row, get those that prove the best lower bound.
 * `*stopped_by` names the limit that ended the work, or is NULL. */
ps_status ps_optimize_flow(ps_flow *flow, const ps_lp_options *options, double deadline,
                           double *prices, const char **stopped_by);

#endif
