/* A directed network. A link sends one packet at a time: a packet that starts at t holds the link
 * for `service` ticks, and is at the next node at t + service + delay. */
#ifndef PS_NETWORK_H
#define PS_NETWORK_H

#include "base/arith.h"
#include "base/map.h"

typedef int64_t ps_time; /* in ticks */

enum { PS_MAX_NODES = 4000000, PS_MAX_LINKS = 40000000, PS_DEFAULT_PACKET_SIZE = 1500 };

enum { PS_UNLIMITED = -1 }; /* as the size of a buffer */

typedef struct {
    const char *name; /* unique: the label, label@id where labels collide, or else the id */
    const char *id;
    bool is_switch;           /* patterns leave it out */
    float x, y;               /* for pictures, with y upwards; NAN where the file does not say */
    bool is_named_by_drawing; /* its label is only in yEd's drawing, which release 0.1.0 skipped */
    bool failed;              /* so have all its links, and its own traffic is lost */
} ps_node;

/* What a file says about an edge, as text. */
typedef struct {
    uint32_t edge;
    uint32_t name; /* an index into the network's `attribute_names` */
    const char *value;
} ps_attribute;

typedef struct {
    uint32_t from, to;
    ps_time service, delay;
    uint32_t edge; /* in the file; the two links of an undirected edge share it */
    bool failed;   /* it keeps its number, but is in no adjacency and carries nothing */
} ps_link;

/* The links at node v, in order of number, are arcs[first[v]] up to arcs[first[v + 1]]. */
typedef struct {
    uint32_t *first;
    struct ps_arc {
        uint32_t link, node; /* the node at the link's other end */
    } * arcs;
} ps_adjacency;

enum { PS_MAX_DIMENSIONS = 24 };

typedef struct ps_network {
    uint32_t node_count, link_count;
    uint32_t failed_count; /* of the links */
    ps_node *nodes;
    ps_link *links;
    ps_adjacency out, in;
    ps_dictionary by_name, by_id;

    /* Nodes that were dropped keep their names, and the numbers from `node_count` on. */
    uint32_t listed_count;
    uint32_t *by_position; /* in the file; NULL if none was dropped */

    PS_VECTOR(ps_attribute) attributes; /* in order of edge */
    PS_VECTOR(const char *) attribute_names;
    bool no_relay;   /* only switches forward packets; see ps_relays */
    bool geographic; /* the nodes' x and y are longitude and latitude */
    bool real_time;  /* the tick comes from capacities or delays */
    int64_t tick_femtoseconds;
    int64_t packet_size; /* in bytes; 0 unless given, or needed by capacities or the traffic */
    unsigned dimensions; /* 0 unless the network is known to be a grid */
    uint32_t sides[PS_MAX_DIMENSIONS]; /* the last coordinate changes fastest */

    /* Optional: a node's image under each of the commuting symmetries that a generator knows.
     * It may keep its own numbers in `sides`. */
    uint32_t (*translate)(const struct ps_network *network, unsigned axis, uint32_t node);
    unsigned axes;
} ps_network;

/* Builds `out` and `in` from the links that have not failed. */
ps_status ps_network_connect(ps_network *network, ps_arena *arena, ps_context *context);

/* Whether every link has service 1 and no delay, as in the papers. */
bool ps_network_is_unit(const ps_network *network);

/* Whether all working links have one service and one delay. */
bool ps_links_are_alike(const ps_network *network);

/* Whether no pair of nodes has two paths, since the links form a tree or several. */
ps_status ps_network_is_forest(const ps_network *network, bool *is_forest, ps_context *context);

/* The node with this name, or else with this id, or else PS_NONE. */
uint32_t ps_network_find(const ps_network *network, const char *text);

/* As ps_network_find, but a miss is an error that suggests what was meant. */
ps_status ps_network_lookup(const ps_network *network, const char *text, uint32_t *node,
                            ps_context *context);

/* The same, for formats that refer to nodes by id: there an id wins over a name. */
ps_status ps_network_lookup_id(const ps_network *network, const char *text, uint32_t *node,
                               ps_context *context);

/* The translations that the network is likely to have: its generator's, or else a grid's steps
 * along each coordinate. Whether they keep the links is the caller's to check. */
unsigned ps_translation_count(const ps_network *network);
uint32_t ps_translate(const ps_network *network, unsigned axis, uint32_t node);

/* The attributes of a link's edge. */
const ps_attribute *ps_link_attributes(const ps_network *network, uint32_t link, size_t *count);

/* Adds 1 to the digit of this place value and base, without a carry. */
static inline uint32_t ps_step_digit(uint32_t number, uint32_t place, uint32_t base)
{
    return number / place % base + 1 < base ? number + place : number - (base - 1) * place;
}

static inline uint32_t ps_node_at(const ps_network *network, uint32_t position)
{
    return network->by_position ? network->by_position[position] : position;
}

static inline const char *ps_node_name(const ps_network *network, uint32_t node)
{
    return network->nodes[node].name;
}

/* Whether a path may pass through the node. Any node may be the first or the last of a path. */
static inline bool ps_relays(const ps_network *network, uint32_t node)
{
    return !network->no_relay || network->nodes[node].is_switch;
}

static inline double ps_tick_seconds(const ps_network *network)
{
    return (double)network->tick_femtoseconds / 1e15;
}

/* The size of a packet, for whatever needs one. */
static inline int64_t ps_packet_size(const ps_network *network)
{
    return network->packet_size > 0 ? network->packet_size : PS_DEFAULT_PACKET_SIZE;
}

static inline ps_time ps_link_time(const ps_link *link)
{
    return link->service + link->delay;
}

#endif
