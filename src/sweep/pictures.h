/* A finished sweep's chart and page. */
#ifndef PS_PICTURES_H
#define PS_PICTURES_H

#include "output/row_store.h"
#include "sweep/grid.h"

/* Writes those that are open. The rows are by point, and `model` is a row, for its keys. */
ps_status ps_draw_sweep(const ps_study *study, const ps_row_store *rows,
                        ps_outfile files[PS_FILE_COUNT], ps_arena *arena, ps_context *context);

#endif
