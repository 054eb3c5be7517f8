/* Where to draw each node. Failed links count like the others, so that a failure moves nothing. */
#ifndef PS_LAYOUT_H
#define PS_LAYOUT_H

#include "model/network.h"

#include <math.h>

typedef struct {
    double x, y;
} ps_position;

typedef enum { PS_FREEHAND, PS_TIERS, PS_GRID, PS_CIRCLE } ps_arrangement;

typedef struct {
    const ps_network *network;
    ps_position *positions; /* by node, in any unit, with y upwards */
    ps_arrangement arrangement;
    uint32_t *groups; /* by node: its clique on a circle, or PS_NONE; NULL if there are none */
} ps_layout;

/* Takes the first that applies: the file's coordinates, tiers, a grid, a circle, or springs. */
ps_status ps_lay_out(const ps_network *network, ps_layout *layout, ps_arena *arena,
                     ps_context *context);

/* The box around the positions that are not NAN. */
void ps_find_corners(const ps_position *positions, size_t count, ps_position *low,
                     ps_position *high);

static inline double ps_distance(ps_position a, ps_position b)
{
    return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

/* The point at this share of the way from a to b. */
static inline ps_position ps_between(ps_position a, ps_position b, double share)
{
    return (ps_position){a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)};
}

#endif
