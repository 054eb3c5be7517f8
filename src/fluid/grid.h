/* Time in coarse steps. Each link's start times are cut into *slots* of equal width, which is a
 * whole number of its services. So a slot holds that many packets, and a packet counts in the slot
 * in which it starts. Times and delays are not rounded: every schedule that ends by the horizon
 * keeps to these capacities.
 *
 * The links of an orbit share their slots, as in solve/symmetric.h. */
#ifndef PS_GRID_H
#define PS_GRID_H

#include "model/instance.h"
#include "symmetry/group.h"

typedef struct {
    ps_time head; /* no packet is at the link sooner, so its first slot begins then */
    ps_time tail; /* the least time from a start on the link to any destination */
    ps_time width;
    uint32_t first, end; /* its slots; none if no packet can use the link in time */
} ps_link_slots;

typedef struct {
    const ps_network *network;
    const ps_group *group; /* trivial or semiregular */
    ps_time step;          /* the width that slots have, as nearly as their services allow */
    ps_time horizon;       /* it may change, up to the one for which the grid was made */
    ps_link_slots *links;
    uint32_t slot_count;
    ps_arena arena;
} ps_grid;

/* Free the grid's arena whether or not this succeeds. */
ps_status ps_grid_init(ps_grid *grid, const ps_instance *instance, const ps_group *group,
                       ps_time step, ps_time horizon, ps_context *context);

static inline ps_time ps_last_start(const ps_grid *grid, uint32_t link)
{
    return grid->horizon - grid->links[link].tail;
}

/* The time must lie between the link's head and its last start. */
static inline uint32_t ps_slot_at(const ps_grid *grid, uint32_t link, ps_time time)
{
    const ps_link_slots *own = &grid->links[link];
    return own->first + (uint32_t)((time - own->head) / own->width);
}

static inline ps_time ps_slot_beginning(const ps_grid *grid, uint32_t link, uint32_t slot)
{
    const ps_link_slots *own = &grid->links[link];
    return own->head + (ps_time)(slot - own->first) * own->width;
}

/* One past the link's last slot that begins in time for the horizon. */
static inline uint32_t ps_open_end(const ps_grid *grid, uint32_t link)
{
    ps_time last = ps_last_start(grid, link);
    return last < grid->links[link].head ? grid->links[link].first
                                         : ps_slot_at(grid, link, last) + 1;
}

/* The packets that can start in a slot that begins in time. */
static inline int64_t ps_slot_capacity(const ps_grid *grid, uint32_t link, uint32_t slot)
{
    ps_time room = ps_last_start(grid, link) - ps_slot_beginning(grid, link, slot);
    return ps_min(room, grid->links[link].width - 1) / grid->network->links[link].service + 1;
}

#endif
