/* A flow over time, held as trips, and the descent that balances it.
 *
 * A trip is a slot on each link of a path, and carries any fraction of its demand's packets. A
 * slot's *excess* is its load over its capacity, less 1, plus a multiplier; its price is the excess
 * where that is positive. Moving flow to cheaper trips minimizes the sum of capacity times price
 * squared, which is the augmented Lagrangian of the capacities. */
#ifndef PS_BALANCE_H
#define PS_BALANCE_H

#include "base/random.h"
#include "fluid/grid.h"

typedef struct {
    double flow;    /* in packets */
    uint32_t first; /* of its slots in the list; its links follow them */
    uint32_t hops;
} ps_fluid_trip;

/* A demand's trips are trips[first] up to trips[end]. */
typedef struct {
    uint32_t demand, first, end;
} ps_bundle;

/* It starts as {0}. Free its arena. */
typedef struct {
    PS_VECTOR(ps_bundle) bundles; /* in any order of demands */
    PS_VECTOR(ps_fluid_trip) trips;
    PS_VECTOR(uint32_t) slots;
    ps_arena arena;
} ps_trip_list;

typedef struct {
    double excess;
    float share;   /* of the capacity, that one packet takes */
    uint32_t mark; /* private */
} ps_slot_load;

static inline const uint32_t *ps_slots_of(const ps_trip_list *list, const ps_fluid_trip *trip)
{
    return list->slots.items + trip->first;
}

static inline const uint32_t *ps_links_of(const ps_trip_list *list, const ps_fluid_trip *trip)
{
    return ps_slots_of(list, trip) + trip->hops;
}

/* To fill a list, open a bundle and add its trips. Each returns false if memory runs out. */
bool ps_open_bundle(ps_trip_list *list, uint32_t demand);
bool ps_add_fluid_trip(ps_trip_list *list, const uint32_t *slots, const uint32_t *links,
                       uint32_t hops, double flow);

static inline double ps_price_of(const ps_slot_load *load)
{
    return load->excess > 0 ? load->excess : 0;
}

static inline double ps_trip_cost(const ps_slot_load *loads, const uint32_t *slots, uint32_t hops)
{
    double cost = 0;
    for (uint32_t k = 0; k < hops; k++)
        cost += ps_price_of(&loads[slots[k]]);
    return cost;
}

static inline void ps_add_load(ps_slot_load *loads, const uint32_t *slots, uint32_t hops,
                               double flow)
{
    for (uint32_t k = 0; k < hops; k++)
        loads[slots[k]].excess += flow * loads[slots[k]].share;
}

/* Moves flow among the bundle's trips, towards equal costs. Returns the work. */
int64_t ps_balance(ps_trip_list *list, ps_bundle bundle, ps_slot_load *loads, ps_random *random);

#endif
