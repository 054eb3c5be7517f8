#ifndef PS_COLUMNS_H
#define PS_COLUMNS_H

#include "output/rows.h"
#include "sweep/grid.h"

/* The columns that a table of the sweep shows, and their widths. */
void ps_choose_columns(const ps_study *study, ps_row_style *style);

/* Leaves out results, and then narrows names, until the table fits the stream's terminal. */
void ps_fit_columns(ps_row_style *style, FILE *terminal);

#endif
