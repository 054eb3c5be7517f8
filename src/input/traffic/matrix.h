/* Traffic as a square matrix, whose rows are sources. Its rows and columns are labelled with nodes,
 * or else are all the nodes or all the hosts, in order. The corner cell may name the unit. */
#ifndef PS_MATRIX_H
#define PS_MATRIX_H

#include "base/table.h"
#include "input/traffic/numbering.h"

/* It starts as {0}, and lives in the tally's scratch arena. */
typedef struct {
    ps_numbering columns;           /* their nodes */
    bool labelled, corner;          /* the columns have labels; a cell comes before those */
    bool has_totals, has_total_row; /* the last column sums the others; a row does */
    size_t rows, width;             /* the width is the first row's */
    bool ruled_out;
} ps_matrix;

/* Whether the first row of a table without a header can only be a matrix's. */
bool ps_starts_matrix(const ps_table *row, const ps_network *network);

ps_status ps_matrix_take_row(ps_matrix *matrix, const ps_table *row, ps_tally *tally);

/* For a row that is read as a demand. With two or three nodes, such rows may also be a matrix. */
void ps_matrix_watch_row(ps_matrix *matrix, const ps_table *row, const ps_network *network);

/* `taken` says which of the two was called. */
ps_status ps_matrix_finish(const ps_matrix *matrix, bool taken, const char *file,
                           const ps_tally *tally);

#endif
