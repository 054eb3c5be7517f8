/* A network as a file or a generator gives it. Finishing the draft applies the rules that all of
 * them share: names, two links for an undirected edge, no self-loops, and the size limits. */
#ifndef PS_DRAFT_H
#define PS_DRAFT_H

#include "model/network.h"

typedef struct {
    uint32_t from, to;
    bool two_way;
} ps_edge;

typedef struct {
    ps_network *network;
    ps_arena *arena; /* the network's */
    ps_context *context;
    PS_VECTOR(ps_node) nodes; /* with labels for names */
    PS_VECTOR(ps_edge) edges;
    bool undirected; /* every edge is two-way, whatever the file says */

    /* What the nodes' attributes have said about hosts and switches. */
    bool has_switch_flag;      /* some node has the attribute "switch", and it is true */
    bool has_host_type;        /* some node has the type "host" */
    bool has_router_type;      /* some node has the type "router" */
    const char *other_type;    /* the first type that is neither a host's nor a switch's; or NULL */
    const char *doubtful_type; /* the first such type that has the word "switch" in it; or NULL */

    ps_dictionary attribute_numbers;
    ps_arena scratch;
} ps_draft;

void ps_draft_init(ps_draft *draft, ps_network *network, ps_arena *arena, ps_context *context);
void ps_draft_free(ps_draft *draft);

/* Refuses sizes past the limits; call it as soon as they are known. */
ps_status ps_check_size(int64_t nodes, int64_t links, ps_context *context);

/* Adds a node, whose id must be new. NULL stands for its number. */
ps_status ps_draft_node(ps_draft *draft, const char *id);
ps_status ps_draft_label(ps_draft *draft, uint32_t node, const char *label);

/* Adds nodes whose ids count up from `first`. */
ps_status ps_draft_numbered_nodes(ps_draft *draft, int64_t first, int64_t count);

/* The node with this id, which must have been added. */
ps_status ps_draft_find(ps_draft *draft, const char *id, uint32_t *node);

/* The same, but a new id adds a node. */
ps_status ps_draft_mention(ps_draft *draft, const char *id, uint32_t *node);

ps_status ps_draft_edge(ps_draft *draft, uint32_t from, uint32_t to, bool two_way);

/* The same, between the nodes with these ids, which must have been added. */
ps_status ps_draft_join(ps_draft *draft, const char *from, const char *to, bool two_way);

/* Makes every edge so far two-way. */
ps_status ps_draft_make_two_way(ps_draft *draft);

/* Takes back the first edge, and the nodes that only it mentions, as if it had never been added.
 * The edge has no attributes, and all nodes have come from ps_draft_mention. */
ps_status ps_draft_drop_first_edge(ps_draft *draft);

/* Gives the last edge an attribute. An empty value is none. */
ps_status ps_draft_attribute(ps_draft *draft, const char *name, const char *value);

/* The same, for a number whose unit the format fixes. */
ps_status ps_draft_quantity(ps_draft *draft, const char *name, const char *number,
                            const char *unit);

/* The attributes that mean something on a node: its label, or else its name, whether it is a
 * switch, and where to draw it. `rank` is 0 for any other, and otherwise the order in which to set
 * them. */
enum { PS_NODE_ATTRIBUTE_RANKS = 9 };
int ps_node_attribute_rank(const char *name);
ps_status ps_draft_node_attribute(ps_draft *draft, uint32_t node, int rank, const char *value);

/* Whether a flag is true or false, and a coordinate a number. Other values have no effect. */
bool ps_is_node_value(int rank, const char *value);

/* Whether an attribute of this rank tells switches from hosts. */
bool ps_rank_marks_switches(int rank);

/* Sets where to draw a node. Text that is not a number is ignored. */
void ps_draft_place(ps_draft *draft, uint32_t node, const char *x, const char *y);

/* Marks the network, once it has its nodes, as a grid with sides such as "4x8". Anything that does
 * not fit is ignored. */
void ps_draft_grid(ps_draft *draft, const char *sides);

/* `name` is the draft's origin, for warnings. */
ps_status ps_draft_finish(ps_draft *draft, const char *name);

#endif
