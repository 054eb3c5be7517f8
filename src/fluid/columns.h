/* Where the fluid's trips come from: routes, a coarser grid, and pricing. Each function fills an
 * empty list with a bundle for every demand, and returns false if memory runs out. */
#ifndef PS_COLUMNS_H
#define PS_COLUMNS_H

#include "fluid/balance.h"
#include "fluid/pricing.h"
#include "model/path_assignment.h"

typedef struct {
    const ps_grid *grid; /* of the new trips */
    const ps_traffic *traffic;
    ps_random random;
    int64_t work;

    /* Room for one path. */
    uint32_t *links, *slots;
    ps_time *starts;
} ps_column_maker;

/* Spreads each route's packets evenly over the time in which they can set out. Routes that take
 * longer than the horizon are left out, so a bundle may carry too little. */
bool ps_spread_routes(ps_column_maker *maker, const ps_traffic *routes, const ps_shares *shares,
                      ps_trip_list *list);

/* Moves trips from another grid, and makes them end by the horizon or leaves them out. */
bool ps_refit_trips(ps_column_maker *maker, const ps_grid *old_grid, const ps_trip_list *old,
                    ps_trip_list *list);

/* Keeps the trips that are in use or nearly as cheap, and adds the offers and cheap departures on
 * known paths. It balances each bundle as it goes, after making up any flow that it lacks. */
bool ps_renew_trips(ps_column_maker *maker, ps_trip_list *old, const ps_offer *offers,
                    ps_slot_load *loads, ps_trip_list *list);

#endif
