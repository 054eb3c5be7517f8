/* A fractional multicommodity flow, held as paths. The methods of solver.h all work on it, and find
 * new paths by pricing it.
 *
 * The LP has a *row* for each link. Under a group of symmetries it has one for each orbit of links
 * instead, and a commodity stands for a whole orbit of demands; see reduce.h. */
#ifndef PS_FLOW_H
#define PS_FLOW_H

#include "model/shortest.h"
#include "symmetry/group.h"

enum { PS_ARC_WORK = 4 }; /* the work of one arc in a search, where a link along a path is 1 */

typedef struct ps_path {
    struct ps_path *next;
    double flow;
    uint32_t hops;
    bool basic;          /* in the master LP's basis */
    uint8_t idle_rounds; /* of pricing, since the path was last basic or had flow */

    /* The row of each link. Under a group the links themselves follow; see ps_path_links. */
    uint32_t rows[];
} ps_path;

/* One demand. A demand with a fixed path has that path and no other. */
typedef struct {
    ps_path *paths;
    double amount;   /* its fraction of all packets, the same for any multiple of the traffic */
    double distance; /* of its shortest allowed path, when last priced */
    double saving;   /* how much shorter the path that pricing added is than the rest; or 0 */
} ps_commodity;

typedef struct {
    const ps_network *network;
    const ps_traffic *traffic;
    ps_context *context;
    size_t count;
    ps_commodity *commodities; /* by demand */

    /* The demands of the s-th source are those from source_starts[s] up to source_starts[s + 1]. */
    PS_VECTOR(size_t) source_starts;

    const ps_group *group; /* or NULL */

    /* By row. */
    uint32_t row_count;
    double *service; /* divided by the links in the row, since those share its flow evenly */
    double *time;    /* service plus delay */
    double *load;    /* flow times service */
    double *length;  /* what pricing measures paths by */

    double least_saving; /* pricing adds no path that is shorter by less than this fraction */

    int64_t work; /* a count of steps, which stands in for time so that results repeat */

    bool gave_up; /* pricing failed, since a limit on time left too many paths to compare */

    /* Private. */
    double *link_length; /* `length`, by link */
    struct ps_searcher *searchers;
    unsigned threads;
    ps_arena arena;
} ps_flow;

/* Makes the commodities, which have no paths yet. Free the flow whether or not this succeeds. */
ps_status ps_flow_init_empty(ps_flow *flow, const ps_network *network, const ps_traffic *traffic,
                             const ps_group *group, ps_context *context);

/* As above, but puts each demand on its fixed path or its quickest allowed path, and rejects a
 * demand that has neither. Only such a flow can be priced. */
ps_status ps_flow_init(ps_flow *flow, const ps_network *network, const ps_traffic *traffic,
                       const ps_group *group, ps_path_limit limit, ps_context *context);

/* The second half of ps_flow_init, for a caller that has set another `length` than the time. */
ps_status ps_flow_take_shortest(ps_flow *flow, ps_path_limit limit);

void ps_flow_free(ps_flow *flow);

/* Pricing: sets each commodity's distance under `flow->length`. It covers the sources whose index
 * is `part` modulo `parts`. With `add_paths`, a shortest path that is shorter than all of a
 * commodity's paths goes to the front of its list, without flow. */
ps_status ps_flow_price(ps_flow *flow, size_t part, size_t parts, bool add_paths);

/* The sum over commodities of amount times distance. */
double ps_flow_weighted_distance(const ps_flow *flow);

/* Recomputes the loads from the paths. */
void ps_flow_count_loads(ps_flow *flow);
double ps_flow_congestion(const ps_flow *flow);

/* The sum over paths of flow times time. */
double ps_flow_travel_time(const ps_flow *flow);

/* The sum over rows of time / service. A row's price is its length / service, so a toll of 1 per
 * tick on every row adds this much to the sum of the prices. */
double ps_flow_toll_weight(const ps_flow *flow);

static inline uint32_t ps_row_of(const ps_flow *flow, uint32_t link)
{
    return flow->group ? flow->group->orbit_of_link[link] : link;
}

/* One of the row's links, which are all alike. */
static inline const ps_link *ps_row_link(const ps_flow *flow, uint32_t row)
{
    return &flow->network->links[flow->group ? flow->group->link_of_orbit[row] : row];
}

static inline uint32_t ps_row_size(const ps_flow *flow, uint32_t row)
{
    return flow->group ? flow->group->orbit_sizes[row] : 1;
}

static inline const uint32_t *ps_path_links(const ps_flow *flow, const ps_path *path)
{
    return path->rows + (flow->group ? path->hops : 0);
}

/* Puts a path without flow at the front of a list; NULL when memory runs out. */
ps_path *ps_path_add(const ps_flow *flow, ps_path **list, const uint32_t *links, uint32_t hops);

/* Removes the first path of a list. */
void ps_path_drop(ps_path **list);

/* Removes the paths without flow. */
void ps_commodity_prune(ps_commodity *commodity);

/* What moving a unit of flow from one path to another does to the loads. */
typedef struct {
    struct ps_load_change {
        uint32_t row;
        double change; /* never 0 */
    } * rows;
    uint32_t count;
    double time; /* that the second path takes more than the first */

    int32_t *uses; /* private: by row, and all 0 between calls */
} ps_difference;

/* Makes the room. The arena notes a lack of memory. */
void ps_difference_init(ps_difference *difference, const ps_flow *flow, ps_arena *arena);

void ps_find_difference(ps_difference *difference, const ps_flow *flow, const ps_path *from,
                        const ps_path *to);

static inline double ps_path_length(const uint32_t *links, uint32_t hops, const double *length)
{
    double sum = 0;
    for (uint32_t k = 0; k < hops; k++)
        sum += length[links[k]];
    return sum;
}

/* Whether one length is below another by more than rounding error, by which a path could seem to be
 * shorter than itself. */
static inline bool ps_is_shorter(double length, double other)
{
    return length < other * (1 - 1e-12);
}

#endif
