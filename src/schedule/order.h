/* Orders, for the algorithms that plan ahead. An order lists the class of every operation of the
 * shop, in a sequence that respects both each job's stages and each machine's sequence. The k-th
 * occurrence of a class stands for its k-th job.
 *
 * Each function takes a fresh engine. ps_order_record leaves it fresh, and the other two run it. */
#ifndef PS_ORDER_H
#define PS_ORDER_H

#include "schedule/engine.h"

/* Runs an algorithm on a separate engine for the same shop, without the sinks, and gives its
 * outcome. If `order` is not NULL, it receives the operations in order of start. The run is paced
 * if `pace` or the engine's own option is set. */
ps_status ps_order_record(const ps_engine *engine, ps_status (*run)(ps_engine *engine), bool pace,
                          uint32_t *order, ps_outcome *outcome);

/* Runs the semi-active schedule of the order: each machine keeps to its sequence, and starts each
 * job as soon as it can. In an unfolded shop, the optional `not_before` gives each class an
 * earliest start. */
ps_status ps_order_follow(ps_engine *engine, const uint32_t *order, const ps_time *not_before);

/* Like ps_order_follow, for an order that names each operation by its type and stage. */
ps_status ps_order_follow_stages(ps_engine *engine, const ps_stage *stages);

#endif
