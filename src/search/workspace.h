/* The workspace that all methods of the search share: the instance, its quickest times, the random
 * numbers, and the count of work done. */
#ifndef PS_WORKSPACE_H
#define PS_WORKSPACE_H

#include "base/random.h"
#include "model/releases.h"
#include "model/shortest.h"

/* A time in the time-expanded network. Times are capped at PS_FAR, so that a sum of three does not
 * overflow. */
typedef int32_t ps_tick;
enum { PS_FAR = 1 << 29 };

typedef struct {
    const ps_network *network;
    const ps_traffic *traffic;
    uint32_t max_hops; /* 0 for no limit */
    ps_context *context;
    ps_random random;
    const ps_releases *releases; /* of the traffic; or NULL. With them, no symmetry is used. */

    /* The work allowed and the work done. Work is counted in place of seconds, so that results
     * repeat. A unit takes about a nanosecond. Each file charges for its steps by constants named
     * *_WORK. */
    int64_t budget, work;

    ps_tick *link_time;      /* by link: service plus delay */
    ps_tick least_link_time; /* the least over the links that have not failed */

    /* Private. */
    ps_tick **times_from, **times_to; /* by node: cached results, or NULL */
    double *link_lengths;             /* `link_time`, in the type that ps_tree_grow takes */
    ps_tree tree;
    ps_arena arena;
} ps_workspace;

/* The caller first sets the members from `network` to `budget`. Free the workspace whether or not
 * this succeeds. */
ps_status ps_workspace_init(ps_workspace *space);
void ps_workspace_free(ps_workspace *space);

/* Return, by node, the time of a quickest path from `node` or to `node` in the empty network;
 * PS_FAR where there is no path. The workspace owns the array. They return NULL when memory runs
 * out. */
const ps_tick *ps_times_from(ps_workspace *space, uint32_t node);
const ps_tick *ps_times_to(ps_workspace *space, uint32_t node);

static inline ps_tick ps_service_ticks(const ps_workspace *space, uint32_t link)
{
    return (ps_tick)ps_min(space->network->links[link].service, PS_FAR);
}

#endif
