/* A packing is an integral flow under construction: paths, each with a whole number of one demand's
 * packets. Every routing fills a packing, which ps_pack_routes then turns into routes. */
#ifndef PS_PACKING_H
#define PS_PACKING_H

#include "base/clock.h"
#include "route/lp_solution.h"

typedef struct {
    const uint32_t *links;
    uint32_t hops;
    uint32_t demand;
    uint32_t next; /* the index of the demand's next path, or PS_NONE */
    bool pinned;   /* repair must leave at least one packet on this path */
    int64_t packets;
} ps_packed_path;

typedef struct {
    const ps_lp *lp;
    const ps_network *network;
    const ps_traffic *traffic;
    ps_flow quickest; /* each demand's fixed or quickest path; set only without `needs_lp` */
    uint64_t seed;
    bool is_unsplit; /* each packet stands for a whole pair, so repair is worth more work */
    PS_VECTOR(ps_packed_path) paths;
    uint32_t *first_path;   /* by demand: an index into `paths`, or PS_NONE */
    ps_time *load;          /* by link: packets times service */
    ps_arena *arena;        /* outlives the packing, and holds the links of copied paths */
    ps_time cd_lower_bound; /* on congestion plus dilation; or 0 */
    ps_arena scratch;
    ps_context *context;
} ps_packing;

/* A way to fill a packing. */
typedef struct {
    ps_status (*pack)(ps_packing *packing);
    bool needs_lp;      /* `pack` uses the LP's flow, and not the packing's `quickest` */
    bool takes_weights; /* `quickest` goes by the IGP weights, if any are given, and not by time */
    bool is_unsplit;    /* see ps_packing */
} ps_packer;

/* Fills a new packing, and turns it into routes. */
ps_status ps_pack_routes(const ps_packer *packer, const ps_lp *lp, const ps_traffic *traffic,
                         uint64_t seed, ps_routes *routes, ps_arena *arena, ps_context *context);

/* Sets `*index` to the demand's path with these links, and adds that path without packets if it is
 * new. Without `copy_links`, the links must live as long as the routes. */
ps_status ps_packing_find_or_add(ps_packing *packing, size_t demand, const uint32_t *links,
                                 uint32_t hops, bool copy_links, uint32_t *index);

/* Adds packets to a path, and updates the loads. `packets` may be negative. */
void ps_packing_add_packets(ps_packing *packing, uint32_t index, int64_t packets);

/* Adds a copy of the path with these packets, without checking whether the demand has that path. */
ps_status ps_packing_put(ps_packing *packing, size_t demand, const uint32_t *links, uint32_t hops,
                         int64_t packets);

/* Calls ps_packing_put with the demand's fixed path, or else its quickest. */
ps_status ps_packing_put_quickest(ps_packing *packing, size_t demand, int64_t packets);

/* Calls ps_packing_put for each of the routes, which must carry the packing's traffic. */
ps_status ps_packing_put_routes(ps_packing *packing, const ps_traffic *routes);

/* The routings, each of which fills an empty packing. */
ps_status ps_packing_round_lp(ps_packing *packing);            /* round.c */
ps_status ps_packing_congestion_dilation(ps_packing *packing); /* cd.c */
ps_status ps_packing_ecmp(ps_packing *packing);                /* ecmp.c */
ps_status ps_packing_valiant(ps_packing *packing);             /* valiant.c */
ps_status ps_packing_dimension_order(ps_packing *packing);     /* dimension_order.c */

/* Whether the network is a grid or a butterfly, with all its links working. */
bool ps_has_dimension_order(const ps_network *network);

/* Moves single packets of a rounded flow to lower the congestion, to shorten detours, and to give
 * each full link a packet that starts there and one that ends there. The congestion never rises. */
ps_status ps_packing_repair(ps_packing *packing);

#endif
