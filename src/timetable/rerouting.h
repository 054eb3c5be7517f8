/* Negotiated routing (PathFinder; McMurchie and Ebeling, 1995) for a timetable with finite buffers.
 * Every packet has a trip within a limit, but slots may be overbooked. Packets in conflict move to
 * their cheapest trips, while the contested slots grow dearer, until no conflict is left. */
#ifndef PS_REROUTING_H
#define PS_REROUTING_H

#include "timetable/pricing.h"
#include "timetable/tighten.h"

typedef struct {
    const ps_tightening *options;
    const ps_slotting *slotting;
    const ps_group
        *group; /* trivial or semiregular; only one pair of each orbit has packets here */
    bool is_periodic;
    bool may_wait; /* by choice, on the way */
    ps_context *context;
    int64_t work, moves; /* so far */

    /* Private. */
    int32_t limit; /* in slots: the period, or else the time by which all packets arrive */
    ps_random random;
    ps_board board;
    ps_corridors corridors;
    ps_pricing pricing;
    PS_VECTOR(struct ps_rerouted_packet) packets;
    PS_VECTOR(ps_slotted_leg) legs;
    uint32_t *unsettled, unsettled_count; /* the packets that may be in conflict or have no trip */
    int64_t rounds, next_round; /* of moves under this limit; the move at which the next begins */
    PS_VECTOR(uint32_t) path;   /* scratch for one trip, like the next three */
    PS_VECTOR(ps_slotted_leg) fresh;
    PS_VECTOR(ps_leg) timed;
    int64_t *visited_in; /* by node: the last move whose new trip passed it */
    ps_arena arena;
} ps_rerouter;

/* The caller first sets the members up to `context`, and frees the arena in the end. No limit may
 * exceed `most_slots`. The packets start from the trips, and need a limit next. */
ps_status ps_rerouter_init(ps_rerouter *rerouter, const ps_trips *trips, int32_t most_slots);

void ps_rerouter_set_limit(ps_rerouter *rerouter, int32_t limit);

/* Moves packets until they are settled, or `work` has reached `work_limit`. */
ps_status ps_reroute_until(ps_rerouter *rerouter, int64_t work_limit);

static inline bool ps_is_settled(const ps_rerouter *rerouter)
{
    return rerouter->unsettled_count == 0;
}

/* Replaces the trips by those of the packets, which must be settled, and their images. */
ps_status ps_rerouter_save(ps_rerouter *rerouter, ps_trips *trips);

#endif
