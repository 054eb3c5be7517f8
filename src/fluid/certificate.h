/* Whole prices for the slots, as a proof that a horizon is too short.
 *
 * A proof (model/proof.h) charges a packet for the ticks in which it holds a link, and a price is
 * for the slot in which it starts. There are two ways to make each packet pay at least that price:
 *
 * - *Spikes*: the price is the length of one tick in each service time, which a service must cover.
 *   The lengths then add up to the slot's price times its capacity, but it takes a row a packet.
 * - *Flat*: every tick has the price over the service for its length, until the slot's last service
 *   has ended. That takes a row a slot, and costs up to one packet more wherever the price falls.
 */
#ifndef PS_FLUID_CERTIFICATE_H
#define PS_FLUID_CERTIFICATE_H

#include "fluid/grid.h"
#include "model/proof.h"

/* The highest price at which no sum of a proof's lengths overflows; 0 if there is none. */
double ps_highest_price(const ps_network *network);

/* In both functions the prices are by slot, and each is a multiple of its link's service. Sums
 * count one link and one demand of each orbit. */

/* The least sum of lengths that a proof of limited size can have. */
ps_wide ps_sum_of_lengths(const ps_grid *grid, const int64_t *prices);

/* `paid` is the cost of all packets' cheapest trips, which must exceed that sum. */
ps_status ps_prices_to_proof(const ps_grid *grid, const int64_t *prices, ps_wide paid,
                             ps_proof *proof, ps_arena *arena, ps_context *context);

#endif
