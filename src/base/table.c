#include "base/table.h"

#include "base/words.h"

#include <string.h>

enum { SAMPLED_ROWS = 200, MOST_TITLE_ROWS = 10 };

static ps_status at_row(const ps_table *table, ps_status status)
{
    return ps_at(table->text->context, table->text->source->name, table->line, status);
}

#define reject_row(table, ...) at_row(table, ps_reject((table)->text->context, __VA_ARGS__))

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

/* Splits a record into the table's cells, leaving out empty ones at its end. `*whole` is false if
 * it ends inside quotes. */
static ps_status split(ps_table *table, const char *record, size_t length, bool *whole)
{
    table->cells.count = table->storage.count = 0;
    if (!PS_RESERVE(&table->arena, table->storage, 2 * length + 2))
        return ps_out_of_memory(table->text->context);

    char separator = table->separator, *out = table->storage.items;
    const char *end = record + length, *in = skip_padding(record, separator);
    const ps_layout *layout = table->layout;
    char *first = out;
    table->comment =
        (*in == '#' || *in == '%') && !(layout->is_name && copy_cell(in, end, separator, &first) &&
                                        layout->is_name(out, layout->state));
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

/* Reads the next row that is not empty, be it a comment or not. */
static ps_status read_row(ps_table *table)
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
        PS_TRY(split(table, line, strlen(line), &whole));
        for (record.count = 0; !whole;) { /* a quoted cell has line ends in it */
            if (!ps_buffer_add(&table->arena, &record, line, strlen(line)) ||
                !ps_buffer_add(&table->arena, &record, "\n", 1))
                return ps_out_of_memory(table->text->context);
            PS_TRY(ps_text_line(table->text, &line));
            if (!line || record.count > PS_PREVIEW)
                return reject_row(table, "a quote opens here and does not close");
            if (strchr(line, '"')) {
                size_t before = record.count;
                if (!ps_buffer_add(&table->arena, &record, line, strlen(line)))
                    return ps_out_of_memory(table->text->context);
                PS_TRY(split(table, record.items, record.count, &whole));
                record.count = before;
            }
        }
    } while (table->cells.count == 0);
    ps_release(&table->arena, record.items);
    return PS_OK;
}

bool ps_is_all_numbers(const ps_table *row)
{
    for (size_t i = 0; i < row->cells.count; i++)
        if (row->cells.items[i][0] != '\0' && !ps_is_number(row->cells.items[i]))
            return false;
    return true;
}

static bool has_official_name(const char *cell, ps_column column)
{
    char official[32] = "";
    ps_append(official, sizeof official, "%.*s", (int)strcspn(column, "|"), column);
    return ps_is_keyword(cell, official);
}

/* The position of a column in the current row. Its official name beats the others; `*rival` is
 * another position with as good a claim. */
static int find_column(const ps_table *table, ps_column column, int *rival)
{
    int found = *rival = PS_ABSENT, best = 1;
    for (int i = 0; (size_t)i < table->cells.count; i++) {
        const char *cell = table->cells.items[i];
        int claim = ps_is_keyword(cell, column) ? 1 + has_official_name(cell, column) : 0;
        if (claim == best && found != PS_ABSENT) {
            *rival = i;
        } else if (claim >= best) {
            found = i;
            best = claim;
            *rival = PS_ABSENT;
        }
    }
    return found;
}

static bool is_header(const ps_table *table, const ps_layout *layout)
{
    int rival;
    for (size_t c = 0; c < layout->required; c++)
        if (find_column(table, layout->columns[c], &rival) == PS_ABSENT)
            return false;
    return true;
}

/* How the start of the text looks under one separator. */
typedef struct {
    size_t header_line, data_line; /* the first of each, or 0 */
    size_t fitting_rows;
    uint64_t mute; /* a bit for each of the first columns that says nothing about numbers */
    bool shows[PS_DECIMAL_UNKNOWN + 1];
} survey;

/* Names may look like numbers, and so may dates. So the required columns do not show how numbers
 * are written; nor do unknown ones, where the reader finds what it needs in known ones. */
