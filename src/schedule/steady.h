/* Steady flow: a stretch of a schedule in which every path sends at a constant rate, and which ends
 * in the state in which it began. It need not be emulated unless its hops are asked for.
 *
 * A path sends m packets through each of its links in M ticks, where M is at least the work on any
 * link. A link of service s has N = floor(M / s) slots, and packet j of a class has the window of
 * slots from ceil(j N / m) up to ceil((j + 1) N / m). The link serves the window that ends first.
 * Any n slots hold fewer than n + 1 whole windows, so every window is met. A packet that crosses a
 * link in one window is thus in time for a later window at the next, and a stock of packets that
 * wait there at the start covers the difference. docs/model.md has the proof. */
#ifndef PS_STEADY_H
#define PS_STEADY_H

#include "schedule/engine.h"

typedef struct {
    ps_time length; /* M */
    int64_t *jobs;  /* m, by type */

    /* Where it joins the schedule. */
    ps_time start;
    ps_time *lags; /* by machine: how long a service that began before the start goes on after it */
    int64_t *sent; /* by class, before the start */
} ps_steady_flow;

/* By how many ticks a job can miss, at this stage, the window after the one that it had at the
 * stage before. It is 0 on unit links. */
static inline ps_time ps_handover_time(const ps_shop *shop, const ps_job_type *type, uint32_t stage)
{
    if (stage == 0)
        return 0;
    ps_timing before = ps_stage_timing(shop, type, stage - 1);
    return 2 * (before.service - 1) + before.delay + ps_stage_timing(shop, type, stage).service - 1;
}

/* The jobs that must wait at a stage, for so many to flow in so many ticks. A path of one link
 * needs none, but keeps one, so that no path's last job is in the flow. */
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
