/* Negotiated routing (PathFinder; McMurchie and Ebeling, 1995) in the time-expanded network, with
 * or without finite buffers, and with or without a period.
 *
 * Every packet gets a trip that meets a limit on time, but slots may be overbooked. A move takes a
 * packet that is in conflict, raises the history cost of its overbooked slots, and gives it a
 * cheaper trip if it has one. Slots that stay in conflict thus grow more expensive, until the
 * packets that have an alternative take it. Once no slot is overbooked, the trips form a valid
 * schedule. The method is a heuristic: it may fail to meet a limit that can be met.
 *
 * Under a semiregular group, only the packets of one source-destination pair in each orbit are
 * routed. The trips of the other packets are the images of those trips. */
#ifndef PS_NEGOTIATION_H
#define PS_NEGOTIATION_H

#include "search/proposals.h"

typedef struct {
    int64_t moves; /* so far */

    /* Private. */
    const ps_group *group;
    ps_slots slots;
    ps_proposer proposer;
    PS_VECTOR(ps_packet) packets;
    PS_VECTOR(ps_slotted_leg) legs;
    uint32_t *unsettled, unsettled_count; /* the packets that may be in conflict or have no trip */
    bool *is_unsettled, *is_booked;       /* by packet */
    int64_t rounds, next_round; /* of moves under this limit; the move at which the next begins */
    ps_leg *timed;              /* scratch for one trip */
    ps_slotted_leg *slotted;    /* likewise */
    ps_arena arena;
} ps_negotiation;

/* Starts from the schedule `trips`, and needs a limit next. No limit may exceed `most_slots`. The
 * group must be trivial or semiregular. Free the negotiation whether or not this succeeds. */
ps_status ps_negotiation_init(ps_negotiation *negotiation, ps_workspace *space,
                              const ps_trip_rules *rules, const ps_group *group,
                              const ps_trips *trips, int32_t most_slots);
void ps_negotiation_free(ps_negotiation *negotiation);

/* The limit is in slots: the period, or else the time by which all packets must arrive. */
void ps_negotiation_set_limit(ps_negotiation *negotiation, int32_t limit);

/* Makes moves until the packets are settled, or the workspace's work reaches `work_limit`. */
ps_status ps_negotiate(ps_negotiation *negotiation, int64_t work_limit);

static inline bool ps_is_settled(const ps_negotiation *negotiation)
{
    return negotiation->unsettled_count == 0;
}

/* Replaces `trips` by the trips of the packets, which must be settled, and their images. */
ps_status ps_negotiation_save(ps_negotiation *negotiation, ps_trips *trips);

#endif