static uint64_t mute_columns(const ps_table *header, const ps_layout *layout)
{
    uint64_t required = 0, optional = 0;
    for (size_t c = 0; c < layout->count; c++) {
        int rival, position = find_column(header, layout->columns[c], &rival);
        if (position != PS_ABSENT && position < 64)
            *(c < layout->required ? &required : &optional) |= UINT64_C(1) << position;
    }
    return optional ? ~optional : required;
}

static void note_numbers(const ps_table *row, survey *seen)
{
    char numeral[PS_NUMERAL_SIZE];
    for (size_t i = 0; i < row->cells.count; i++) {
        ps_split_unit(row->cells.items[i], numeral);
        if (i >= 64 || !(seen->mute >> i & 1))
            seen->shows[ps_decimal_shown(numeral)] = true;
    }
}

static size_t fitness(const survey *seen)
{
    return seen->fitting_rows + (seen->header_line > 0 ? SAMPLED_ROWS : 0);
}

/* A header in a comment counts only right above the data, and if it is as wide: otherwise it may be
 * prose such as "# packets from A to B". */
static ps_status take_survey(ps_table *table, const char *preview, const ps_layout *layout,
                             survey *seen)
{
    *seen = (survey){.mute = 3};
    size_t rows = 0, comment_line = 0, comment_width = 0;
    for (size_t line = table->text->line + 1; *preview && rows < SAMPLED_ROWS; line++) {
        size_t length = strcspn(preview, "\n");
        bool whole;
        PS_TRY(split(table, preview, length, &whole));
        preview += length + (preview[length] != '\0');
        if (table->cells.count == 0)
            continue;
        bool looking = !seen->header_line && !seen->data_line && rows <= MOST_TITLE_ROWS;
        if (table->comment) {
            if (is_header(table, layout)) {
                comment_line = line;
                comment_width = table->cells.count;
            }
            continue;
        }
        rows++;
        if (looking && is_header(table, layout)) {
            seen->header_line = line;
            seen->mute = mute_columns(table, layout);
            continue;
        }
        if (looking && rows == 1 && comment_width == table->cells.count)
            seen->header_line = comment_line;
        if (layout->is_data && layout->is_data(table, layout->state)) {
            seen->fitting_rows++;
            seen->data_line = seen->data_line ? seen->data_line : line;
        } else if (seen->header_line && table->cells.count >= layout->required) {
            seen->fitting_rows++;
        }
        note_numbers(table, seen);
    }
    return PS_OK;
}

static ps_status choose_separator(ps_table *table, const ps_layout *layout, survey *best)
{
    const char *preview;
    PS_TRY(ps_text_peek(table->text, PS_PREVIEW, &preview));
    char chosen = '\0';
    for (const char *separator = ",\t;| "; *separator; separator++) {
        table->separator = *separator;
        survey seen;
        PS_TRY(take_survey(table, preview, layout, &seen));
        if (!chosen || fitness(&seen) > fitness(best)) {
            *best = seen;
            chosen = *separator;
        }
    }
    table->separator = chosen;

    /* Spreadsheets that write decimal commas separate by semicolons or tabs. */
    bool point = best->shows[PS_DECIMAL_POINT], comma = best->shows[PS_DECIMAL_COMMA];
    if (point != comma)
        table->decimal = point ? PS_DECIMAL_POINT : PS_DECIMAL_COMMA;
    else
        table->decimal = !comma && strchr(", ", chosen) ? PS_DECIMAL_POINT : PS_DECIMAL_UNKNOWN;
    return PS_OK;
}

static ps_status take_header(ps_table *table, const ps_layout *layout)
{
    ps_header *header = &table->header;
    for (size_t c = 0; c < layout->count; c++) {
        int rival;
        header->position[c] = find_column(table, layout->columns[c], &rival);
        if (rival != PS_ABSENT)
            return reject_row(table,
                              "the columns \"%s\" and \"%s\" may both be the %.*s; rename one",
                              ps_cell(table, header->position[c]), ps_cell(table, rival),
                              (int)strcspn(layout->columns[c], "|"), layout->columns[c]);
    }
    for (int i = 0; layout->wary && (size_t)i < table->cells.count; i++) {
        bool known = ps_cell(table, i)[0] == '\0';
        for (size_t c = 0; c < layout->count; c++)
            known |= header->position[c] == i;
        if (!known)
            ps_warn(table->text->context, "%s: the column \"%.100s\" is unknown, and left out",
                    table->text->source->name, ps_cell(table, i));
    }
    header->width = table->cells.count;
    if (PS_NEW(&table->arena, header->names, header->width))
        for (size_t i = 0; i < header->width; i++)
            header->names[i] = ps_format(&table->arena, "%s", table->cells.items[i]);
    return ps_arena_check(&table->arena, table->text->context);
}

