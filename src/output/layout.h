/* Where to draw each node. Failed links count like the others, so that a failure moves nothing. */
#ifndef PS_LAYOUT_H
#define PS_LAYOUT_H

#include "output/positions.h"

/* Takes the first that applies: the file's coordinates, tiers, a grid, a circle, or springs. */
ps_status ps_lay_out(const ps_network *network, ps_layout *layout, ps_arena *arena,
                     ps_context *context);

/* The box around the positions that are not NAN. */
void ps_find_corners(const ps_position *positions, size_t count, ps_position *low,
                     ps_position *high);

#endif
