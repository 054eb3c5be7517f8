/* The nodes' positions in a drawing. */
#ifndef PS_POSITIONS_H
#define PS_POSITIONS_H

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
