/* Cheapest trips in the time-expanded network. A trip is a path with a start time on each link. The
 * cost of a link depends on the tick at which the packet starts on it, and waiting is free. */
#ifndef PS_CHEAPEST_H
#define PS_CHEAPEST_H

#include "model/trips.h"
#include "search/workspace.h"

/* The cost of starting on each link at each tick, as rows of ticks. No cost is negative. Several
 * links may share a row. */
typedef struct {
    float *rows;
    size_t stride; /* the distance between rows, from ps_arc_cost_stride */
    const uint32_t *row_of_link;
    ps_tick horizon; /* every trip must end by this tick */
} ps_arc_costs;

/* Rows are read PS_LANES ticks at a time, so each row is padded past the horizon. */
enum { PS_LANES = 4 };

static inline size_t ps_arc_cost_stride(ps_tick horizon)
{
    return (size_t)horizon + PS_LANES;
}

/* Sets arc_costs[t], for t from `first` to `last`, to the sum of the `service` prices from
 * prices[t] on. There must be a price for each tick before last + service. */
void ps_sum_slot_prices(float *arc_costs, const float *prices, ps_tick first, ps_tick last,
                        ps_tick service);

/* A corridor is the part of the network that a search may use. It is either one fixed path, or the
 * links that lie on some walk of time at most `max_time` from the source to a destination. */
typedef struct {
    uint32_t source;
    const ps_tick *to_destination; /* by node: at most the time to any destination; NULL for 0 */
    ps_tick max_time;
    const uint32_t *path; /* the links of the fixed path, or NULL */
    uint32_t hops;        /* of the fixed path */
    ps_tick release;      /* no trip starts before it */
} ps_corridor;

/* Scratch space for one search at a time. */
typedef struct ps_trip_search ps_trip_search;

/* Makes scratch space for searches whose horizons are at most `horizon`. Returns NULL when memory
 * runs out. */
ps_trip_search *ps_trip_search_new(ps_workspace *space, ps_tick horizon, ps_arena *arena);

/* Finds the cheapest trips from the source to every node of the corridor, within the workspace's
 * limit on hops. ps_cheapest_cost and ps_cheapest_trip read the result of the latest search. The
 * arc costs must not change between the search and those calls. */
ps_status ps_find_trips(ps_trip_search *search, const ps_corridor *corridor,
                        const ps_arc_costs *arc_costs);

/* Returns INFINITY if no trip arrives by the horizon. */
float ps_cheapest_cost(const ps_trip_search *search, uint32_t destination);

/* Returns the legs of a cheapest trip, which must exist. Its path is simple. The legs are valid
 * until the next call. */
const ps_leg *ps_cheapest_trip(ps_trip_search *search, uint32_t destination, uint32_t *hops);

#endif
