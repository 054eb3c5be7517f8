/* The links between two nodes, or at one: naming them, and letting them fail. */
#ifndef PS_FAILURE_H
#define PS_FAILURE_H

#include "model/traffic.h"

/* As a failure, a pair with a == b stands for that node. */
typedef struct {
    uint32_t a, b;
} ps_neighbours;

static inline bool ps_link_joins(const ps_link *link, ps_neighbours pair)
{
    return (link->from == pair.a && link->to == pair.b) ||
           (link->from == pair.b && link->to == pair.a);
}

/* Reads "A,B", where the names may hold commas too. A link must join the two. */
ps_status ps_find_neighbours(const ps_network *network, const char *text, ps_neighbours *pair,
                             ps_context *context);

/* Every two nodes that a working link joins, in the order of their first link. */
ps_status ps_list_neighbours(const ps_network *network, ps_neighbours **pairs, size_t *count,
                             ps_arena *arena, ps_context *context);

/* Fails the links between the two, both ways; or a node and all its links. Copies of the network
 * are left as they are. */
ps_status ps_fail_links(ps_network *network, ps_neighbours pair, ps_arena *arena,
                        ps_context *context);

/* The first link of the demand's fixed path that has failed; or PS_NONE. */
uint32_t ps_first_failed_link(const ps_network *network, const ps_demand *demand);

/* Whether every fixed path avoids the failed links, and the hosts that do not relay. */
ps_status ps_check_paths_work(const ps_network *network, const ps_traffic *traffic,
                              ps_context *context);

#endif
