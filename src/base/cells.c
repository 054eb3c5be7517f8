#include "base/cells.h"

#include <string.h>

/* The bytes of padding at `text`: a blank that does not separate, or a no-break space. */
static size_t padding(const char *text, char separator)
{
    if (*text == ' ' || (*text == '\t' && separator != '\t'))
        return 1;
    return text[0] == '\xc2' && text[1] == '\xa0' ? 2 : 0;
}

static const char *skip_padding(const char *text, char separator)
{
    for (size_t bytes; (bytes = padding(text, separator)) > 0;)
        text += bytes;
    return text;
}

/* Copies the cell at `in` to `*out`, and returns its end; NULL if its quote does not close. A cell
 * in braces runs to the end of the row, and one in brackets to their end: networkx writes
 * attributes and tuples so. */
static const char *copy_cell(const char *in, const char *end, char separator, char **out)
{
    char *start = *out;
    if (*in == '"') {
        for (in++; in < end && (*in != '"' || in[1] == '"'); in += *in == '"' ? 2 : 1)
            *(*out)++ = *in;
        if (in++ >= end)
            return NULL;
    }
    bool braces = false, tuple = *in == '(' && memchr(in, ')', (size_t)(end - in));
    for (int depth = 0; in < end; in++) {
        depth += tuple ? (*in == '(') - (*in == ')') : 0;
        braces |= *in == '{' && end[-1] == '}' && (*out == start || in[-1] == ' ');
        if (!braces && depth <= 0 && (*in == separator || (separator == ' ' && *in == '\t')))
            break;
        *(*out)++ = *in;
    }
    while (*out > start && padding(*out - 1, ' ') == 1)
        --*out;
    while (*out > start + 1 && padding(*out - 2, ' ') == 2)
        *out -= 2;
    *(*out)++ = '\0';
    return in;
}

ps_status ps_split_record(ps_table *table, const char *record, size_t length, bool *whole)
{
    table->cells.count = table->storage.count = 0;
    if (!PS_RESERVE(&table->arena, table->storage, 2 * length + 2))
        return ps_out_of_memory(table->text->context);

    char separator = table->separator, *out = table->storage.items;
    const char *end = record + length, *in = skip_padding(record, separator);
    const ps_table_layout *layout = table->layout;
    char *first = out;
    table->comment =
        (*in == '#' || *in == '%') && !(layout->is_name && copy_cell(in, end, separator, &first) &&
                                        layout->is_name(out, layout->state));
    table->quoted = *in == '"';
    in += table->comment;
    size_t filled = 0;
    for (*whole = true; in < end && *whole; in += in < end) {
        in = skip_padding(in, separator);
        if (separator == ' ' && *in == '#' && padding(in + 1, ' ') && !table->comment)
            break;
        const char *cell = out;
        in = copy_cell(in, end, separator, &out);
        if (!in) {
            *whole = table->comment;
            break;
        }
        if (!PS_PUSH(&table->arena, table->cells, cell))
            return ps_out_of_memory(table->text->context);
        if (*cell)
            filled = table->cells.count;
    }
    table->cells.count = filled;
    return PS_OK;
}

ps_status ps_read_row(ps_table *table)
{
    ps_buffer record = {0};
    do {
        char *line;
        PS_TRY(ps_text_line(table->text, &line));
        table->line = table->text->line;
        table->cells.count = 0;
        if (!line)
            return PS_OK;
        bool whole;
        PS_TRY(ps_split_record(table, line, strlen(line), &whole));
        for (record.count = 0; !whole;) { /* a quoted cell has line ends in it */
            if (!ps_buffer_add(&table->arena, &record, line, strlen(line)) ||
                !ps_buffer_add(&table->arena, &record, "\n", 1))
                return ps_out_of_memory(table->text->context);
            PS_TRY(ps_text_line(table->text, &line));
            if (!line || record.count > PS_PREVIEW)
                return ps_reject_row(table, "a quote opens here and does not close");
            if (strchr(line, '"')) {
                size_t before = record.count;
                if (!ps_buffer_add(&table->arena, &record, line, strlen(line)))
                    return ps_out_of_memory(table->text->context);
                PS_TRY(ps_split_record(table, record.items, record.count, &whole));
                record.count = before;
            }
        }
    } while (table->cells.count == 0);
    ps_release(&table->arena, record.items);
    return PS_OK;
}
