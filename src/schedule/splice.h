/* Scheduling a large batch in a running time that does not depend on its number of jobs. */
#ifndef PS_SPLICE_H
#define PS_SPLICE_H

#include "schedule/engine.h"

/* Runs a fresh engine. Services and delays must depend only on the machine, and all jobs must be
 * there at time 0. If the batch is too small to gain, `*spliced` is false and the engine stays
 * fresh. */
ps_status ps_run_spliced(ps_engine *engine, bool *spliced);

#endif
