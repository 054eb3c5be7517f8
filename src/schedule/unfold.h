#ifndef PS_UNFOLD_H
#define PS_UNFOLD_H

#include "schedule/engine.h"

/* Runs an algorithm on the fresh engine's shop with each job as a type of its own, with its own
 * times and release. A class is then one operation, and jobs may overtake each other. The sinks and
 * the outcome are those of the shop as it was. */
ps_status ps_run_unfolded(ps_engine *engine, ps_status (*run)(ps_engine *unfolded));

#endif
