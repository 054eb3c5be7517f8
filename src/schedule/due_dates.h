/* The due dates by which `sync` ranks jobs, and the earliest due date (EDD) rule that runs them. */
#ifndef PS_DUE_DATES_H
#define PS_DUE_DATES_H

#include "schedule/engine.h"

/* The due dates of one class. Job j, counted from 0, is due at (j + 1/2) * spacing - lead. */
typedef struct {
    double spacing, lead;
} ps_due_dates;

/* Emulating a hop on a link with its own service and delay costs as much as so many on unit
 * links. */
enum { PS_TIMED_HOP_COST = 3 };

/* The cost of emulating so many hops of a routed network, in hops on unit links. */
static inline int64_t ps_weighted_hops(const ps_shop *shop, int64_t hops)
{
    return ps_multiply(hops, shop->timings ? PS_TIMED_HOP_COST : 1);
}

/* Each function below takes a fresh engine, and an array of due dates by class. */

/* Spaces each class's due dates at its fluid rate, with a lead for the stages that are still to
 * come.
 *
 * Types with equal counts would get equal due dates, and crowd the same machines in the same order.
 * So each type also gets an offset. Without `scattered` the offset is a few ticks, and the schedule
 * often ends exactly at the lower bound but sometimes far above it. With `scattered` the offsets
 * cover the whole spacing, and the schedule always ends near the bound. */
void ps_initial_due_dates(const ps_engine *engine, bool scattered, ps_due_dates *due_dates);

/* Runs the engine: a free machine starts the waiting job that is due first. */
ps_status ps_run_edd(ps_engine *engine, const ps_due_dates *due_dates);

/* Like ps_run_edd, and calls `arrive` as in ps_policy. */
ps_status ps_run_edd_with(ps_engine *engine, const ps_due_dates *due_dates, ps_arrival_hook *arrive,
                          void *state);

#endif
