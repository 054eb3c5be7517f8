/* A fractional routing, held as paths: the state that both phases of the LP work on. */
#ifndef PS_FLOW_H
#define PS_FLOW_H

#include "model/shortest.h"
#include "model/traffic.h"

typedef struct ps_path {
    struct ps_path *next;
    double flow;
    uint32_t hops;
    bool basic;   /* in the simplex's basis */
    uint8_t idle; /* simplex rounds since it last was */
    uint32_t links[];
} ps_path;

/* One demand. A demand with a fixed path has that path and no other. */
typedef struct {
    ps_path *paths;
    double amount;   /* its share of all packets; so multiples of a traffic give one flow */
    double distance; /* of its shortest allowed path, when last priced */
    double gain;     /* by which the path that pricing put first beats the others; or 0 */
} ps_commodity;

typedef struct {
    const ps_network *network;
    const ps_traffic *traffic;
    ps_context *context;
    size_t count;
    ps_commodity *commodities; /* by demand */
    PS_VECTOR(size_t) sources; /* where each source's demands start, and then their end */

    /* By link. */
    double *service;
    double *time;   /* service plus delay */
    double *load;   /* flow times service */
    double *length; /* what pricing measures paths by */

    int64_t work; /* a count of steps, which stands in for time so that results repeat */

    bool gave_up; /* pricing failed, since a limit on time left too many paths to compare */

    /* Private. */
    struct ps_searcher *searchers;
    unsigned threads;
    ps_arena arena;
} ps_flow;

/* Puts each demand on its quickest path, or says which has none.
 * Free the flow whether or not this succeeds. */
ps_status ps_flow_init(ps_flow *flow, const ps_network *network, const ps_traffic *traffic,
                       ps_path_limit limit, ps_context *context);
void ps_flow_free(ps_flow *flow);

/* Sets commodities' distances under `flow->length`, by one shortest-path tree per source, for the
 * sources whose place is `part` modulo `parts`. With `extend`, a shortest path that beats all of a
 * commodity's own is put first, without flow. */
ps_status ps_flow_price(ps_flow *flow, size_t part, size_t parts, bool extend);

/* The sum of amount times distance. */
double ps_flow_distance(const ps_flow *flow);

/* Recomputes the loads from the paths. */
void ps_flow_count_loads(ps_flow *flow);
double ps_flow_congestion(const ps_flow *flow);

/* The sum of flow times path time. */
double ps_flow_travel(const ps_flow *flow);

/* Puts a path without flow at the front of a list; NULL when memory runs out. */
ps_path *ps_path_add(ps_path **list, const uint32_t *links, uint32_t hops);

/* Removes the first path of a list. */
void ps_path_drop(ps_path **list);

/* Removes the paths without flow. */
void ps_commodity_prune(ps_commodity *commodity);

/* Lists the links of `path` that `other` lacks, and returns their number. `marks` has a flag per
 * link, all false before and after. */
uint32_t ps_path_difference(const ps_path *path, const ps_path *other, bool *marks, uint32_t *list);

static inline double ps_path_length(const uint32_t *links, uint32_t hops, const double *length)
{
    double sum = 0;
    for (uint32_t k = 0; k < hops; k++)
        sum += length[links[k]];
    return sum;
}

#endif
