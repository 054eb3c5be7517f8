/* What all parts of the search share: the instance, its distances, and the work done so far. */
#ifndef PS_WORKSPACE_H
#define PS_WORKSPACE_H

#include "base/random.h"
#include "model/shortest.h"
#include "model/traffic.h"

/* A tick of the time-expanded network. Longer times are cut to PS_FAR, so three can be added. */
typedef int32_t ps_tick;
enum { PS_FAR = 1 << 29 };

typedef struct {
    const ps_network *network;
    const ps_traffic *traffic;
    uint32_t max_hops; /* 0 for no limit */
    ps_context *context;
    ps_random random;

    /* Work stands in for time, so that results repeat. A unit takes about a nanosecond. */
    int64_t budget, work;

    ps_tick *link_time;      /* by link: service plus delay */
    ps_tick least_link_time; /* of the links that work */

    /* Private. */
    ps_tick **times_from, **times_to; /* by node: its distances, once they have been asked for */
    double *link_lengths;
    ps_tree tree;
    ps_arena arena;
} ps_workspace;

/* The caller sets the members up to the budget. Free the space whether or not this succeeds. */
ps_status ps_workspace_init(ps_workspace *space);
void ps_workspace_free(ps_workspace *space);

/* The time of a quickest path from a node to each node, or from each node to it. Both are NULL when
 * memory runs out. */
const ps_tick *ps_times_from(ps_workspace *space, uint32_t node);
const ps_tick *ps_times_to(ps_workspace *space, uint32_t node);

static inline ps_tick ps_service_ticks(const ps_workspace *space, uint32_t link)
{
    return (ps_tick)ps_min(space->network->links[link].service, PS_FAR);
}

#endif
