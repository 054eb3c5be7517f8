/* Routing splits each demand's packets among routes, and releases belong to demands. A path
 * assignment joins the two: it says which route each released packet takes. A demand's routes take
 * turns, each as often as it has packets, so that every stretch of time is routed like the whole.
 */
#ifndef PS_PATH_ASSIGNMENT_H
#define PS_PATH_ASSIGNMENT_H

#include "model/releases.h"
#include "model/shop.h"

/* The packets of one demand that take one route. */
typedef struct {
    uint32_t route;
    int64_t packets;
} ps_share;

/* Demand i has shares[first[i]] up to shares[first[i + 1]]. */
typedef struct {
    ps_share *shares;
    uint32_t *first;
} ps_shares;

/* The routes must carry the traffic, whose demands may have no packets. */
ps_status ps_find_shares(const ps_traffic *traffic, const ps_traffic *routes, ps_shares *shares,
                         ps_arena *arena, ps_context *context);

typedef struct ps_path_assignment {
    const ps_releases *releases;
    ps_shares shares;
} ps_path_assignment;

/* As ps_shop_from_routes, but with the jobs released over time, unless `releases` is NULL. The
 * shop's own lower bound takes no account of that. */
ps_status ps_shop_with_releases(const ps_network *network, const ps_traffic *routes,
                                const ps_releases *releases, ps_shop *shop, ps_arena *arena,
                                ps_context *context);

/* Assigns the packets to routes one by one, in order of time. */
typedef struct {
    const ps_path_assignment *assignment;
    ps_burst_reader bursts;
    ps_entry *turns;   /* for each demand, a heap of its shares by their next turn */
    int64_t *assigned; /* by share */
} ps_path_assigner;

ps_status ps_path_assigner_open(ps_path_assigner *assigner, const ps_path_assignment *assignment,
                                ps_arena *arena, ps_context *context);

/* The release of the next packet, or PS_OVERFLOW if none is left. */
static inline ps_time ps_path_assigner_time(const ps_path_assigner *assigner)
{
    return assigner->bursts.next.time;
}

/* Returns the route of the next packet, and moves past that packet. */
uint32_t ps_path_assigner_take(ps_path_assigner *assigner);

#endif
