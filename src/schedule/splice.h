/* A schedule for a large batch, in a time that does not depend on its size. */
#ifndef PS_SPLICE_H
#define PS_SPLICE_H

#include "schedule/engine.h"

/* Runs a fresh engine whose times are all by machine, and whose jobs are all there at the start. It
 * leaves the engine fresh, and `*spliced` false, if the batch is too small to gain. */
ps_status ps_run_spliced(ps_engine *engine, bool *spliced);

#endif
