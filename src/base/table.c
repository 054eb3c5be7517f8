#include "base/table.h"

#include "base/words.h"

#include <string.h>

enum { SAMPLED_ROWS = 200, MOST_TITLE_ROWS = 10 };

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

/* The first of the required columns that the row does not name; or their count. */
static size_t first_lacking(const ps_table *table, const ps_table_layout *layout)
{
    int rival;
    size_t c = 0;
    while (c < layout->required && find_column(table, layout->columns[c], &rival) != PS_ABSENT)
        c++;
    return c;
}

static bool names_any_column(const ps_table *table, const ps_table_layout *layout)
{
    int rival;
    for (size_t c = 0; c < layout->count; c++)
        if (find_column(table, layout->columns[c], &rival) != PS_ABSENT)
            return true;
    return false;
}

/* R and pandas leave the cell above their rows' names empty. */
static bool heads_row_names(const ps_table *table, const ps_table_layout *layout)
{
    return layout->takes_row_names && table->cells.count > layout->required &&
           *ps_cell(table, 0) == '\0' && !names_any_column(table, layout);
}

static bool is_header(const ps_table *table, const ps_table_layout *layout)
{
    return first_lacking(table, layout) == layout->required ||
           (!table->comment && heads_row_names(table, layout));
}

/* How the start of the text looks under one separator. */
typedef struct {
    size_t header_line, data_line; /* the first of each, or 0 */
    size_t fitting_rows;
    bool half_header; /* the first row is no data, and names some of the columns */
    uint64_t mute;    /* a bit for each of the first columns that says nothing about numbers */
    bool shows[PS_DECIMAL_UNKNOWN + 1];
} survey;

/* Names may look like numbers, and so may dates. So the required columns do not show how numbers
 * are written; nor do unknown ones, where the reader finds what it needs in known ones. */
static uint64_t mute_columns(const ps_table *header, const ps_table_layout *layout)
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
    return seen->fitting_rows + seen->half_header + (seen->header_line > 0 ? SAMPLED_ROWS : 0);
}

/* A header in a comment counts only right above the data, and if it is as wide: otherwise it may be
 * prose such as "# packets from A to B". */
static ps_status take_survey(ps_table *table, const char *preview, const ps_table_layout *layout,
                             survey *seen)
{
    *seen = (survey){.mute = 3};
    size_t rows = 0, comment_line = 0, comment_width = 0;
    for (size_t line = table->text->line + 1; *preview && rows < SAMPLED_ROWS; line++) {
        size_t length = strcspn(preview, "\n");
        bool whole;
        PS_TRY(ps_split_record(table, preview, length, &whole));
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
        } else if (rows == 1) {
            seen->half_header = names_any_column(table, layout);
        }
        note_numbers(table, seen);
    }
    return PS_OK;
}

static ps_status choose_separator(ps_table *table, const ps_table_layout *layout, survey *best)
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

