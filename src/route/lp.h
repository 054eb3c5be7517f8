/* The solved LP, as the rest of route/ sees it. */
#ifndef PS_LP_H
#define PS_LP_H

#include "route/flow.h"
#include "route/route.h"

struct ps_lp {
    ps_flow flow; /* each commodity's distance is exact, under `lengths` times service */
    ps_lp_options options;
    int64_t *lengths;  /* the certificate, by link */
    ps_time *quickest; /* by demand: the time of its quickest path */
    const char *stopped_by;
    ps_arena arena;
};

#endif
