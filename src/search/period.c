#include "search/period.h"

#include "base/effort.h"
#include "model/path_assignment.h"

#include <math.h>

/* A model of what a period loses, as a share of the makespan. Beyond the trips that it leaves
 * empty, it is longer than its congestion by about a packet's service. And the more hops it has,
 * the further the search stops short: by 1% for every so many. */
enum { HOPS_PER_PERCENT = 50000 };

typedef struct {
    const ps_network *network;
    const ps_traffic *traffic, *routes;
    ps_shares shares;
    double *loads; /* scratch, by link */
    int64_t best;
    double least_makespan; /* that the model gives for `best` */
} chooser;

/* Keeps these repeats if the model prefers them, and returns the hops of their period. A demand's
 * trips are taken to be spread over its routes as its packets are. */
static double consider(chooser *c, int64_t repeats)
{
    const ps_link *links = c->network->links;
    double hops = 0, congestion = 0, service = 0;
    for (uint32_t e = 0; e < c->network->link_count; e++)
        c->loads[e] = 0;
    for (size_t i = 0; i < c->traffic->demands.count; i++) {
        int64_t packets = c->traffic->demands.items[i].packets;
        double scale = (double)ps_divide_up(packets, repeats) / (double)packets;
        for (uint32_t s = c->shares.first[i]; s < c->shares.first[i + 1]; s++) {
            const ps_demand *route = &c->routes->demands.items[c->shares.shares[s].route];
            double trips = scale * (double)c->shares.shares[s].packets;
            hops += trips * route->hops;
            for (uint32_t k = 0; k < route->hops; k++)
                c->loads[route->links[k]] += trips * (double)links[route->links[k]].service;
        }
    }
    for (uint32_t e = 0; e < c->network->link_count; e++) {
        congestion = fmax(congestion, c->loads[e]);
        service = fmax(service, c->loads[e] > 0 ? (double)links[e].service : 0);
    }
    double makespan =
        (double)repeats * (congestion + service) * (1 + 0.01 * hops / HOPS_PER_PERCENT);
    if (makespan < c->least_makespan) {
        c->least_makespan = makespan;
        c->best = repeats;
    }
    return hops;
}

/* Gives a demand of this many packets ever more trips, while the period is small enough. */
static void consider_divisions(chooser *c, int64_t packets)
{
    for (int64_t trips = 1; trips <= packets; trips += 1 + trips / 16)
        if (consider(c, ps_divide_up(packets, trips)) > PS_TIMETABLE_PERIOD_HOPS)
            break;
}

static ps_status choose(chooser *c, ps_arena *scratch, ps_context *context)
{
    PS_NEW(scratch, c->loads, c->network->link_count);
    PS_TRY(ps_find_shares(c->traffic, c->routes, &c->shares, scratch, context));
    int64_t most = 0, common = 0;
    for (size_t i = 0; i < c->traffic->demands.count; i++) {
        most = ps_max(most, c->traffic->demands.items[i].packets);
        common = ps_gcd(common, c->traffic->demands.items[i].packets);
    }
    consider_divisions(c, most);
    if (common < most)
        consider_divisions(c, common);
    return PS_OK;
}

ps_status ps_choose_repeats(const ps_network *network, const ps_traffic *traffic,
                            const ps_traffic *routes, int64_t *repeats, ps_context *context)
{
    chooser c = {network, traffic, routes, .best = 1, .least_makespan = INFINITY};
    ps_arena scratch = {0};
    ps_status status = choose(&c, &scratch, context);
    ps_arena_free(&scratch);
    *repeats = c.best;
    return status;
}

ps_status ps_traffic_of_period(const ps_traffic *traffic, int64_t repeats, ps_traffic *period,
                               ps_arena *arena, ps_context *context)
{
    PS_TRY(ps_traffic_multiply(traffic, 1, period, arena, context));
    for (size_t i = 0; i < period->demands.count; i++)
        period->demands.items[i].packets = ps_divide_up(period->demands.items[i].packets, repeats);
    return PS_OK;
}

ps_status ps_share_among_trips(const ps_network *network, const ps_traffic *traffic,
                               const ps_traffic *period, ps_timetable *timetable,
                               ps_context *context)
{
    ps_trips *trips = &timetable->trips;
    int64_t *seen; /* by demand: its trips so far */
    uint32_t *path;
    PS_NEW(&trips->arena, timetable->repeats, trips->trips.count);
    PS_NEW(&trips->arena, seen, traffic->demands.count);
    PS_NEW(&trips->arena, path, network->node_count);
    PS_TRY(ps_arena_check(&trips->arena, context));
    for (size_t t = 0; t < trips->trips.count; t++) {
        const ps_trip *trip = &trips->trips.items[t];
        for (uint32_t k = 0; k < trip->hops; k++)
            path[k] = ps_legs_of(trips, trip)[k].link;
        ps_demand like = {network->links[path[0]].from, network->links[path[trip->hops - 1]].to,
                          .links = path, .hops = trip->fixed ? trip->hops : 0};
        size_t i = (size_t)(ps_traffic_find(traffic, &like) - traffic->demands.items);
        int64_t packets = traffic->demands.items[i].packets,
                count = period->demands.items[i].packets;
        timetable->repeats[t] = packets / count + (seen[i]++ < packets % count);
    }
    return PS_OK;
}
