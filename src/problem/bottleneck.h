/* The bottleneck: the links that the LP prices. No choice of paths can unload all of them, so only
 * more capacity on one of them can lower the LP's value. */
#ifndef PS_BOTTLENECK_H
#define PS_BOTTLENECK_H

#include "model/result.h"

enum { PS_MOST_BOTTLENECK_LINKS = 1000, PS_TIGHT_LINKS_NAMED = 3 };

typedef struct {
    uint32_t links[PS_MOST_BOTTLENECK_LINKS]; /* by falling price, and then by number */
    size_t listed, count;                     /* `count` includes those that found no room */
    bool proves_bound;                        /* the lower bound follows from these links' prices */

    /* The other links that the paths fill to within a packet of the congestion. */
    uint32_t tight[PS_TIGHT_LINKS_NAMED];
    size_t tight_count;
} ps_bottleneck;

/* It is empty if the result has no bounds. */
void ps_find_bottleneck(ps_routed routed, ps_bottleneck *bottleneck);

#endif
