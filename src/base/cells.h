/* Splitting a table's text into rows of cells, once its separator is known. */
#ifndef PS_CELLS_H
#define PS_CELLS_H

#include "base/table.h"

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
