/* Splitting a table's text into rows of cells, once its separator is known. */
#ifndef PS_CELLS_H
#define PS_CELLS_H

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

/* Splits a record into the table's cells, leaving out empty ones at its end. `*whole` is false if
 * it ends inside quotes. */
ps_status ps_split_record(ps_table *table, const char *record, size_t length, bool *whole);

/* Reads the next row that is not empty, be it a comment or not. */
ps_status ps_read_row(ps_table *table);

/* Places an error in the input at the current row. */
static inline ps_status ps_at_row(const ps_table *table, ps_status status)
{
    return ps_at(table->text->context, table->text->source->name, table->line, status);
}

#define ps_reject_row(table, ...) ps_at_row(table, ps_reject((table)->text->context, __VA_ARGS__))

#endif