static ps_status take_header(ps_table *table, const ps_table_layout *layout)
{
    ps_header *header = &table->header;
    for (size_t c = 0; c < layout->count; c++) {
        int rival;
        header->position[c] = find_column(table, layout->columns[c], &rival);
        if (c < layout->required && header->position[c] == PS_ABSENT) /* above row names */
            header->position[c] = (int)c + 1;
        if (rival != PS_ABSENT)
            return ps_reject_row(table,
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

ps_status ps_lacks_column(ps_column column, ps_context *context)
{
    enum { MOST_NAMES = 5 };
    ps_set_message(context, "no column is named");
    for (int listed = 0; listed < MOST_NAMES && *column != '\0'; listed++) {
        int length = (int)strcspn(column, "|");
        bool is_last = listed + 1 == MOST_NAMES || column[length] == '\0';
        ps_append(context->message, PS_MESSAGE_SIZE, "%s %.*s",
                  listed == 0 ? ""
                  : is_last   ? " or"
                              : ",",
                  length, column);
        column += length + !is_last;
    }
    ps_append(context->message, PS_MESSAGE_SIZE, "; add that column, or rename one");
    return PS_BAD_INPUT;
}

static ps_status lacks_header(ps_table *table, const ps_table_layout *layout)
{
    size_t lacking = first_lacking(table, layout);
    if (lacking < layout->required && names_any_column(table, layout))
        return ps_at_row(table, ps_lacks_column(layout->columns[lacking], table->text->context));
    char names[PS_MESSAGE_SIZE / 2] = "";
    for (size_t c = 0; c < layout->required; c++)
        ps_append(names, sizeof names, "%s%.*s", c > 0 ? "," : "",
                  (int)strcspn(layout->columns[c], "|"), layout->columns[c]);
    return ps_reject_row(table, "the header is missing; start the file with %s", names);
}

/* Files that were joined end to end repeat their header. */
static bool repeats_header(const ps_table *table)
{
    for (size_t i = 0; i < table->header.width; i++)
        if (strcmp(ps_cell(table, (int)i), table->header.names[i]) != 0)
            return false;
    return table->header.width > 0;
}

/* R's write.table puts a quoted number before each row, and gives that column no heading. */
static void drop_row_name(ps_table *table)
{
    if (table->rows == 0 && table->header.width > 0 && table->quoted &&
        table->cells.count == table->header.width + 1 && strcmp(ps_cell(table, 0), "1") == 0) {
        ps_warn(table->text->context,
                "%s: the first column has no heading, and is left out as R's row names",
                table->text->source->name);
        table->has_row_names = true;
    }
    if (table->has_row_names && table->cells.count > 1)
        memmove(table->cells.items, table->cells.items + 1,
                --table->cells.count * sizeof *table->cells.items);
}

static ps_status next_row(ps_table *table)
{
    do {
        PS_TRY(ps_read_row(table));
        if (table->comment && table->cells.count > 1 && table->cells.count == table->header.width &&
            !table->warned) {
            ps_warn(table->text->context,
                    "%s:%zu: skipped as a comment; if it is a row, quote its first cell",
                    table->text->source->name, table->line);
            table->warned = true;
        }
    } while (table->cells.count > 0 && (table->comment || repeats_header(table)));
    drop_row_name(table);
    table->rows++;
    if (table->header.width > 0 && table->cells.count > table->header.width)
        return ps_reject_row(table,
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
static ps_status first_row(ps_table *table, const ps_table_layout *layout)
{
    survey seen = {0};
    PS_TRY(choose_separator(table, layout, &seen));
    if (seen.header_line > 0) {
        PS_TRY(ps_read_row(table));
        while (table->cells.count > 0 && table->line < seen.header_line) {
            if (!table->comment && !layout->is_data)
                return lacks_header(table, layout);
            if (!table->comment && table->cells.count > layout->required &&
                ps_is_number(ps_cell(table, (int)table->cells.count - 1)))
                warn_of_title(table);
            PS_TRY(ps_read_row(table));
        }
        PS_TRY(take_header(table, layout));
        return next_row(table);
    }
    for (int c = 0; c < PS_MAX_COLUMNS; c++)
        table->header.position[c] = c;
    PS_TRY(next_row(table));
    if (!layout->is_data || (seen.half_header && table->cells.count > 1))
        return lacks_header(table, layout);
    while (table->cells.count == 1 && table->line < seen.data_line) {
        warn_of_title(table);
        PS_TRY(next_row(table));
    }
    return layout->wary && ps_is_keyword(ps_cell(table, 0), layout->columns[0])
               ? lacks_header(table, layout)
               : PS_OK;
}

ps_status ps_table_read(ps_text *text, const ps_table_layout *layout, ps_row_taker *take,
                        void *state)
{
    ps_table table = {.text = text, .layout = layout};
    ps_status status = first_row(&table, layout);
    while (status == PS_OK && table.cells.count > 0) {
        status = ps_at_row(&table, take(state, &table));
        if (status != PS_OK || (layout->is_done && *layout->is_done))
            break;
        status = next_row(&table);
    }
    ps_arena_free(&table.arena);
    return status;
}

static ps_status keep_row(const ps_table *table, ps_table_preview *preview)
{
    const char *first = table->storage.items, *last = table->cells.items[table->cells.count - 1];
    const char *copy = ps_copy(&preview->arena, first, (size_t)(last - first) + strlen(last));
    ps_texts row = {.count = table->cells.count};
    if (!PS_NEW(&preview->arena, row.items, row.count) || !copy ||
        !PS_PUSH(&preview->arena, preview->rows, row))
        return ps_out_of_memory(table->text->context);
    for (size_t i = 0; i < row.count; i++)
        row.items[i] = copy + (table->cells.items[i] - first);
    return PS_OK;
}

static ps_status keep_rows(ps_table *table, size_t size, ps_table_preview *preview)
{
    const char *line;
    PS_TRY(ps_text_peek(table->text, size, &line));
    bool ended = table->text->ended;
    size_t widest = 0;
    while (*line && preview->rows.count <= widest + MOST_TITLE_ROWS) {
        size_t length = strcspn(line, "\n");
        bool whole;
        if (line[length] == '\0' && !ended)
            break;
        PS_TRY(ps_split_record(table, line, length, &whole));
        if (table->cells.count > 0 && !table->comment) {
            PS_TRY(keep_row(table, preview));
            widest = table->cells.count > widest ? table->cells.count : widest;
        }
        line += length + (line[length] != '\0');
    }
    preview->is_whole = ended && *line == '\0';
    return PS_OK;
}

ps_status ps_preview_table(ps_text *text, const ps_table_layout *layout, ps_table_preview *preview)
{
    ps_table table = {.text = text, .layout = layout};
    survey seen = {0};
    *preview = (ps_table_preview){0};
    ps_status status = choose_separator(&table, layout, &seen);
    preview->has_header = seen.header_line > 0;
    for (size_t size = PS_PREVIEW; status == PS_OK && !preview->has_header && size <= PS_MAX_LINE &&
                                   preview->rows.count == 0 && !preview->is_whole;
         size *= 2)
        status = keep_rows(&table, size, preview);
    ps_arena_free(&table.arena);
    return status;
}

ps_status ps_table_read_file(const char *path, const ps_table_layout *layout, ps_row_taker *take,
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
