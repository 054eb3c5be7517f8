/* First-fit reservation with time taken modulo a period. On links with long delays, a period's
 * packets are under way for far longer than they keep any link busy. This lets the periods overlap,
 * at exact times, and so needs no slots. */
#ifndef PS_WRAP_H
#define PS_WRAP_H

#include "model/timetable.h"

/* Gives the trips new times if they then fit a shorter period. `congestion` is that of their paths.
 */
ps_status ps_wrap_timetable(ps_timetable *timetable, const ps_network *network, int64_t buffer,
                            ps_time congestion, ps_context *context);

#endif
