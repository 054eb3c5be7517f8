/* The loads that a fractional flow puts on the slots, and the slot lengths that follow from them. A
 * slot is one tick of one link.
 *
 * The fewer lengths there are to find, the sooner they are found. So the slots' capacity
 * constraints are aggregated into *pools*, in two ways:
 *  - The links of an orbit share their lengths. This loses nothing, because the mean of a proof's
 *    images under the group is also a proof.
 *  - A link's length is free only in its first and last few ticks, the *knots*. Between the two
 *    innermost knots it is interpolated linearly, and a slot there counts towards both knots with
 *    the weights of the interpolation.
 *
 * There is one pool for each orbit and knot, and its capacity is the number of slots that count
 * towards it. A pool's length is its *overload*: max(0, load - capacity) / capacity. */
#ifndef PS_POOLS_H
#define PS_POOLS_H

#include "search/workspace.h"
#include "symmetry/group.h"

/* The flow on one trip: a fractional number of one commodity's packets. */
typedef struct ps_trip_flow {
    struct ps_trip_flow *next; /* of the same commodity */
    double packets;
    uint32_t hops;
    struct {
        uint32_t orbit;     /* of the link */
        ps_tick start, end; /* the link is held from `start` until just before `end` */
    } legs[];
} ps_trip_flow;

typedef struct {
    ps_workspace *space;
    uint32_t orbit_count;
    uint32_t knots; /* of each orbit, at both ends together */

    /* Private. */
    struct ps_position *positions; /* by tick */
    struct ps_pool *pools;         /* by orbit and knot */
    uint32_t *changing;            /* the pools that have a pending change */
    size_t changing_count;
} ps_pools;

/* Makes pools without load. If the horizon has at most 2 * knots_per_end ticks, every tick is a
 * knot. */
ps_status ps_pools_init(ps_pools *pools, ps_workspace *space, const ps_group *group,
                        ps_tick horizon, ps_tick knots_per_end, ps_arena *arena);

/* Adds the flow's packets to the loads. */
void ps_pools_load(ps_pools *pools, const ps_trip_flow *flow);

/* Moves packets from one trip to a shorter one, until the two are about equally long or `from` has
 * no packets left. */
void ps_pools_shift(ps_pools *pools, ps_trip_flow *from, ps_trip_flow *to);

double ps_slot_length(const ps_pools *pools, uint32_t orbit, ps_tick tick);
double ps_trip_length(const ps_pools *pools, const ps_trip_flow *flow);

/* The load of the slot's pool over its capacity, but at most 1. A slot between two knots takes the
 * pool of the earlier knot. */
double ps_slot_utilization(const ps_pools *pools, uint32_t orbit, ps_tick tick);

typedef struct {
    double squares; /* the objective: the sum over the pools of capacity * overload^2 */
    double largest; /* overload of any pool */
} ps_overloads;

ps_overloads ps_pools_measure(const ps_pools *pools);

#endif
