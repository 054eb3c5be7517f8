/* Steady flow: a stretch of a schedule in which every path sends at a constant rate, and which ends
 * in the state in which it began. It need not be emulated unless its hops are asked for. A link is
 * a machine, a path is a type, and a packet is a job.
 *
 * A path sends m packets through each of its links in M ticks, where M is at least the work on any
 * link. A link of service s has N = floor(M / s) slots, and packet j of a class has the window of
 * slots from ceil(j N / m) to before ceil((j + 1) N / m). The link serves the open window that ends
 * first. Any n consecutive slots contain at most n whole windows, so every packet gets a slot in
 * its window.
 *
 * A packet that crosses a link in one window is thus in time for a later window at the next link. A
 * stock of packets, which wait at that link when the flow starts, fills the windows in between.
 * docs/model.md has the proof. */
#ifndef PS_STEADY_H
#define PS_STEADY_H

#include "schedule/engine.h"

typedef struct {
    ps_time length; /* M */
    int64_t *jobs;  /* m, by type */

    /* Where the flow joins the rest of the schedule. */
    ps_time start;
    ps_time *lags; /* by machine: how long a service that began before the start goes on after it */
    int64_t *sent; /* by class: the jobs that it has started before the flow */
} ps_steady_flow;

/* The most ticks by which a job can reach this stage too late for window j + 1, if it had window j
 * at the stage before. This is h in docs/model.md, and is 0 on unit links. */
static inline ps_time ps_handover_time(const ps_shop *shop, const ps_job_type *type, uint32_t stage)
{
    if (stage == 0)
        return 0;
    ps_timing before = ps_stage_timing(shop, type, stage - 1);
    return 2 * (before.service - 1) + before.delay + ps_stage_timing(shop, type, stage).service - 1;
}

/* The stock of a stage: the jobs that must wait there for `jobs` of the type to flow in `length`
 * ticks. A first stage needs none. A path of one link keeps one all the same, so that no path's
 * last job is in the flow. */
static inline int64_t ps_stock(const ps_shop *shop, const ps_job_type *type, uint32_t stage,
                               int64_t jobs, ps_time length)
{
    if (jobs == 0 || (stage == 0 && type->stages > 1))
        return 0;
    ps_time handover = ps_handover_time(shop, type, stage);
    return handover > 0 ? ps_add(1, ps_divide_up((ps_wide)handover * jobs, length)) : 1;
}

/* Gives the flow's hops to the engine's sinks, in order of time. */
ps_status ps_steady_flow_emit(const ps_steady_flow *flow, const ps_engine *engine);

#endif
