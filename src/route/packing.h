/* Whole packets on paths, while they are being chosen. */
#ifndef PS_PACKING_H
#define PS_PACKING_H

#include "base/clock.h"
#include "route/lp.h"

typedef struct {
    const uint32_t *links;
    uint32_t hops;
    uint32_t demand;
    uint32_t sibling; /* the demand's next share, or PS_NONE */
    bool pinned;      /* repair leaves it one packet */
    int64_t packets;
} ps_share;

typedef struct {
    const ps_lp *lp;
    const ps_network *network;
    const ps_traffic *traffic;
    ps_flow quickest; /* for a routing that does not need the LP */
    uint64_t seed;
    PS_VECTOR(ps_share) shares;
    uint32_t *first_share; /* by demand */
    ps_time *work;         /* by link */
    ps_arena *arena;       /* the routes', for paths that the LP does not have */
    ps_time cd_lower_bound;
    ps_arena scratch;
    ps_context *context;
} ps_packing;

/* A way to fill a packing. */
typedef struct {
    ps_status (*pack)(ps_packing *packing);
    bool needs_lp; /* otherwise it gets the quickest paths */
} ps_packer;

/* Fills a new packing, and turns it into routes. */
ps_status ps_pack_routes(const ps_packer *packer, const ps_lp *lp, const ps_traffic *traffic,
                         uint64_t seed, ps_routes *routes, ps_arena *arena, ps_context *context);

/* The demand's share on this path, which is added if it is new. With `copy`, so are its links. */
ps_status ps_packing_share(ps_packing *packing, size_t demand, const uint32_t *links, uint32_t hops,
                           bool copy, uint32_t *share);

/* `packets` may be negative. */
void ps_packing_add(ps_packing *packing, uint32_t share, int64_t packets);

/* Each adds a share with a copy of the path, and does not look for one like it. The second takes
 * the demand's quickest path, or its fixed one. */
ps_status ps_packing_put(ps_packing *packing, size_t demand, const uint32_t *links, uint32_t hops,
                         int64_t packets);
ps_status ps_packing_put_quickest(ps_packing *packing, size_t demand, int64_t packets);

/* Adds a share for each of these routes, which carry the traffic. */
ps_status ps_packing_put_routes(ps_packing *packing, const ps_traffic *routes);

ps_status ps_packing_cd(ps_packing *packing);
ps_status ps_packing_ecmp(ps_packing *packing);
ps_status ps_packing_valiant(ps_packing *packing);

/* Rounds the LP's flow, and repairs the result. */
ps_status ps_packing_lp(ps_packing *packing);

/* Moves single packets to lower the congestion, to shorten the longest paths, and to keep the
 * busiest links busy from the first tick to the last. */
ps_status ps_packing_repair(ps_packing *packing);

#endif
