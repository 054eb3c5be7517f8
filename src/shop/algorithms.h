/* The algorithms that plan a whole job shop ahead, most of them on its disjunctive graph. Each
 * takes a fresh engine and runs it to the end, like those of schedule/algorithms.h. */
#ifndef PS_SHOP_ALGORITHMS_H
#define PS_SHOP_ALGORITHMS_H

#include "schedule/engine.h"

ps_status ps_run_refine(ps_engine *engine);

/* These three need an unfolded shop, in which each job is a type of its own (see unfold.h). */
ps_status ps_run_shmoys(ps_engine *engine);
ps_status ps_run_shifting_bottleneck(ps_engine *engine);
ps_status ps_run_exact(ps_engine *engine);

#endif
