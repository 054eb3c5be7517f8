/* Credit-based flow control, for policies that decide locally. A job starts only if the buffer of
 * its next machine has a free place, and it holds that place from then until it starts there. A
 * place that is given up can be taken in the same tick. Machines that wait for one get it in the
 * order in which they asked.
 *
 * A *turn* is the classes of one machine that go on to the same next machine, or that end there.
 * All its jobs have room, or none has. */
#ifndef PS_BACKPRESSURE_H
#define PS_BACKPRESSURE_H

#include "schedule/engine.h"

typedef struct {
    uint32_t *turn_of_class;
    uint32_t
        *first_turn; /* by machine, and one more: machine m has the turns up to that of m + 1 */

    /* Private. */
    ps_engine *engine;
    const ps_policy *policy;
    struct ps_turn *turns;
    struct ps_port *ports; /* by machine */
    uint32_t *chosen;      /* the classes that start in this step */
    size_t chosen_count;
} ps_gate;

/* The engine's options must have a buffer of at least 1. */
ps_status ps_gate_init(ps_gate *gate, ps_engine *engine);

/* Whether a job of the turn has room at its next machine. If it has none, the policy is asked again
 * when there is. */
bool ps_gate_admits(ps_gate *gate, uint32_t turn);

/* Runs the engine, and puts any deadlock in its outcome. The policy's `pick` must return only what
 * the gate admits. */
ps_status ps_run_gated(ps_gate *gate, const ps_policy *policy);

#endif
