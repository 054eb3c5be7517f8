/* The bookings of time-division multiplexing. Time is cut into *laps* of one period. Within a lap,
 * a link has a *channel* for each of its services, back to back. A trip takes one channel on each
 * link of its path, for as many laps in a row as it has packets.
 *
 * Packets start only where channels do, so they leave no gap that is too short to use. And no
 * packet waits for more than B services of its link, so no more than B wait at once: the buffers
 * need no bookings of their own. */
#ifndef PS_CHANNELS_H
#define PS_CHANNELS_H

#include "model/trips.h"

/* The laps from `first` up to, but without, `end`. */
typedef struct {
    int64_t first, end;
} ps_laps;

typedef struct {
    const ps_network *network;
    int64_t buffer; /* at least 1 */
    ps_time period;
    ps_time horizon; /* by which every packet must arrive */
    int64_t work;    /* so far, in search work */

    /* The latest trip found: its legs, and the laps by which they can be put off. */
    ps_leg *legs;
    ps_laps free;

    /* Private. */
    struct ps_link_channels *links;
    struct ps_channel_hop *hops;
    PS_VECTOR(struct ps_channel_booking) bookings;
    ps_arena *arena;
} ps_channels;

/* The caller first sets the members up to `horizon`. Only the links of the routes get channels. */
ps_status ps_channels_init(ps_channels *channels, const ps_traffic *routes, ps_arena *arena,
                           ps_context *context);

void ps_channels_raise_horizon(ps_channels *channels, ps_time horizon);

/* Finds the first trip on the route that sets out at a time from `first` to `last`, and is free for
 * at least `least` in a row of the `most` laps from then on. Returns false if there is none. */
bool ps_channels_find(ps_channels *channels, const ps_demand *route, ps_time first, ps_time last,
                      int64_t least, int64_t most);

/* Books the latest trip found for some of its free laps. Returns false if memory runs out. */
bool ps_channels_book(ps_channels *channels, uint32_t hops, ps_laps laps);

#endif
