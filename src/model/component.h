#ifndef PS_COMPONENT_H
#define PS_COMPONENT_H

#include "model/network.h"

/* Keeps only the largest strongly connected component; of equals, the one with the first node.
 * Nodes and links keep their order, and are numbered anew. */
ps_status ps_keep_largest_component(ps_network *network, ps_arena *arena, ps_context *context);

#endif
