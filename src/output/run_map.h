/* The map of a run, as SVG: the links by load, the bottleneck, and a legend. */
#ifndef PS_RUN_MAP_H
#define PS_RUN_MAP_H

#include "model/result.h"

#include <stdio.h>

typedef struct {
    const char *title;
    ps_routed routed;           /* with the result's details */
    const uint32_t *bottleneck; /* the first `listed` of its `count` links */
    size_t listed, count;
    bool proves_bound; /* the lower bound follows from the bottleneck's prices */
} ps_run_picture;

/* For a page, the names that found no room are there too, hidden until it zooms in. */
ps_status ps_write_run_map(FILE *stream, const ps_run_picture *picture, bool for_page,
                           ps_context *context);

#endif
