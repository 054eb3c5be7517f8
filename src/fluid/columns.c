#include "fluid/columns.h"

#include <math.h>

enum { BUNDLE_WORK = 40, TRIP_WORK = 15, HOP_WORK = 3, TIMED_HOP_WORK = 8 };

/* The shares of a slot that one departure may fill: at the start, when new ones are tried, and
 * before it is split on a finer grid. */
static const double FIRST_SHARE = 0.25, TRIED_SHARE = 0.1, SPLIT_SHARE = 0.2;

/* A trip without flow is kept while it costs less than this times its bundle's mean. */
static const double KEPT_COST = 1.01;

static ps_time time_of_link(const ps_column_maker *m, uint32_t link)
{
    return ps_link_time(&m->grid->network->links[link]);
}

/* The measures of the path in `links`. */
typedef struct {
    ps_time latest;   /* departure that arrives in time; negative if none does */
    double narrowest; /* the packets that its slowest link sends in a step */
} path_measures;

static path_measures measure_path(const ps_column_maker *m, uint32_t hops)
{
    ps_time latest = m->grid->horizon, service = 1;
    for (uint32_t k = 0; k < hops; k++) {
        latest -= time_of_link(m, m->links[k]);
        service = ps_max(service, m->grid->network->links[m->links[k]].service);
    }
    return (path_measures){latest, fmax(1, (double)m->grid->step / (double)service)};
}

/* Sets `slots` to those of a packet that leaves on the path in `links` and never waits. */
static void depart_at(ps_column_maker *m, uint32_t hops, ps_time time)
{
    for (uint32_t k = 0; k < hops; time += time_of_link(m, m->links[k++]))
        m->slots[k] = ps_slot_at(m->grid, m->links[k], time);
    m->work += TRIP_WORK + TIMED_HOP_WORK * (int64_t)hops;
}

/* A random time in part `n` of so many equal parts of the times from 0 to `latest`. */
static ps_time time_in_part(ps_column_maker *m, ps_time latest, int64_t n, int64_t parts)
{
    double share = ((double)n + ps_random_real(&m->random)) / (double)parts;
    return ps_min(latest, (ps_time)(share * (double)(latest + 1)));
}

/* The departures that so many packets need, if each may fill this share of a slot. */
static int64_t departures_for(const ps_column_maker *m, path_measures path, double packets,
                              double share)
{
    int64_t steps = 1 + path.latest / m->grid->step;
    return (int64_t)fmin(ceil(packets / (share * path.narrowest)), (double)steps);
}

static bool spread_route(ps_column_maker *m, const ps_demand *route, double packets,
                         ps_trip_list *list)
{
    for (uint32_t k = 0; k < route->hops; k++)
        m->links[k] = route->links[k];
    path_measures path = measure_path(m, route->hops);
    int64_t parts = path.latest < 0 ? 0 : departures_for(m, path, packets, FIRST_SHARE);
    for (int64_t n = 0; n < parts; n++) {
        depart_at(m, route->hops, time_in_part(m, path.latest, n, parts));
        if (!ps_add_fluid_trip(list, m->slots, m->links, route->hops, packets / (double)parts))
            return false;
    }
    return true;
}

bool ps_spread_routes(ps_column_maker *m, const ps_traffic *routes, const ps_shares *shares,
                      ps_trip_list *list)
{
    for (uint32_t i = 0; i < m->traffic->demands.count; i++) {
        if (!ps_open_bundle(list, i))
            return false;
        for (uint32_t s = shares->first[i]; s < shares->first[i + 1]; s++)
            if (!spread_route(m, &routes->demands.items[shares->shares[s].route],
                              (double)shares->shares[s].packets, list))
                return false;
    }
    return true;
}

/* Sets `links` to a trip's path, and `starts` to its earliest times. */
static void trace_trip(ps_column_maker *m, const ps_grid *grid, const ps_trip_list *list,
                       const ps_fluid_trip *trip)
{
    ps_time time = 0;
    for (uint32_t k = 0; k < trip->hops; time += time_of_link(m, m->links[k++])) {
        m->links[k] = ps_links_of(list, trip)[k];
        time = m->starts[k] =
            ps_max(time, ps_slot_beginning(grid, m->links[k], ps_slots_of(list, trip)[k]));
    }
}

/* Sets `slots` to those of the times in `starts` plus a shift, or earlier ones where the horizon
 * requires. The path must fit the horizon. */
static void shift_starts(ps_column_maker *m, uint32_t hops, ps_time shift)
{
    ps_time time = m->grid->horizon;
    for (uint32_t k = hops; k-- > 0;) {
        time = ps_min(time - time_of_link(m, m->links[k]), m->starts[k] + shift);
        m->slots[k] = ps_slot_at(m->grid, m->links[k], time);
    }
    m->work += TRIP_WORK + 2 * TIMED_HOP_WORK * (int64_t)hops;
}

/* A trip of a coarser grid stands for departures throughout one of its steps. A large one is split
 * among the new steps, and a small one goes to any of them. */
