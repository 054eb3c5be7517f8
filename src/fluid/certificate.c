#include "fluid/certificate.h"

#include <math.h>

enum { MOST_SPIKES = 1000000 };

/* Each link may have its highest price in every tick of a service. */
double ps_highest_price(const ps_network *network)
{
    double services = 0;
    for (uint32_t e = 0; e < network->link_count; e++)
        services += (double)network->links[e].service;
    return floor(fmin(0x1p40, 0x1p59 / services));
}

/* A link can have spikes if its slots hold at most this many packets. */
static int64_t most_spikes_in_slot(const ps_grid *grid, const int64_t *prices)
{
    int64_t priced = 1;
    for (uint32_t slot = 0; slot < grid->slot_count; slot++)
        priced += prices[slot] > 0;
    return MOST_SPIKES / priced / ps_group_order(grid->group);
}

/* The ticks of a slot in the flat form. The dearer of two slots gets the ticks that both hold. */
static ps_stretch flat_stretch(const ps_grid *grid, const int64_t *prices, uint32_t e,
                               uint32_t slot, uint32_t end)
{
    ps_time service = grid->network->links[e].service, first = ps_slot_beginning(grid, e, slot);
    ps_time last = slot + 1 < end ? first + grid->links[e].width - 1 : ps_last_start(grid, e);
    /* A slot as narrow as one service is reached by the slot before it, but by no earlier one. */
    if (slot > grid->links[e].first && prices[slot - 1] > prices[slot])
        first += service - 1;
    if (slot + 1 == end || prices[slot] > prices[slot + 1])
        last += service - 1;
    return (ps_stretch){e, first, last, prices[slot] / service};
}

/* The sums of one link's lengths. */
typedef struct {
    ps_wide flat, least;
} sums;

static sums sums_of_link(const ps_grid *grid, const int64_t *prices, uint32_t e,
                         int64_t most_spikes)
{
    ps_wide flat = 0, spiked = 0;
    for (uint32_t slot = grid->links[e].first, end = ps_open_end(grid, e); slot < end; slot++) {
        if (prices[slot] == 0)
            continue;
        ps_stretch ticks = flat_stretch(grid, prices, e, slot, end);
        flat += (ps_wide)ticks.length * (ticks.last + 1 - ticks.first);
        spiked += (ps_wide)prices[slot] * ps_slot_capacity(grid, e, slot);
    }
    bool may_spike = grid->links[e].width / grid->network->links[e].service <= most_spikes;
    return (sums){flat, may_spike && spiked < flat ? spiked : flat};
}

ps_wide ps_sum_of_lengths(const ps_grid *grid, const int64_t *prices)
{
    int64_t most_spikes = most_spikes_in_slot(grid, prices);
    ps_wide sum = 0;
    for (uint32_t orbit = 0; orbit < grid->group->orbit_count; orbit++)
        sum += sums_of_link(grid, prices, grid->group->link_of_orbit[orbit], most_spikes).least;
    return sum;
}

/* Returns false if memory runs out. */
static bool add_link(const ps_grid *grid, const int64_t *prices, uint32_t e, bool is_flat,
                     ps_proof *proof, ps_arena *arena)
{
    ps_time service = grid->network->links[e].service;
    for (uint32_t slot = grid->links[e].first, end = ps_open_end(grid, e); slot < end; slot++) {
        int64_t rows = prices[slot] == 0 ? 0 : is_flat ? 1 : ps_slot_capacity(grid, e, slot);
        for (int64_t n = 1; n <= rows; n++) {
            ps_time spike = ps_slot_beginning(grid, e, slot) + n * service - 1;
            if (!PS_PUSH(arena, proof->stretches,
                         is_flat ? flat_stretch(grid, prices, e, slot, end)
                                 : (ps_stretch){e, spike, spike, prices[slot]}))
                return false;
        }
    }
    return true;
}

/* Links are flat as long as the proof's margin pays for that. */
ps_status ps_prices_to_proof(const ps_grid *grid, const int64_t *prices, ps_wide paid,
                             ps_proof *proof, ps_arena *arena, ps_context *context)
{
    int64_t most_spikes = most_spikes_in_slot(grid, prices);
    ps_wide margin = (paid - ps_sum_of_lengths(grid, prices)) * ps_group_order(grid->group);
    *proof = (ps_proof){.bound = grid->horizon + 1};
    for (uint32_t e = 0; e < grid->network->link_count; e++) {
        sums own = sums_of_link(grid, prices, e, most_spikes);
        bool is_flat = own.flat - own.least < margin;
        margin -= is_flat ? own.flat - own.least : 0;
        if (!add_link(grid, prices, e, is_flat, proof, arena))
            return ps_out_of_memory(context);
    }
    return PS_OK;
}
