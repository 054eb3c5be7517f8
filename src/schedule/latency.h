/* Measures latencies, in memory that does not grow with the packets. It counts the packets of each
 * distinct latency. Once those are too many, it counts them in ranges that double in width. */
#ifndef PS_LATENCY_H
#define PS_LATENCY_H

#include "model/releases.h"
#include "model/result.h"

typedef struct {
    ps_latency *latency;
    ps_time end; /* of the load */
    ps_arena *arena;
    int width_bits; /* a range is 2^width_bits ticks wide */
    PS_VECTOR(struct ps_latency_range) ranges;
    ps_map places; /* by range: 1 plus its index in `ranges` */
} ps_latency_meter;

void ps_latency_init(ps_latency_meter *meter, const ps_releases *releases, ps_latency *latency,
                     ps_arena *arena);

/* Counts one packet. Returns false if memory runs out. */
bool ps_latency_add(ps_latency_meter *meter, ps_time release, ps_time arrival);

/* Finds the percentiles. No packet may be added afterwards. */
void ps_latency_finish(ps_latency_meter *meter);

#endif
