/* A plan, for the algorithms that think ahead: the class of every operation, in an order that the
 * jobs and the machines both keep. A class's k-th entry is its k-th job. Each function takes a
 * fresh engine, and only following the order uses it up. */
#ifndef PS_ORDER_H
#define PS_ORDER_H

#include "schedule/engine.h"

/* Tries an algorithm on the engine's shop, out of sight of the sinks. `order` may be NULL. */
ps_status ps_order_record(const ps_engine *engine, ps_status (*run)(ps_engine *engine), bool pace,
                          uint32_t *order, ps_outcome *outcome);

/* Each machine keeps to the order, and starts each job as soon as it can. In an unfolded shop,
 * `not_before` may hold it back, by class. */
ps_status ps_order_follow(ps_engine *engine, const uint32_t *order, const ps_time *not_before);

/* The same, for an order that names each operation by its type and stage. */
ps_status ps_order_follow_stages(ps_engine *engine, const ps_stage *stages);

#endif
