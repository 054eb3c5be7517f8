/* A Gantt chart. Of a long schedule it shows the start and the end. */
#ifndef PS_GANTT_H
#define PS_GANTT_H

#include "output/output.h"

enum { PS_GANTT_HALF = 1500 }; /* bars */

/* A sink that keeps the first hops and the last. A bar has its type's colour. */
typedef struct {
    ps_sink sink;
    uint32_t machine_count;
    const char *const *machine_names;
    const char *const *type_names;
    bool stages;                   /* a type has jobs and stages; otherwise it is one job */
    ps_time makespan, lower_bound; /* the latter is marked, unless it is 0 */
    size_t seen;
    ps_hop bars[2 * PS_GANTT_HALF];
} ps_gantt;

/* NULL if memory runs out. The caller sets the rest. */
ps_gantt *ps_gantt_new(ps_arena *arena);

/* Writes the chart alone, and a page that also has the report's values. Either stream may be NULL.
 */
ps_status ps_draw_gantt(const ps_gantt *gantt, const char *title, const ps_report *report,
                        FILE *chart, FILE *page, ps_context *context);

#endif
