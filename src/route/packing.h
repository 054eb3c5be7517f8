/* Whole packets on paths, while they are being chosen. */
#ifndef PS_PACKING_H
#define PS_PACKING_H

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
    PS_VECTOR(ps_share) shares;
    uint32_t *first_share; /* by demand */
    ps_time *work;         /* by link */
    ps_arena *arena;       /* the routes', for paths that the LP does not have */
    ps_arena scratch;
    ps_context *context;
} ps_packing;

/* The demand's share on this path, which is added if it is new. With `copy`, so are its links. */
ps_status ps_packing_share(ps_packing *packing, size_t demand, const uint32_t *links, uint32_t hops,
                           bool copy, uint32_t *share);

/* `packets` may be negative. */
void ps_packing_add(ps_packing *packing, uint32_t share, int64_t packets);

/* Rounds the LP's flow. */
ps_status ps_packing_round(ps_packing *packing);

/* Moves single packets to lower the congestion, to shorten the longest paths, and to keep the
 * busiest links busy from the first tick to the last. */
ps_status ps_packing_repair(ps_packing *packing);

#endif
