/* Cuts time into slots, since a network's ticks are often too fine to search one by one. A packet
 * starts at the beginning of a slot, and books every slot that its service touches.
 *
 * If the slot divides every link's times, nothing is lost. Otherwise, with buffers, a packet waits
 * at each link for the next slot to begin. Without buffers it cannot wait, so it keeps its exact
 * times, and books one more slot on each link. */
#ifndef PS_SLOTTING_H
#define PS_SLOTTING_H

#include "symmetry/group.h"

typedef struct {
    uint32_t row;    /* of its slots, which its orbit shares; PS_NONE if it may not be used */
    bool is_early;   /* its packets arrive before a slot begins, and so wait in the slot before */
    int64_t span;    /* the slots that a packet books */
    ps_time advance; /* from a start on it to the earliest start on the next link */
} ps_slotted_link;

typedef struct {
    ps_time ticks; /* of a slot */
    ps_slotted_link *links;
    uint32_t row_count;
    bool is_open;       /* every working link may be used, and they all have the same times */
    int64_t usual_span; /* of the busiest link */
    double inflation;   /* the routes' congestion in booked time, over their true congestion */
} ps_slotting;

/* Chooses the slot for the links of these routes. With `exact_is_best`, a slot that loses nothing
 * is preferred to a longer one that only adds delay. Only those links and their images under the
 * group may be used. */
ps_status ps_choose_slotting(const ps_network *network, const ps_traffic *routes,
                             const ps_group *group, int64_t buffer, bool exact_is_best,
                             ps_slotting *slotting, ps_arena *arena, ps_context *context);

/* Slots of one tick, in which every link may be used. */
ps_status ps_slot_by_tick(const ps_network *network, const ps_group *group, ps_slotting *slotting,
                          ps_arena *arena, ps_context *context);

/* Lets every working link be used, if they all have the same times. */
void ps_open_slotting(ps_slotting *slotting, const ps_network *network, const ps_group *group);

#endif
