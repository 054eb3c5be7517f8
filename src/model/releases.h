/* When packets appear at their sources: at the times that a file gives, or at random under a load.
 * Either kind is read as a stream of bursts, which is the same each time. A load's bursts are drawn
 * as they are read, so they take no memory. */
#ifndef PS_RELEASES_H
#define PS_RELEASES_H

#include "base/heap.h"
#include "base/random.h"
#include "model/traffic.h"

/* Packets of one demand that are released in one tick. */
typedef struct {
    ps_time time;
    int64_t packets;
    uint32_t demand;
} ps_burst;

/* In each tick before `duration`, each source releases a packet with probability `share`. */
typedef struct {
    double share;
    ps_time duration;
    bool by_capacity; /* each link out of a source does so instead, once in each service time */
    uint64_t seed;
    const ps_traffic
        *with_lost; /* optional: the weights before demands without a path were dropped */
} ps_load;

typedef struct {
    /* All that is released. Under a load it has every demand of the weights, so a demand may have
     * no packets. */
    ps_traffic traffic;
    ps_load load;    /* its duration is 0 if a file gives the releases */
    ps_time last;    /* release */
    double capacity; /* the packets in a tick that make a load of 1, over all sources */

    /* Private. */
    PS_VECTOR(ps_burst) bursts; /* in order of time; none under a load */
    PS_VECTOR(struct ps_emitter) emitters;
    int64_t *weight_sums; /* by demand: its weight, and those of the demands before it */
} ps_releases;

/* Takes the releases of the traffic's timed rows. Where a demand has been scaled, its rows share
 * its packets in their own proportions. */
ps_status ps_releases_from_rows(const ps_network *network, const ps_traffic *traffic,
                                bool by_capacity, ps_releases *releases, ps_arena *arena,
                                ps_context *context);

/* Draws each packet's demand, among those of its source, in proportion to the packets of `weights`.
 * The packets of lost demands are left out, and no others take their place. It reads the stream
 * once, to count the packets. */
ps_status ps_releases_from_load(const ps_network *network, const ps_traffic *weights, ps_load load,
                                ps_releases *releases, ps_arena *arena, ps_context *context);

/* Sets each demand's mean packets in a tick, at a load of 1. */
void ps_load_rates(const ps_network *network, const ps_traffic *weights, ps_load load,
                   double *rates);

/* Reads the bursts in order of time. */
typedef struct {
    ps_burst next; /* its time is PS_OVERFLOW once all have been read */

    /* Private. */
    const ps_releases *releases;
    size_t read;
    ps_entry *due; /* a heap of the emitters, by the time of their next packet */
    ps_random random;
} ps_burst_reader;

/* Puts the first burst in `next`. */
ps_status ps_bursts_open(ps_burst_reader *reader, const ps_releases *releases, ps_arena *arena,
                         ps_context *context);
void ps_bursts_advance(ps_burst_reader *reader);

/* Sets `*later` to the demands of the releases' traffic, with only the packets released at or after
 * `time`. So a demand may have no packets. */
ps_status ps_released_from(const ps_releases *releases, ps_time time, ps_traffic *later,
                           ps_arena *arena, ps_context *context);

#endif
