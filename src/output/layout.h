#ifndef PS_LAYOUT_H
#define PS_LAYOUT_H

#include "model/network.h"

typedef struct {
    double x, y; /* with y upwards */
} ps_position;

/* Where to draw each node: where the file says, or on its grid, or else where igraph puts it. */
ps_status ps_lay_out(const ps_network *network, ps_position *positions, ps_context *context);

#endif
