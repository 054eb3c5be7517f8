/* `sync` on a batch that is small enough to emulate several times. */
#ifndef PS_TUNING_H
#define PS_TUNING_H

#include "schedule/due_dates.h"

/* The likely cost of ps_run_tuned, in hops on unit links. */
int64_t ps_tuning_hops(const ps_shop *shop);

/* Runs a fresh engine under the best due dates that trial runs find. A shop that is too large for
 * trial runs, or has releases over time or random services, gets the scattered initial due dates.
 */
ps_status ps_run_tuned(ps_engine *engine);

#endif
