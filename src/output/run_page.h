#ifndef PS_RUN_PAGE_H
#define PS_RUN_PAGE_H

#include "output/report.h"
#include "output/run_map.h"

/* It needs the result's details and snapshots. */
ps_status ps_write_routing_page(FILE *stream, const ps_run_picture *picture,
                                const ps_report *report, ps_context *context);

#endif
