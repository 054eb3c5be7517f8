/* A network's map as geometry, in pixels, with y downwards. */
#ifndef PS_SKETCH_H
#define PS_SKETCH_H

#include "output/layout.h"

/* A quadratic Bézier curve. */
typedef struct {
    ps_position from, control, to;
} ps_curve;

/* A link's way, which the opposite link shares. */
typedef struct {
    ps_curve curve;
    uint32_t opposite; /* or PS_NONE */
    bool is_long;      /* it reaches across a grid, and is drawn finer so that the grid shows */
} ps_stroke;

/* How all hosts, or all switches, are drawn. */
typedef struct {
    double radius;   /* 0 if there are none */
    bool holds_name; /* the names are short enough to go inside */
} ps_marker;

typedef struct {
    ps_layout layout;
    double width, height;
    double spacing;       /* the typical distance from a node to the nearest other */
    ps_marker markers[2]; /* by is_switch */
    ps_stroke *strokes;   /* by link */
} ps_sketch;

ps_status ps_sketch_network(const ps_network *network, ps_sketch *sketch, ps_arena *arena,
                            ps_context *context);

static inline const ps_marker *ps_marker_of(const ps_sketch *sketch, uint32_t node)
{
    return &sketch->markers[sketch->layout.network->nodes[node].is_switch];
}

static inline ps_position ps_along(const ps_curve *curve, double share)
{
    return ps_between(ps_between(curve->from, curve->control, share),
                      ps_between(curve->control, curve->to, share), share);
}

#endif
