/* The bookings and prices of slots, for negotiated routing. A slot is one tick of one link, or of
 * one orbit of links under a semiregular group. It has room for one packet, but may be overbooked.
 *
 * A slot's price is the sum of:
 *  - its load, which is the number of packets that have booked it;
 *  - its history cost, which grows while it is overbooked and decays while it is empty;
 *  - its toll, which comes from the proof of the lower bound;
 *  - a small base price for the hop, with noise to break ties.
 *
 * The cost of starting on a link is the mean price of the slots that the service would hold, so a
 * conflict weighs the same on a slow link as on a fast one. */
#ifndef PS_SLOTS_H
#define PS_SLOTS_H

#include "model/proof.h"
#include "search/cheapest.h"
#include "search/workspace.h"
#include "symmetry/group.h"

/* One hop of a packet's trip. It holds the link's slots from `start` until its service ends. */
typedef struct {
    ps_tick start;
    uint32_t link, packet;
    uint32_t next; /* private: the next booking that starts in the same slot */
} ps_booking;

typedef struct {
    ps_workspace *space;
    const ps_group *group;
    ps_arena *arena;
    ps_arc_costs arc_costs; /* kept up to date from the first ps_slots_set_tolls on */

    /* The caller appends bookings, and may change one while it is not booked. */
    PS_VECTOR(ps_booking) bookings;
    PS_VECTOR(uint32_t) overbooked; /* the slots whose load exceeds 1 */

    /* Private. A slot has the same index as the arc cost of its orbit and tick. */
    struct ps_slot *slots;
    float *prices; /* by slot: price over service; used only where the service exceeds 1 */
    PS_VECTOR(uint32_t) with_history; /* the slots whose history cost is positive */
} ps_slots;

ps_status ps_slots_init(ps_slots *slots, ps_workspace *space, const ps_group *group,
                        ps_tick horizon, ps_arena *arena);

/* Both take an index into `bookings`. ps_slots_book returns false when memory runs out. */
bool ps_slots_book(ps_slots *slots, uint32_t booking);
void ps_slots_cancel(ps_slots *slots, uint32_t booking);

/* The current cost of starting on the booking's link at its tick. */
float ps_booking_cost(const ps_slots *slots, const ps_booking *booking);

/* Draws an overbooked slot at random, raises its history cost, and returns a random packet that
 * holds it. Some slot must be overbooked. Returns PS_NONE when memory runs out. */
uint32_t ps_slots_penalize_conflict(ps_slots *slots);

/* Lowers the history cost of every empty slot. */
void ps_slots_decay_history(ps_slots *slots);

/* Sets the tolls in proportion to a proof's lengths, and recomputes all arc costs. The ticks by
 * which `arc_costs.horizon` exceeds the proof's horizon are inserted in the middle of the proof. */
void ps_slots_set_tolls(ps_slots *slots, const ps_proof *proof);

#endif
