/* The packets to deliver, and the paths that they take. */
#ifndef PS_TRAFFIC_H
#define PS_TRAFFIC_H

#include "model/network.h"

enum { PS_MAX_DEMANDS = 20000000 };

typedef struct {
    uint32_t source, destination;
    int64_t packets;
    const uint32_t *links; /* a simple path, or NULL where routing is to choose */
    uint32_t hops;
} ps_demand;

/* Packets that cannot leave their source before a time. */
typedef struct {
    ps_demand demand;
    ps_time release;
    double seconds; /* the time as the file gave it; NAN if that was in ticks */
} ps_timed_demand;

/* Demands are in order of source, destination and path; each has packets, and no two are alike.
 * Routing turns traffic into *routes*: traffic in which every demand has a path. */
typedef struct {
    PS_VECTOR(ps_demand) demands;

    /* Empty unless the file gives releases. These are its rows, in any order. They stay as they are
     * when the demands are scaled or dropped; see releases.h. */
    PS_VECTOR(ps_timed_demand) timed;

    bool from_bytes; /* it was given in bytes or bit/s, so the packets' size has shaped it */
    double duration; /* in seconds, if it was given in rates; or 0 */
} ps_traffic;

/* Puts demands in order, adds up those that are alike, and drops those without packets. */
ps_status ps_traffic_settle(ps_traffic *traffic, ps_context *context);

/* The demand with the same ends and the same path, or lack of one; or NULL. */
const ps_demand *ps_traffic_find(const ps_traffic *traffic, const ps_demand *like);

/* Sets the range of the demands that have the same ends as this one. */
void ps_find_pair(const ps_traffic *traffic, size_t demand, size_t *first, size_t *end);

bool ps_traffic_equal(const ps_traffic *a, const ps_traffic *b);

/* A copy with paths of its own. */
ps_status ps_traffic_copy(const ps_traffic *traffic, ps_traffic *copy, ps_arena *arena,
                          ps_context *context);

/* A copy with every count multiplied by `factor`. It shares the paths and the timed rows. */
ps_status ps_traffic_multiply(const ps_traffic *traffic, int64_t factor, ps_traffic *product,
                              ps_arena *arena, ps_context *context);

/* Scales the counts to `total` packets by largest remainder. Ties go to the earlier demand. */
ps_status ps_traffic_apportion(ps_traffic *traffic, int64_t total, ps_context *context);

int64_t ps_traffic_packets(const ps_traffic *traffic); /* or PS_OVERFLOW */
size_t ps_traffic_pairs(const ps_traffic *traffic);
bool ps_traffic_is_routed(const ps_traffic *traffic);

#endif
