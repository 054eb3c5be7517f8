/* The solved LP, as the rest of route/ sees it. */
#ifndef PS_LP_SOLUTION_H
#define PS_LP_SOLUTION_H

#include "route/flow.h"
#include "route/route.h"

struct ps_lp {
    /* Each commodity's distance is an exact whole number, measured by `lengths` times service. */
    ps_flow flow;
    ps_lp_options options;
    int64_t *lengths;  /* by link: the certificate, which is the best prices as whole numbers */
    ps_time *quickest; /* by demand: the time of its quickest path */
    bool has_one_path; /* for each demand, as far as is known */
    double seconds;    /* that solving took */
    const char *stopped_by; /* "time-limit" or "effort"; NULL if no limit ended the solve */
    ps_arena arena;
};

/* As ps_lp_raise_bound without a horizon, for packets of which none is released before `start`.
 * `traffic` has the LP's demands, with any numbers of packets. */
ps_status ps_lp_raise_bound_from(const ps_lp *lp, const ps_traffic *traffic, ps_time start,
                                 ps_bounds *bounds, ps_arena *arena, ps_context *context);

#endif
