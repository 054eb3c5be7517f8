/* The layouts of textbooks. They go by the links alone, so a file is drawn like the generator that
 * it came from. Each sets the layout's arrangement if it applies, and else leaves it as it is. */
#ifndef PS_LAYOUT_RULES_H
#define PS_LAYOUT_RULES_H

#include "output/positions.h"

/* Hosts in the bottom row, and each switch as many rows up as it is hops from a host. */
ps_status ps_lay_out_tiers(ps_layout *layout, ps_arena *arena, ps_context *context);

/* A grid or a circle, with any hosts beside their switches. */
ps_status ps_lay_out_direct(ps_layout *layout, ps_arena *arena, ps_context *context);

#endif
