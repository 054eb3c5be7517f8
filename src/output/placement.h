/* The schedule of a placement. */
#ifndef PS_OUTPUT_PLACEMENT_H
#define PS_OUTPUT_PLACEMENT_H

#include "model/placement.h"
#include "output/gantt.h"

/* Writes the CSV to any stream, gives the jobs to any sink as hops, and fills the chart; all in
 * order of time. A hop's type is its job. */
ps_status ps_write_placement(FILE *stream, const ps_sink *sink, ps_gantt *gantt,
                             const ps_placement *placement, ps_arena *arena, ps_context *context);

#endif
