/* The reports and the schedule of a placement. */
#ifndef PS_OUTPUT_PLACEMENT_H
#define PS_OUTPUT_PLACEMENT_H

#include "model/placement.h"
#include "output/gantt.h"

/* For a placement that has no algorithm, these say that it was found valid. */
json_t *ps_placement_report(const ps_placement *placement); /* NULL if memory runs out */
void ps_write_placement_report(FILE *stream, const ps_placement *placement);

/* Writes the CSV to any stream, and fills the chart but for its title; both in order of time. */
ps_status ps_write_placement(FILE *stream, ps_gantt *gantt, const ps_placement *placement,
                             ps_arena *arena, ps_context *context);

#endif
