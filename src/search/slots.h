/* Who has booked each slot, and what it costs. A slot is one tick of one link, or of an orbit of
 * links under a free group. It has room for one packet, and may be overbooked.
 *
 * Its price is the sum of: 1 for each packet in it; its history, which grows while it is fought
 * over and fades while it is empty; its toll, from a proof; and a little for the hop itself, with
 * noise to break ties. */
#ifndef PS_SLOTS_H
#define PS_SLOTS_H

#include "model/proof.h"
#include "search/cheapest.h"
#include "search/group.h"

/* One hop of a packet's trip. */
typedef struct {
    ps_tick start;
    uint32_t link, packet;
    uint32_t next; /* private */
} ps_booking;

typedef struct {
    ps_workspace *space;
    const ps_group *group;
    ps_arena *arena;
    ps_arc_costs arc_costs; /* always those of the present prices */

    /* The caller adds bookings, and may change those that are not booked. */
    PS_VECTOR(ps_booking) bookings;
    PS_VECTOR(uint32_t) overbooked; /* slots */

    /* Private. Slots are numbered like fares. */
    struct ps_slot *slots;
    float *prices;
    PS_VECTOR(uint32_t) with_history; /* the slots that have a history */
} ps_slots;

ps_status ps_slots_init(ps_slots *slots, ps_workspace *space, const ps_group *group,
                        ps_tick horizon, ps_arena *arena);

/* The first is false when memory runs out. */
bool ps_slots_book(ps_slots *slots, uint32_t booking);
void ps_slots_cancel(ps_slots *slots, uint32_t booking);

float ps_booking_cost(const ps_slots *slots, const ps_booking *booking);

/* Raises the history of an overbooked slot, drawn at random, and returns one of its packets; or
 * PS_NONE when memory runs out. */
uint32_t ps_slots_penalize_conflict(ps_slots *slots);

void ps_slots_decay_history(ps_slots *slots);

/* Sets the tolls to the lengths of a proof, stretched to the fares' horizon. */
void ps_slots_set_tolls(ps_slots *slots, const ps_proof *proof);

#endif
