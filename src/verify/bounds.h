/* The figures that follow from an instance alone. The solver has code of its own for them, in
 * model/, and the checker uses none of it. */
#ifndef PS_BOUNDS_H
#define PS_BOUNDS_H

#include "model/result.h"

/* Each sets the findings' hops, congestion, dilation and lower bound, and nothing else. */

/* The bound is for schedules on these paths: the longest path, or a link's work plus the least time
 * that one of its packets needs to reach it, plus the least that one needs after it. */
ps_status ps_bound_routes(const ps_network *network, const ps_traffic *routes,
                          ps_findings *findings, ps_context *context);

/* The bound is that of docs/shops.md. It takes time in proportion to the steps of all jobs. */
ps_status ps_bound_shop(const ps_shop *shop, ps_findings *findings, ps_context *context);

#endif
