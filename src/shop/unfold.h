/* Unfolding a shop, for the algorithms that schedule each job separately. In the unfolded shop each
 * job is a type of its own, with its own times and release. A class is then one operation, and jobs
 * of the same original type may overtake each other. */
#ifndef PS_UNFOLD_H
#define PS_UNFOLD_H

#include "schedule/engine.h"

/* Runs an algorithm on the unfolded form of a fresh engine's shop. The sinks and the outcome refer
 * to the original shop's types. */
ps_status ps_run_unfolded(ps_engine *engine, ps_status (*run)(ps_engine *unfolded));

#endif
