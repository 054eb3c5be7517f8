/* A set of paths. Reading them as traffic has shown that each is a path of the network. */
#include "verify/verify.h"

#include "model/failure.h"
#include "verify/bounds.h"

#include <inttypes.h>
#include <string.h>

/* Both lists are in order of pair, so they are walked side by side. */
typedef struct {
    const ps_demand *next, *end;
} cursor;

static cursor cursor_of(const ps_traffic *traffic)
{
    return (cursor){traffic->demands.items, traffic->demands.items + traffic->demands.count};
}

static uint64_t next_pair(const cursor *c)
{
    return c->next < c->end ? (uint64_t)c->next->source << 32 | c->next->destination : UINT64_MAX;
}

/* The demands of one pair, which the cursor moves past. */
static cursor take_pair(cursor *all, uint64_t pair)
{
    const ps_demand *first = all->next;
    while (next_pair(all) == pair)
        all->next++;
    return (cursor){first, all->next};
}

/* The packets on the same path as `like`, or on any if that is NULL. */
static int64_t packets_on(cursor pair, const ps_demand *like)
{
    int64_t packets = 0;
    for (const ps_demand *d = pair.next; d < pair.end; d++)
        if (!like || (d->hops == like->hops &&
                      memcmp(d->links, like->links, d->hops * sizeof *d->links) == 0))
            packets += d->packets;
    return packets;
}

static ps_status check_counts(const ps_traffic *routes, const ps_instance *instance,
                              ps_context *context)
{
    cursor all_have = cursor_of(routes), all_need = cursor_of(instance->traffic);
    while (all_have.next < all_have.end || all_need.next < all_need.end) {
        uint64_t a = next_pair(&all_have), b = next_pair(&all_need), pair = a < b ? a : b;
        cursor have = take_pair(&all_have, pair), need = take_pair(&all_need, pair);
        const char *from = ps_node_name(instance->network, (uint32_t)(pair >> 32));
        const char *to = ps_node_name(instance->network, (uint32_t)pair);
        if (packets_on(have, NULL) != packets_on(need, NULL))
            return ps_violation(context,
                                "the paths carry %" PRId64
                                " packets from \"%s\" to \"%s\", but the traffic has %" PRId64,
                                packets_on(have, NULL), from, to, packets_on(need, NULL));
        for (const ps_demand *d = need.next; d < need.end; d++)
            if (d->links && packets_on(have, d) < d->packets)
                return ps_violation(
                    context, "packets from \"%s\" to \"%s\" are off their given path", from, to);
    }
    return PS_OK;
}

ps_status ps_verify_routes(const ps_traffic *routes, const ps_instance *instance,
                           ps_findings *findings, ps_context *context)
{
    const ps_network *network = instance->network;
    for (size_t i = 0; i < routes->demands.count; i++) {
        const ps_demand *route = &routes->demands.items[i];
        if (!route->links || (instance->max_hops > 0 && route->hops > instance->max_hops))
            return ps_violation(context, "packets from \"%s\" to \"%s\" have %s",
                                ps_node_name(network, route->source),
                                ps_node_name(network, route->destination),
                                route->links ? "a path longer than --max-hops" : "no path");
    }
    if (ps_check_paths_work(network, routes, context) != PS_OK)
        return PS_VIOLATION;
    PS_TRY(check_counts(routes, instance, context));

    ps_time for_any_paths = findings->lower_bound;
    ps_status status = ps_bound_routes(network, routes, findings, context);
    findings->lower_bound = for_any_paths;
    return status;
}
