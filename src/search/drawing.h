/* The instance as a graph with coloured vertices, whose automorphisms are its symmetries. */
#ifndef PS_DRAWING_H
#define PS_DRAWING_H

#include "search/group.h"

typedef struct {
    ps_space *space;
    PS_VECTOR(uint32_t *) found;      /* the images of the symmetries that the last search found */
    bool *is_source, *is_destination; /* by node */

    /* Private. */
    PS_VECTOR(ps_demand) exceptions; /* pairs whose packets are not the usual count; even none */
    bool has_fixed_paths;
    PS_VECTOR(int64_t) colours, edges;
    ps_map palette;
    ps_arena arena;
} ps_drawing;

/* Free its arena whether or not this succeeds. */
ps_status ps_drawing_init(ps_drawing *drawing, ps_space *space);

/* Finds those of the network's translations that are symmetries. */
ps_status ps_find_translations(ps_drawing *drawing);

/* Whether the instance is small enough for the next function. */
bool ps_is_drawable(const ps_drawing *drawing);

/* Finds generators of the symmetries that commute, on the nodes, with a group. */
ps_status ps_find_automorphisms(ps_drawing *drawing, const ps_group *commuting);

#endif
