/* Functions of whole ticks that are linear between a few points, in exact arithmetic. The time that
 * an operation takes depends on the points, and not on the ticks between them. */
#ifndef PS_CURVE_H
#define PS_CURVE_H

#include "model/network.h"

typedef struct {
    ps_time tick;
    int64_t value;
} ps_point;

/* The points are in order of tick, and the slope between two is a whole number. The function is
 * infinite before the first, and ends at the last. Values are from 0 to below 2^62. */
typedef PS_VECTOR(ps_point) ps_curve;

/* A function that returns a truth value is false when memory runs out. */

/* Adds a point, unless the curve has come that far already. */
bool ps_curve_extend(ps_curve *curve, ps_point point, ps_arena *arena);

/* The value at a tick up to the curve's end; PS_OVERFLOW where it is infinite. */
int64_t ps_curve_at(const ps_point *points, size_t count, ps_time tick);

/* Reverses time, in a curve that starts at tick 0. */
void ps_curve_mirror(ps_curve *curve);

/* The least cost of having crossed a link by each tick up to the horizon. `before` is the cost of
 * being at the link by each tick, and `fare` that of starting on it then. The fare runs from tick 0
 * to the last start that arrives in time. */
bool ps_curve_cross(const ps_curve *before, const ps_curve *fare, ps_time time, ps_curve *after,
                    ps_arena *arena);

/* The lower of two curves that end at one tick. `*fell` says whether it is anywhere below `known`.
 */
bool ps_curve_minimum(const ps_curve *known, const ps_curve *offer, ps_curve *lower, bool *fell,
                      ps_arena *arena);

#endif