static bool refit_trip(ps_column_maker *m, const ps_grid *old_grid, const ps_trip_list *old,
                       ps_fluid_trip trip, ps_trip_list *list)
{
    trace_trip(m, old_grid, old, &trip);
    path_measures path = measure_path(m, trip.hops);
    uint32_t steps = (uint32_t)ps_max(1, (old_grid->step + m->grid->step / 2) / m->grid->step);
    uint32_t parts = trip.flow > SPLIT_SHARE * path.narrowest ? steps : 1;
    for (uint32_t n = 0; n < parts && path.latest >= 0 && trip.flow > 0; n++) {
        shift_starts(m, trip.hops,
                     m->grid->step * (parts > 1 ? n : ps_random_below(&m->random, steps)));
        if (!ps_add_fluid_trip(list, m->slots, m->links, trip.hops, trip.flow / parts))
            return false;
    }
    return true;
}

bool ps_refit_trips(ps_column_maker *m, const ps_grid *old_grid, const ps_trip_list *old,
                    ps_trip_list *list)
{
    for (const ps_bundle *b = old->bundles.items; b < old->bundles.items + old->bundles.count;
         b++) {
        if (!ps_open_bundle(list, b->demand))
            return false;
        for (uint32_t t = b->first; t < b->end; t++)
            if (!refit_trip(m, old_grid, old, old->trips.items[t], list))
                return false;
    }
    return true;
}

/* What a bundle's trips with flow add up to. */
typedef struct {
    double flow, least_cost, mean_cost;
} bundle_sums;

static bundle_sums sum_up(const ps_trip_list *list, ps_bundle bundle, const ps_slot_load *loads)
{
    bundle_sums sums = {.least_cost = INFINITY};
    for (uint32_t t = bundle.first; t < bundle.end; t++) {
        const ps_fluid_trip *trip = &list->trips.items[t];
        if (trip->flow == 0)
            continue;
        double cost = ps_trip_cost(loads, ps_slots_of(list, trip), trip->hops);
        sums.flow += trip->flow;
        sums.mean_cost += trip->flow * cost;
        sums.least_cost = fmin(sums.least_cost, cost);
    }
    sums.mean_cost /= sums.flow > 0 ? sums.flow : 1;
    return sums;
}

/* Pricing finds one trip for a demand, and sends all of a source's demands to the same cheap slots.
 * So a trip's path is also tried at random times, as many as the demand could fill. */
static bool add_departures(ps_column_maker *m, ps_fluid_trip model, bundle_sums sums,
                           const ps_slot_load *loads, ps_trip_list *list)
{
    for (uint32_t k = 0; k < model.hops; k++)
        m->links[k] = ps_links_of(list, &model)[k];
    path_measures path = measure_path(m, model.hops);
    int64_t parts = departures_for(m, path, sums.flow, TRIED_SHARE);
    for (int64_t n = 0; n < parts; n++) {
        depart_at(m, model.hops, time_in_part(m, path.latest, n, parts));
        if (ps_trip_cost(loads, m->slots, model.hops) < sums.least_cost &&
            !ps_add_fluid_trip(list, m->slots, m->links, model.hops, 0))
            return false;
    }
    return true;
}

static bool renew_bundle(ps_column_maker *m, const ps_trip_list *old, ps_bundle bundle,
                         const ps_offer *offer, ps_slot_load *loads, ps_trip_list *list)
{
    bundle_sums sums = sum_up(old, bundle, loads);
    if (!ps_open_bundle(list, bundle.demand) ||
        (offer->hops > 0 &&
         !ps_add_fluid_trip(list, offer->slots, offer->slots + offer->hops, offer->hops, 0)))
        return false;
    for (uint32_t t = bundle.first; t < bundle.end; t++) {
        const ps_fluid_trip *trip = &old->trips.items[t];
        const uint32_t *slots = ps_slots_of(old, trip);
        m->work += TRIP_WORK + HOP_WORK * (int64_t)trip->hops;
        if ((trip->flow > 0 ||
             ps_trip_cost(loads, slots, trip->hops) < KEPT_COST * sums.mean_cost) &&
            !ps_add_fluid_trip(list, slots, ps_links_of(old, trip), trip->hops, trip->flow))
            return false;
    }
    ps_bundle *renewed = &list->bundles.items[list->bundles.count - 1];
    ps_fluid_trip *first = &list->trips.items[renewed->first];
    double packets = (double)m->traffic->demands.items[bundle.demand].packets;
    if (sums.flow < packets * (1 - 1e-9)) {
        ps_add_load(loads, ps_slots_of(list, first), first->hops, packets - sums.flow);
        first->flow += packets - sums.flow;
        sums.flow = packets;
    }
    uint32_t other = ps_random_below(&m->random, renewed->end - renewed->first);
    if (sums.least_cost > 0 &&
        !add_departures(m, first[ps_random_below(&m->random, 2) ? other : 0], sums, loads, list))
        return false;
    m->work += BUNDLE_WORK + ps_balance(list, *renewed, loads, &m->random);
    return true;
}

/* The demands take their turns in a new random order. */
bool ps_renew_trips(ps_column_maker *m, ps_trip_list *old, const ps_offer *offers,
                    ps_slot_load *loads, ps_trip_list *list)
{
    ps_bundle *bundles = old->bundles.items;
    for (uint32_t left = (uint32_t)old->bundles.count; left > 0; left--) {
        uint32_t drawn = ps_random_below(&m->random, left);
        ps_bundle bundle = bundles[drawn];
        bundles[drawn] = bundles[left - 1];
        if (!renew_bundle(m, old, bundle, &offers[bundle.demand], loads, list))
            return false;
    }
    return true;
}
