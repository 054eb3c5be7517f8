/* Jobs to place on the machines of a network (Phillips, Stein and Wein 1997). A job travels from
 * its origin to one machine, runs there without a pause, and travels on to any destination. Travel
 * takes time, but congests nothing. */
#ifndef PS_PLACEMENT_H
#define PS_PLACEMENT_H

#include "model/network.h"

enum { PS_MAX_ASSIGNMENTS = 20000000 };

/* The most time for doing one job at a time, each by its slowest assignment. */
#define PS_MAX_HORIZON (INT64_C(1) << 40)

/* From `open` to before `close`, and again every period. It opens within the first period. */
typedef struct {
    ps_time open, close;
} ps_window;

/* One job on one machine. */
typedef struct {
    uint32_t job, machine;
    ps_time release, time, tail; /* the travel to it, the run, and the travel on */
    int64_t cost;
    uint32_t first_window, window_count; /* each is long enough; none where it may always run */
} ps_assignment;

typedef struct {
    const char *name;
    int64_t weight;
    uint32_t first, end; /* its assignments, in order of machine; there is at least one */
} ps_job;

#define PS_NO_BUDGET PS_OVERFLOW

typedef struct {
    uint32_t job_count, machine_count; /* machines are numbered as their nodes */
    ps_job *jobs;
    PS_VECTOR(ps_assignment) assignments;
    PS_VECTOR(ps_window) windows;
    ps_dictionary by_name;
    ps_time period; /* 0 without windows */
    int64_t budget;
    int64_t weight_unit, cost_unit; /* weights and costs are counted in such parts of 1 */
    bool has_costs, has_tails;
    bool too_heavy; /* sums of weights times times could overflow */
} ps_placement_instance;

/* A schedule has one for each job. */
typedef struct {
    uint32_t assignment;
    ps_time start;
} ps_slot;

typedef struct {
    ps_time makespan;
    int64_t weighted_completion, cost;
} ps_score;

typedef enum { PS_MAKESPAN, PS_COMPLETION } ps_objective;

typedef struct {
    const ps_placement_instance *instance;
    const ps_network *network;
    const char *algorithm;
    ps_objective objective;
    uint64_t seed;
    bool improved;
    ps_slot *slots;
    ps_score score;
    int64_t lower_bound, guarantee; /* of the objective; the second may be PS_OVERFLOW for none */
} ps_placement;

static inline int64_t ps_objective_of(ps_score score, ps_objective objective)
{
    return objective == PS_MAKESPAN ? score.makespan : score.weighted_completion;
}

/* The job's assignment by this machine, or NULL. */
static inline const ps_assignment *ps_find_assignment(const ps_placement_instance *instance,
                                                      uint32_t job, uint32_t machine)
{
    uint32_t low = instance->jobs[job].first, high = instance->jobs[job].end;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (instance->assignments.items[middle].machine == machine)
            return &instance->assignments.items[middle];
        if (instance->assignments.items[middle].machine < machine)
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

#endif
