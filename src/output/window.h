/* The stretch of time that a trace covers. */
#ifndef PS_WINDOW_H
#define PS_WINDOW_H

#include "model/network.h"

/* The ticks from `first` to before `end`. */
typedef struct {
    ps_time first, end; /* the end is PS_OVERFLOW where it is left open */
} ps_trace_window;

/* Reads "FROM..TO", of which either end may be left out; NULL is all time. An end is in ticks, or
 * has a unit and is then a time on the trace's clock. In "1..2ms" both have the unit. */
ps_status ps_parse_window(const char *text, const ps_network *network, ps_trace_window *window,
                          ps_context *context);

#endif
