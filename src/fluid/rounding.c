/* The demands are rounded one by one. Each trip keeps its whole packets, and the demand's other
 * packets go to the trips on which they raise the prices least. Those prices include the rounding
 * of the earlier demands, so errors in a slot tend to cancel. */
#include "fluid/rounding.h"

#include "base/heap.h"

#include <math.h>

typedef struct {
    const ps_grid *grid;
    const ps_trip_list *list;
    ps_slot_load *loads;
    int64_t *packets; /* by trip */
    ps_entry *heap;   /* of one bundle's trips, by the cost of one more packet */
    ps_leg *legs;
} rounder;

/* What one more packet adds to the sum of capacity times price squared, as a key. Among equal
 * costs, the trip with the most flow left over is first. */
static int64_t cost_of_packet(const rounder *r, uint32_t t)
{
    const ps_fluid_trip *trip = &r->list->trips.items[t];
    double cost = 0;
    for (uint32_t k = 0; k < trip->hops; k++) {
        const ps_slot_load *load = &r->loads[ps_slots_of(r->list, trip)[k]];
        double before = ps_price_of(load), after = fmax(0, load->excess + load->share);
        cost += (after - before) * (after + before) / load->share;
    }
    return (int64_t)(fmin(cost, 0x1p20) * 0x1p40 - (trip->flow - (double)r->packets[t]) * 0x1p20);
}

static void round_bundle(rounder *r, ps_bundle bundle, int64_t left)
{
    const ps_fluid_trip *trips = r->list->trips.items;
    size_t count = 0;
    for (uint32_t t = bundle.first; t < bundle.end; t++) {
        r->packets[t] = ps_min(left, (int64_t)trips[t].flow);
        left -= r->packets[t];
        ps_add_load(r->loads, ps_slots_of(r->list, &trips[t]), trips[t].hops,
                    (double)r->packets[t] - trips[t].flow);
    }
    for (uint32_t t = bundle.first; t < bundle.end && left > 0; t++)
        ps_heap_push(r->heap, count++, (ps_entry){cost_of_packet(r, t), t}, NULL);
    while (left > 0) { /* costs only rise, so a key that still holds is the least */
        uint32_t t = r->heap->item;
        if (cost_of_packet(r, t) <= r->heap->key) {
            ps_add_load(r->loads, ps_slots_of(r->list, &trips[t]), trips[t].hops, 1);
            r->packets[t]++;
            left--;
        }
        ps_heap_replace(r->heap, count, (ps_entry){cost_of_packet(r, t), t}, NULL);
    }
}

static bool add_streams(const rounder *r, ps_bundle bundle, bool is_fixed, ps_streams *streams)
{
    ps_trips *trips = &streams->timetable.trips;
    for (uint32_t t = bundle.first; t < bundle.end; t++) {
        const ps_fluid_trip *trip = &r->list->trips.items[t];
        if (r->packets[t] == 0)
            continue;
        for (uint32_t k = 0; k < trip->hops; k++) {
            uint32_t slot = ps_slots_of(r->list, trip)[k], link = ps_links_of(r->list, trip)[k];
            r->legs[k] = (ps_leg){ps_slot_beginning(r->grid, link, slot), link};
            if (!PS_PUSH(&trips->arena, streams->widths, r->grid->links[link].width))
                return false;
        }
        streams->timetable.repeats[trips->trips.count] = r->packets[t];
        if (!ps_trips_add(trips, r->grid->network, (ps_trip){.hops = trip->hops, .fixed = is_fixed},
                          r->legs))
            return false;
    }
    return true;
}

bool ps_round_trips(const ps_grid *grid, const ps_traffic *traffic, const ps_trip_list *list,
                    ps_slot_load *loads, ps_streams *streams)
{
    ps_arena *arena = &streams->timetable.trips.arena;
    rounder r = {grid, list, .loads = loads};
    PS_NEW(arena, r.packets, list->trips.count);
    PS_NEW(arena, r.heap, list->trips.count);
    PS_NEW(arena, r.legs, grid->network->node_count);
    PS_NEW(arena, streams->timetable.repeats, list->trips.count);
    bool fits = !arena->failed;
    for (size_t b = 0; b < list->bundles.count && fits; b++) {
        ps_bundle bundle = list->bundles.items[b];
        const ps_demand *demand = &traffic->demands.items[bundle.demand];
        round_bundle(&r, bundle, demand->packets);
        fits = add_streams(&r, bundle, demand->links != NULL, streams);
    }
    return fits;
}
