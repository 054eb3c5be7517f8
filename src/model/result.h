/* What a run finds. */
#ifndef PS_RESULT_H
#define PS_RESULT_H

#include "model/proof.h"
#include "model/shop.h"

/* These hold for every choice of paths that the traffic and any hop limit allow. */
typedef struct {
    ps_time lower_bound;
    const char *found_by; /* the argument or the solver behind it; see bound_by in the manual */
    bool omitted;         /* the user wants no bounds, and none of this is set */
    bool has_lp;          /* false where all paths are given */
    double lp_lower, lp_upper; /* the LP's value lies between them */
    bool lp_optimal;
    const char *stopped_by;  /* unless optimal: "gap", "effort" or "time-limit" */
    const int64_t *lengths;  /* the certificate, by link */
    ps_time certified_bound; /* what the certificate and any given paths prove */
    ps_time cd_lower_bound;  /* on congestion plus dilation; or 0 if the routing gives none */

    /* Of the bound, or of a lower one where `exact` has raised it. A shop's has no stretches. */
    ps_proof proof;
} ps_bounds;

#define PS_NO_GUARANTEE PS_OVERFLOW

/* The percentiles of the delivery time that a run finds. */
enum { PS_PERCENTILES = 3 };
static const int ps_percents[PS_PERCENTILES] = {50, 90, 99};

/* A packet's latency is its arrival less its release. */
typedef struct {
    ps_wide sum;
    ps_time percentiles[PS_PERCENTILES], most;
    ps_time error;    /* the most by which the percentiles are too high */
    int64_t accepted; /* the packets that arrive by the end of a load; without one, all */
} ps_latency;

enum { PS_MOST_CYCLE_LINKS = 100 };

/* Links whose buffers are full for good: each holds a packet that needs room at the next. */
typedef struct {
    uint32_t length;                     /* of the cycle; 0 if there is no deadlock */
    uint32_t links[PS_MOST_CYCLE_LINKS]; /* in order from the lowest, as far as they fit */
    ps_time tick;                        /* at which the last packet entered those buffers */
    int64_t delivered;                   /* once nothing moves */
} ps_deadlock;

/* A schedule, summed up. */
typedef struct {
    ps_time makespan;
    ps_time guarantee;
    int64_t queue_guarantee;    /* on max_queue; or 0 for none */
    ps_time lower_bound;        /* that the algorithm has proven for this shop; or 0 */
    const char *stopped_by;     /* what ended that proof short of the makespan; or NULL */
    bool has_stocks, fell_back; /* the latter if those safety stocks ran out */
    bool has_queue_bounds;      /* the longest queues are upper bounds */
    int64_t cycles;             /* that were begun on the safety stocks */
    ps_time round;              /* the longest round; 0 for an algorithm without rounds */
    int64_t max_queue;          /* of jobs past their first stage that wait at one machine */
    ps_wide delivery_sum;       /* of all jobs' ends */
    ps_time percentiles[PS_PERCENTILES]; /* the first time by which that share of jobs has ended */

    ps_time delivery_error; /* the most by which the percentiles and the mean may be off */

    ps_latency latency;   /* only where the shop has a path assignment */
    ps_deadlock deadlock; /* with one, the makespan is only the tick at which the run ended */
} ps_outcome;

/* The ends of one type's jobs. */
typedef struct {
    ps_time first, last;
    ps_wide sum;
    int64_t jobs;
} ps_deliveries;

/* The state after the departures of one tick. */
typedef struct {
    ps_time time;
    int64_t delivered;
    int64_t *queues; /* by machine */
} ps_snapshot;

/* More about a schedule, for whoever provides the room. Its size does not depend on the jobs. */
typedef struct {
    int64_t *max_queues;                  /* by machine */
    int64_t *max_backlogs;                /* by machine, in cycles; only safety-stock has them */
    ps_deliveries *deliveries;            /* by type */
    ps_snapshot *snapshots;               /* spread over the schedule's time */
    size_t snapshot_count, snapshot_room; /* the room is 0, or at least 2 */
} ps_details;

/* A shop with its bounds and its schedule. Routed traffic is such a shop. */
typedef struct {
    ps_shop shop;
    ps_bounds bounds;
    ps_outcome outcome;
    ps_details details; /* all 0 unless they were asked for */
} ps_result;

/* The result of routed traffic, with what gives names to its machines and types. */
typedef struct {
    const ps_network *network;
    const ps_traffic *routes;
    const ps_result *result;
} ps_routed;

/* The certificate's lengths sum to this. A link's share of it is its price. */
static inline double ps_length_sum(const ps_result *result)
{
    double sum = 0;
    for (uint32_t e = 0; result->bounds.lengths && e < result->shop.machine_count; e++)
        sum += (double)result->bounds.lengths[e];
    return sum;
}

/* Raises the lower bound to what the algorithm has proven. That holds only for its own paths and
 * releases, so where those were chosen or paced, the outcome just says that nothing better exists
 * on them. */
static inline void ps_take_algorithms_bound(ps_bounds *bounds, ps_outcome *outcome,
                                            const char *algorithm, bool chosen_paths, bool paced)
{
    if (outcome->lower_bound <= bounds->lower_bound)
        return;
    if (!chosen_paths && !paced) {
        bounds->lower_bound = outcome->lower_bound;
        bounds->found_by = algorithm;
    } else if (outcome->lower_bound == outcome->makespan) {
        outcome->stopped_by = paced ? "pace" : "paths";
    }
}

static inline bool ps_is_deadlocked(const ps_result *result)
{
    return result->outcome.deadlock.length > 0;
}

static inline double ps_mean_delivery(const ps_result *result)
{
    return (double)((long double)result->outcome.delivery_sum /
                    (long double)ps_max(result->shop.jobs, 1));
}

/* What the checker found in files that hold up. It is PS_UNKNOWN where no file says. */
enum { PS_UNKNOWN = -1 };

typedef struct {
    int64_t packets, hops; /* in a shop, the jobs and their operations */
    ps_time congestion, dilation;
    ps_time makespan;
    double mean_delivery;
    double lp_lower; /* a certificate's */
    ps_time lower_bound;
    uint32_t max_hops;            /* that the bound assumes; or 0 */
    bool has_buffer, has_latency; /* a schedule was checked against a buffer; against releases */
    int64_t buffer, max_queue;
    double mean_latency;
} ps_findings;

#endif
