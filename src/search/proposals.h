/* Proposes a new trip for one packet of a negotiation: the cheapest, at the slots' costs, among a
 * random part of the packet's possible trips. */
#ifndef PS_PROPOSALS_H
#define PS_PROPOSALS_H

#include "search/window_search.h"

/* Which trips are allowed, beyond the workspace's limit on hops. */
typedef struct {
    const ps_slotting *slotting;
    int64_t buffer; /* or PS_UNLIMITED, which needs slots of one tick and no period */
    bool is_periodic;

    /* These apply only with a finite buffer. */
    bool may_wait;            /* in a buffer, by choice */
    ps_time overhang;         /* how long after a period its trips may end; PS_OVERFLOW for any */
    const ps_traffic *routes; /* paths worth trying; they include those of the first trips */

    const int64_t *lengths; /* optional, by link: how scarce its slots are */
    uint32_t pinned; /* so many of the first packets keep their trips, which must be in time */
} ps_trip_rules;

typedef struct {
    size_t first;                      /* the index of its first leg */
    uint32_t hops, capacity;           /* the legs that are used, and those that are reserved */
    uint32_t first_route, route_count; /* its pair's, among the rules' routes */
    ps_time release;
    bool fixed; /* it must keep its path */
} ps_packet;

typedef struct {
    ps_trip_rules rules;
    int32_t limit; /* in slots: the period, or else the time by which all packets must arrive */

    /* The latest proposal. It has no hops if no cheaper trip was found. */
    const ps_slotted_leg *legs;
    uint32_t hops;

    /* Private. */
    ps_workspace *space;
    const ps_slots *slots;
    uint32_t *path;        /* scratch for one path */
    ps_slotted_leg *found; /* scratch for one trip */

    /* With a finite buffer. */
    ps_path_graph graph;
    ps_window_search window_search;
    int64_t *visited_in, checks; /* by node: the last check for loops that passed it; their count */

    /* Without one. */
    ps_trip_search *trip_search;
    ps_arc_costs arc_costs;
    int64_t wide_credit; /* the work that wide corridors are owed */
} ps_proposer;

/* `slots` must have their costs allocated, and must stay where they are. */
ps_status ps_proposer_init(ps_proposer *proposer, const ps_trip_rules *rules, const ps_slots *slots,
                           ps_arena *arena);

/* Sets the packet's range of routes. */
void ps_find_packet_routes(const ps_proposer *proposer, uint32_t source, uint32_t destination,
                           ps_packet *packet);

/* The tick by which every trip must end, or PS_OVERFLOW. */
static inline ps_time ps_end_of_trips(const ps_proposer *proposer)
{
    return ps_add(ps_multiply(proposer->limit, proposer->rules.slotting->ticks),
                  proposer->rules.is_periodic ? proposer->rules.overhang : 0);
}

/* Looks for a trip that costs less than `cost`, which may be PS_OVERFLOW. `legs` are the packet's
 * last trip, which must not be booked. */
ps_status ps_propose_trip(ps_proposer *proposer, const ps_packet *packet,
                          const ps_slotted_leg *legs, int64_t cost);

#endif
