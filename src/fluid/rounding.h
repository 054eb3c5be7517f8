#ifndef PS_FLUID_ROUNDING_H
#define PS_FLUID_ROUNDING_H

#include "fluid/balance.h"
#include "model/timetable.h"

/* Gives each trip a whole number of packets, and adds those that get any to `streams`; see
 * ps_fluid_round. It changes the loads to match. Returns false if memory runs out. */
bool ps_round_trips(const ps_grid *grid, const ps_traffic *traffic, const ps_trip_list *list,
                    ps_slot_load *loads, ps_streams *streams);

#endif