static ps_status lacks_header(ps_table *table, const ps_layout *layout)
{
    char names[PS_MESSAGE_SIZE / 2] = "";
    for (size_t c = 0; c < layout->required; c++)
        ps_append(names, sizeof names, "%s%.*s", c > 0 ? "," : "",
                  (int)strcspn(layout->columns[c], "|"), layout->columns[c]);
    return reject_row(table, "the header is missing; start the file with %s", names);
}

/* Files that were joined end to end repeat their header. */
static bool repeats_header(const ps_table *table)
{
    for (size_t i = 0; i < table->header.width; i++)
        if (strcmp(ps_cell(table, (int)i), table->header.names[i]) != 0)
            return false;
    return table->header.width > 0;
}

static ps_status next_row(ps_table *table)
{
    do {
        PS_TRY(read_row(table));
        if (table->comment && table->cells.count > 1 && table->cells.count == table->header.width &&
            !table->warned) {
            ps_warn(table->text->context,
                    "%s:%zu: skipped as a comment; if it is a row, quote its first cell",
                    table->text->source->name, table->line);
            table->warned = true;
        }
    } while (table->cells.count > 0 && (table->comment || repeats_header(table)));
    if (table->header.width > 0 && table->cells.count > table->header.width)
        return reject_row(table,
                          "the row has %zu cells but the header has %zu; quote any cell that "
                          "holds the separator, or name the column of row names",
                          table->cells.count, table->header.width);
    return PS_OK;
}

static void warn_of_title(const ps_table *table)
{
    ps_warn(table->text->context, "%s:%zu: skipped the title \"%.60s\"", table->text->source->name,
            table->line, ps_cell(table, 0));
}

/* Above a header, anything but a row of data is a title. Without a header, only a lone cell is. A
 * table that must have a header may have no title. */
static ps_status first_row(ps_table *table, const ps_layout *layout)
{
    survey seen = {0};
    PS_TRY(choose_separator(table, layout, &seen));
    if (seen.header_line > 0) {
        PS_TRY(read_row(table));
        while (table->cells.count > 0 && table->line < seen.header_line) {
            if (!table->comment && !layout->is_data)
                return lacks_header(table, layout);
            if (!table->comment && table->cells.count > layout->required &&
                ps_is_number(ps_cell(table, (int)table->cells.count - 1)))
                warn_of_title(table);
            PS_TRY(read_row(table));
        }
        PS_TRY(take_header(table, layout));
        return next_row(table);
    }
    if (!layout->is_data)
        return lacks_header(table, layout);
    for (int c = 0; c < PS_MAX_COLUMNS; c++)
        table->header.position[c] = c;
    PS_TRY(next_row(table));
    while (table->cells.count == 1 && table->line < seen.data_line) {
        warn_of_title(table);
        PS_TRY(next_row(table));
    }
    return layout->wary && ps_is_keyword(ps_cell(table, 0), layout->columns[0])
               ? lacks_header(table, layout)
               : PS_OK;
}

ps_status ps_table_read(ps_text *text, const ps_layout *layout, ps_row_taker *take, void *state)
{
    ps_table table = {.text = text, .layout = layout};
    ps_status status = first_row(&table, layout);
    while (status == PS_OK && table.cells.count > 0) {
        status = at_row(&table, take(state, &table));
        if (status == PS_OK)
            status = next_row(&table);
    }
    ps_arena_free(&table.arena);
    return status;
}

ps_status ps_table_read_file(const char *path, const ps_layout *layout, ps_row_taker *take,
                             void *state, ps_context *context)
{
    ps_source source;
    ps_text text = {0};
    ps_status status = ps_source_open(&source, path, context);
    if (status == PS_OK)
        status = ps_text_open(&text, &source, context);
    text.endless = true;
    if (status == PS_OK)
        status = ps_table_read(&text, layout, take, state);
    ps_text_close(&text);
    ps_source_close(&source);
    return status;
}
