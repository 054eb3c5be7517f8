/* What a run finds. */
#ifndef PS_RESULT_H
#define PS_RESULT_H

#include "model/shop.h"

/* These hold for every choice of paths that the traffic and any hop limit allow. */
typedef struct {
    ps_time lower_bound;
    bool has_lp;               /* false where all paths are given */
    double lp_lower, lp_upper; /* the LP's value lies between them */
    bool lp_optimal;
    const char *stopped_by; /* unless optimal: "gap", "effort" or "time-limit" */
    const int64_t *lengths; /* the certificate, by link */
} ps_bounds;

#define PS_NO_GUARANTEE PS_OVERFLOW

/* A schedule, summed up. */
typedef struct {
    ps_time makespan;
    ps_time guarantee;
    ps_time round;        /* the longest round; 0 for an algorithm without rounds */
    int64_t max_queue;    /* of jobs past their first stage that wait at one machine */
    ps_wide delivery_sum; /* of all jobs' ends */
} ps_outcome;

typedef struct {
    const ps_network *network;
    const char *routing, *algorithm; /* no algorithm where only paths were chosen */
    uint64_t seed;
    uint32_t max_hops;
    bool some_fixed; /* the traffic gives some of the paths */
    ps_traffic routes;
    ps_shop shop;
    ps_bounds bounds;
    ps_outcome outcome;
} ps_result;

static inline double ps_mean_delivery(const ps_result *result)
{
    return (double)((long double)result->outcome.delivery_sum /
                    (long double)ps_max(result->shop.jobs, 1));
}

/* What the checker found in files that hold up. It is PS_UNKNOWN where no file says. */
enum { PS_UNKNOWN = -1 };

typedef struct {
    int64_t packets, hops;
    ps_time congestion, dilation;
    ps_time makespan;
    double mean_delivery;
    double lp_lower;
    ps_time lower_bound;
    uint32_t max_hops; /* that the bound assumes; or 0 */
} ps_findings;

#endif
