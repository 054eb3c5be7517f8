/* Rows of cells, as scripts and spreadsheets write them: any usual separator, quoted cells,
 * comments and empty rows. */
#ifndef PS_TABLE_H
#define PS_TABLE_H

#include "base/number.h"
#include "base/text.h"

enum { PS_MAX_COLUMNS = 12, PS_ABSENT = -1 };

/* Where the known columns are. Without a header they are taken to be in order. */
typedef struct {
    int position[PS_MAX_COLUMNS]; /* or PS_ABSENT */
    size_t width;                 /* 0 for a table without a header */
    const char **names;
} ps_header;

typedef struct {
    ps_text *text;
    const struct ps_table_layout *layout;
    ps_header header;
    char separator; /* ' ' stands for any run of blanks */
    ps_decimal decimal;
    PS_VECTOR(const char *) cells; /* of the current row, trimmed; none after the last row */
    bool comment;                  /* the row starts with '#' or '%', which is left out */
    bool quoted;                   /* its first cell is in quotes */
    bool has_row_names;            /* each row starts with one, which is left out */
    bool warned;
    size_t rows; /* that have been read */
    size_t line; /* where the row starts */
    ps_buffer storage;
    ps_arena arena;
} ps_table;

/* A column that a reader knows: its |-separated names in lower case, the official one first. */
typedef const char *ps_column;

/* What a reader expects. The first `required` columns make a row a header. */
typedef struct ps_table_layout {
    const ps_column *columns;
    size_t count, required;
    bool (*is_data)(const ps_table *row, const void *state); /* NULL if a header is required */
    const void *state;
    bool (*is_name)(const char *cell, const void *state); /* optional: so a '#' starts no comment */

    /* An unknown column might change the meaning, so it gets a warning. Nor is a row that starts
     * like the header taken for data. */
    bool wary;

    /* A first row whose first cell is empty heads a column of row names and then the required
     * columns, whatever it calls them. */
    bool takes_row_names;
    const bool *is_done; /* optional: the reader sets it when it needs no more rows */
} ps_table_layout;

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
