#ifndef PS_COLUMNS_H
#define PS_COLUMNS_H

#include "output/rows.h"
#include "sweep/grid.h"

/* The columns that a table of the sweep shows, and their widths. */
void ps_choose_columns(const ps_grid *grid, ps_row_style *style);

#endif
