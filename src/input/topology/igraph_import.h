/* The part that the formats read by igraph share. */
#ifndef PS_IGRAPH_IMPORT_H
#define PS_IGRAPH_IMPORT_H

#include "base/igraph_guard.h"
#include "model/draft.h"

#include <stdio.h>

typedef struct {
    igraph_error_t (*read)(igraph_t *graph, FILE *stream);
    const char *text; /* a *directed* graph: igraph reorders the ends of undirected edges */
    size_t size;
    bool two_way;            /* whether the edges are undirected, */
    const bool *two_way_for; /* unless this says so for each */
    const char **weights;    /* by edge, where they do not pass through igraph; or NULL */
    bool is_escaped;         /* the attributes need ps_unescape */
} ps_import;

/* Adds the edges and all attributes. The draft holds the nodes already, in igraph's
 * order. An attribute's name ends at any tab, so that two attributes can share one. */
ps_status ps_import_graph(const ps_import *import, ps_draft *draft);

#endif
