/* When each class's jobs are due: the priorities of `sync`. */
#ifndef PS_DUE_DATES_H
#define PS_DUE_DATES_H

#include "schedule/engine.h"

/* Job j of the class, counted from 0, is due at (j + 1/2) * spacing - lead. */
typedef struct {
    double spacing, lead;
} ps_due_dates;

enum { PS_TIMED_HOP_COST = 3 }; /* over that of a hop on unit links */

/* The cost of emulating so many hops of a routed network, in hops on unit links. */
static inline int64_t ps_weighted_hops(const ps_shop *shop, int64_t hops)
{
    return ps_multiply(hops, shop->timings ? PS_TIMED_HOP_COST : 1);
}

/* What the rehearsals are likely to cost, in the same unit. */
int64_t ps_tuning_hops(const ps_shop *shop);

/* Each of these takes a fresh engine, and a pace for each of its classes. */

/* The fluid rates, with a lead for the way that is still to go. Types with equal counts have equal
 * due times, and would crowd the same machines in the same order. So each gets an offset: of a few
 * ticks, which often ends exactly at the bound and sometimes far from it; or `scattered` over its
 * whole spacing, which always ends near. */
void ps_initial_due_dates(const ps_engine *engine, bool scattered, ps_due_dates *due_dates);

/* The best timetable that trial runs find, as far as the shop is small enough for them. */
ps_status ps_tune_due_dates(const ps_engine *engine, ps_due_dates *due_dates);

/* Runs the engine: a free machine starts the waiting job that is due first. */
ps_status ps_run_edd(ps_engine *engine, const ps_due_dates *due_dates);

/* The same, with a function to call at each arrival, as in ps_policy. */
ps_status ps_run_edd_with(ps_engine *engine, const ps_due_dates *due_dates,
                          bool (*arrive)(void *state, uint32_t class), void *state);

#endif
