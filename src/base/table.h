/* Rows of cells, as scripts and spreadsheets write them: any usual separator, quoted cells,
 * comments and empty rows. */
#ifndef PS_TABLE_H
#define PS_TABLE_H

#include "base/cells.h"

/* Picks the separator under which the text best fits the layout, reads past any title and header,
 * and hands `take` each row that is neither empty nor a comment. An error that blames the input is
 * placed at its row. */
typedef ps_status ps_row_taker(void *state, const ps_table *row);
ps_status ps_table_read(ps_text *text, const ps_table_layout *layout, ps_row_taker *take,
                        void *state);

/* The same, for a file of any size that is known to be a table. */
ps_status ps_table_read_file(const char *path, const ps_table_layout *layout, ps_row_taker *take,
                             void *state, ps_context *context);

/* The first rows of a table without a header: more of them than the widest has cells, if the text's
 * start has so many. That is enough to tell a square matrix from a list. */
typedef struct {
    PS_VECTOR(ps_texts) rows;
    bool is_whole;   /* there are no further rows */
    bool has_header; /* then there are no `rows` */
    ps_arena arena;
} ps_table_preview;

/* Leaves the text unread. Free the preview's arena whether or not this succeeds. */
ps_status ps_preview_table(ps_text *text, const ps_table_layout *layout, ps_table_preview *preview);

/* Refuses a header for want of this column. */
ps_status ps_lacks_column(ps_column column, ps_context *context);

/* The cell at a position, or "" where the row or the column lacks it. */
static inline const char *ps_cell(const ps_table *table, int position)
{
    return position >= 0 && (size_t)position < table->cells.count ? table->cells.items[position]
                                                                  : "";
}

/* Whether every cell is a number or empty. */
bool ps_is_all_numbers(const ps_table *row);

/* The cell of a known column. */
static inline const char *ps_field(const ps_table *table, size_t column)
{
    return ps_cell(table, table->header.position[column]);
}

#endif
