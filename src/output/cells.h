/* Cells of CSV. A function that takes `after` writes a whole cell, and then that character. */
#ifndef PS_OUTPUT_CELLS_H
#define PS_OUTPUT_CELLS_H

#include "base/words.h"

#include <stdio.h>
#include <string.h>

/* A brace, or a leading '#', '%' or '(', means something to our own table reader. */
static inline bool ps_needs_quotes(const char *text)
{
    return strspn(text, "#%(") > 0 || strpbrk(text, ",\"\n\r\t;|{");
}

static inline void ps_write_cell_text(FILE *stream, const char *text)
{
    if (ps_needs_guard(text))
        putc_unlocked('\'', stream);
    for (; *text; text++) {
        if (*text == '"')
            putc_unlocked('"', stream);
        putc_unlocked(*text, stream);
    }
}

static inline void ps_write_cell(FILE *stream, const char *text, char after)
{
    bool quoted = ps_needs_quotes(text);
    if (quoted)
        putc_unlocked('"', stream);
    ps_write_cell_text(stream, text);
    if (quoted)
        putc_unlocked('"', stream);
    putc_unlocked(after, stream);
}

/* A schedule has millions of rows, and this is several times faster than fprintf. */
static inline void ps_write_count(FILE *stream, int64_t count, char after)
{
    char digits[20];
    int length = 0;
    do
        digits[length++] = (char)('0' + count % 10);
    while ((count /= 10) > 0);
    while (length > 0)
        putc_unlocked(digits[--length], stream);
    putc_unlocked(after, stream);
}

#endif
