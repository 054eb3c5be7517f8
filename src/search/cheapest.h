/* Cheapest trips in the time-expanded network, where a packet pays for each link by the tick at
 * which it starts there, and waits for free. */
#ifndef PS_CHEAPEST_H
#define PS_CHEAPEST_H

#include "model/trips.h"
#include "search/workspace.h"

/* The cost of starting on each link at each tick. None is negative. Links may share a row. */
typedef struct {
    float *rows;
    size_t stride; /* from ps_fare_stride */
    const uint32_t *row_of_link;
    ps_tick horizon; /* by which a trip must end */
} ps_arc_costs;

/* Rows are read a few ticks at a time, and so past the horizon. */
enum { PS_LANES = 4 };

static inline size_t ps_arc_cost_stride(ps_tick horizon)
{
    return (size_t)horizon + PS_LANES;
}

/* Sets the fares of a row from `first` to `last`: each the sum of `service` prices from its tick
 * on. There must be a price for each tick before last + service. */
void ps_sum_slot_prices(float *arc_costs, const float *prices, ps_tick first, ps_tick last,
                        ps_tick service);

/* The trips to choose from. */
typedef struct {
    uint32_t source;
    const ps_tick *to_destination; /* by node: no destination is nearer; NULL for 0 */
    ps_tick max_time;              /* a link that is on no path of at most this time is left out */
    const uint32_t *path;          /* the only path allowed, whatever the last two say; or NULL */
    uint32_t hops;
} ps_corridor;

/* Scratch space for one search at a time. */
typedef struct ps_trip_search ps_trip_search;

/* NULL when memory runs out. No horizon may be later than this one. */
ps_trip_search *ps_trip_search_new(ps_workspace *space, ps_tick horizon, ps_arena *arena);

/* Finds the cheapest trips from the source to every node of the corridor. The functions below are
 * about the last such search, and the fares must not change before they are done. */
ps_status ps_find_trips(ps_trip_search *search, const ps_corridor *corridor,
                        const ps_arc_costs *arc_costs);

/* INFINITY where no trip arrives in time. */
float ps_cheapest_cost(const ps_trip_search *search, uint32_t destination);

/* Returns the legs of a cheapest trip, which must exist. Its path is simple. They are good until
 * the next call. */
const ps_leg *ps_cheapest_trip(ps_trip_search *search, uint32_t destination, uint32_t *hops);

#endif
