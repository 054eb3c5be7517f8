/* The loads that split packets put on the slots, and the lengths that follow from them.
 *
 * The fewer lengths there are to find, the sooner they are found, so slots are pooled. Symmetric
 * links share their lengths, which loses nothing: the mean of a proof's images is a proof. And a
 * link has a length of its own only in its first and last ticks, the *knots*. Between the two
 * innermost knots its length changes linearly, and a slot there belongs in part to each of them.
 *
 * A pool's length is its overload: the share by which its load exceeds its slots, or 0. */
#ifndef PS_POOLS_H
#define PS_POOLS_H

#include "search/group.h"

/* Packets on one trip. */
typedef struct ps_trip_flow {
    struct ps_trip_flow *next;
    double packets;
    uint32_t hops;
    struct {
        uint32_t orbit;     /* of the link */
        ps_tick start, end; /* of the service */
    } legs[];
} ps_trip_flow;

typedef struct {
    ps_workspace *space;
    uint32_t orbit_count, knots;

    /* Private. */
    struct ps_position *positions; /* by tick */
    struct ps_pool *pools;         /* by orbit and knot */
    uint32_t *changing;            /* the pools that a shift changes */
    size_t changing_count;
} ps_pools;

/* Makes empty pools, with `edge` knots at each end, or as many as the horizon has ticks. */
ps_status ps_pools_init(ps_pools *pools, ps_workspace *space, const ps_group *group,
                        ps_tick horizon, ps_tick knots_per_end, ps_arena *arena);

/* Adds the split's packets to the loads. */
void ps_pools_load(ps_pools *pools, const ps_trip_flow *flow);

/* Moves packets to a shorter trip, until the two are about as long. */
void ps_pools_shift(ps_pools *pools, ps_trip_flow *from, ps_trip_flow *to);

double ps_slot_length(const ps_pools *pools, uint32_t orbit, ps_tick tick);
double ps_trip_length(const ps_pools *pools, const ps_trip_flow *flow);

/* The load over the slots, but at most 1. */
double ps_slot_utilization(const ps_pools *pools, uint32_t orbit, ps_tick tick);

typedef struct {
    double squares; /* the sum over all slots of the overload squared */
    double largest;
} ps_overloads;

ps_overloads ps_pools_measure(const ps_pools *pools);

#endif
