/* A flow over time (Ford and Fulkerson, 1958) in coarse steps, as by Fleischer and Skutella (2007):
 * the relaxation of the routing problem in which packets may be split, and share the slots of
 * grid.h. Its size depends neither on the packets nor on the tick. The least horizon by which it
 * can end is a lower bound on the makespan, and its trips say when to send each packet where.
 *
 * Releases and buffers are ignored, so the bound holds for them too. */
#ifndef PS_FLUID_H
#define PS_FLUID_H

#include "model/instance.h"
#include "model/proof.h"
#include "model/timetable.h"
#include "symmetry/group.h"

typedef struct ps_fluid ps_fluid;

/* Whether the times and counts are small enough for the fluid's arithmetic. */
bool ps_fluid_can_hold(const ps_instance *instance, ps_time makespan);

/* The group is trivial or semiregular, and only its representatives get trips. The flow starts on
 * any `routes`, and seeks a bound above `bound`. Free `*fluid` whether or not this succeeds. */
ps_status ps_fluid_new(const ps_instance *instance, const ps_group *group, const ps_traffic *routes,
                       ps_time bound, uint64_t seed, ps_fluid **fluid, ps_context *context);
void ps_fluid_free(ps_fluid *fluid);

/* Moves the flow to a grid with this step, for horizons below the makespan of a known schedule. */
ps_status ps_fluid_refine(ps_fluid *fluid, ps_time step, ps_time makespan);

/* Solves until the least horizon is known to a fraction of a step, or until the work, which it
 * subtracts from `*work`, or the time is used up. */
ps_status ps_fluid_solve(ps_fluid *fluid, int64_t *work, double deadline);

ps_time ps_fluid_bound(const ps_fluid *fluid);

/* Gives the proof of the bound, which must have risen. */
ps_status ps_fluid_prove(const ps_fluid *fluid, ps_proof *proof, ps_arena *arena);

/* The demands, up to so many, whose packets pay the most at the last prices. */
ps_status ps_fluid_dearest(const ps_fluid *fluid, size_t count, ps_traffic *dearest,
                           ps_arena *arena);

/* Rounds the flow to whole packets, with a stream for each trip. Its legs are due in their slots.
 */
ps_status ps_fluid_round(ps_fluid *fluid, ps_streams *streams);

#endif
