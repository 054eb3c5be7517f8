/* A sweep's rows as text, and back. */
#ifndef PS_ROWS_H
#define PS_ROWS_H

#include "output/output.h"

enum { PS_MAX_SHOWN = 32 };

/* The needs of the makespan, or of a load's mean latency; and of the swept options. */
enum { PS_MAIN_RESULT = 10, PS_NEEDED = 100 };

typedef struct {
    enum { PS_CSV, PS_JSON_LINES, PS_JSON_LIST, PS_TABLE } format;
    json_t *model; /* a row, for its keys */

    /* The columns that a table shows, before any error. A negative width aligns left. */
    struct ps_shown {
        const char *key;
        int width;
        int need;     /* a narrow table loses the least needed first */
        int decimals; /* of a real number; 0 for a few significant digits */
    } shown[PS_MAX_SHOWN];
    size_t shown_count;

    bool may_read_csv; /* in place of JSON, since release 0.2.0 wrote CSV under this file's name */
} ps_row_style;

/* A value as a table shows it. */
enum { PS_SHOWN_SIZE = 4 * PS_MESSAGE_SIZE };
size_t ps_show_value(const json_t *value, char text[PS_SHOWN_SIZE]); /* returns its columns */

/* The same for a row's value in a column. A deadlock takes the place of the main result. */
size_t ps_show_cell(const json_t *row, const struct ps_shown *column, char text[PS_SHOWN_SIZE]);

/* A JSON list has a row on each line, and the comma between two rows starts the second. So a line
 * is complete when it is written. */
void ps_write_row_header(FILE *stream, const ps_row_style *style);
ps_status ps_write_row(FILE *stream, const ps_row_style *style, json_t *row, bool is_first,
                       ps_context *context);
void ps_write_row_footer(FILE *stream, const ps_row_style *style);

/* Reads rows as they were written, compressed or not, but with the header and the footer any number
 * of times. Rows that are cut short or damaged are left out, and a row of an earlier release gets
 * the later keys. `take` borrows each row. */
ps_status ps_read_rows(const char *path, const ps_row_style *style,
                       ps_status (*take)(void *state, json_t *row), void *state,
                       ps_context *context);

#endif
