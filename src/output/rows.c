#include "output/rows.h"

#include "base/json_guard.h"
#include "base/source.h"
#include "output/cells.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

enum { NUMBER_SIZE = 32, LONGEST_ROW = 1 << 20, CHUNK_SIZE = 1 << 12 };

#define FIRST_KEY "{\"point\":"

/* A number or a truth value as JSON has it; "" for null. */
static const char *plain_text(const json_t *value, char text[NUMBER_SIZE])
{
    text[0] = '\0';
    if (json_is_integer(value))
        ps_append(text, NUMBER_SIZE, "%lld", json_integer_value(value));
    if (json_is_real(value))
        ps_append(text, NUMBER_SIZE, "%.15g", json_real_value(value));
    if (json_is_boolean(value))
        ps_append(text, NUMBER_SIZE, "%s", json_is_true(value) ? "true" : "false");
    return text;
}

size_t ps_show_value(const json_t *value, char text[PS_SHOWN_SIZE])
{
    char plain[NUMBER_SIZE];
    const char *raw = json_is_string(value) ? json_string_value(value) : plain_text(value, plain);
    return ps_printable(*raw ? raw : "-", text, PS_SHOWN_SIZE);
}

static void write_aligned(FILE *stream, const ps_row_style *style, size_t column, const char *text,
                          size_t filled)
{
    int width = style->shown[column].width, padding = (int)ps_max(0, abs(width) - (int64_t)filled);
    fprintf(stream, "%s%*s%s%*s", column > 0 ? "  " : "", width > 0 ? padding : 0, "", text,
            width < 0 ? padding : 0, "");
}

static void make_header(const ps_row_style *style, char header[PS_MESSAGE_SIZE])
{
    header[0] = '\0';
    for (void *at = json_object_iter(style->model); at;
         at = json_object_iter_next(style->model, at))
        ps_append(header, PS_MESSAGE_SIZE, "%s%s", *header ? "," : "", json_object_iter_key(at));
    ps_append(header, PS_MESSAGE_SIZE, "\n");
}

void ps_write_row_header(FILE *stream, const ps_row_style *style)
{
    char header[PS_MESSAGE_SIZE];
    make_header(style, header);
    for (size_t i = 0; i < style->shown_count && style->format == PS_TABLE; i++)
        write_aligned(stream, style, i, style->shown[i].key, strlen(style->shown[i].key));
    if (style->format == PS_JSON_LIST)
        fputs("[\n", stream);
    else
        fputs(style->format == PS_CSV ? header : style->format == PS_TABLE ? "\n" : "", stream);
}

void ps_write_row_footer(FILE *stream, const ps_row_style *style)
{
    if (style->format == PS_JSON_LIST)
        fputs("]\n", stream);
}

/* A name that is too wide loses its start, since paths and generators differ at their ends. */
static size_t shorten(char text[PS_SHOWN_SIZE], size_t filled, size_t width)
{
    char end[PS_SHOWN_SIZE];
    if (filled <= width)
        return filled;
    for (const char *start = text; *start && filled + 2 > width;) {
        do
            start++;
        while ((*start & 0xc0) == 0x80); /* within a character of UTF-8 */
        filled = ps_printable(start, end, sizeof end);
    }
    text[0] = '\0';
    ps_append(text, PS_SHOWN_SIZE, "..%s", end);
    return filled + 2;
}

size_t ps_show_cell(const json_t *row, const struct ps_shown *column, char text[PS_SHOWN_SIZE])
{
    const json_t *value = json_object_get(row, column->key);
    if (column->need == PS_MAIN_RESULT && json_is_true(json_object_get(row, "deadlock")))
        return ps_printable("deadlock", text, PS_SHOWN_SIZE);
    if (column->decimals > 0 && json_is_number(value))
        return (size_t)snprintf(text, PS_SHOWN_SIZE, "%.*f", column->decimals,
                                json_number_value(value));
    if (json_is_real(value))
        return (size_t)snprintf(text, PS_SHOWN_SIZE, "%.4g", json_real_value(value));
    return ps_show_value(value, text);
}

/* An error takes the place of the results. */
static void write_table_row(FILE *stream, const ps_row_style *style, const json_t *row)
{
    char text[PS_SHOWN_SIZE];
    const json_t *error = json_object_get(row, "error");
    size_t i = 0;
    for (; i < style->shown_count && (!json_is_string(error) || style->shown[i].need == PS_NEEDED);
         i++) {
        size_t filled = ps_show_cell(row, &style->shown[i], text);
        if (style->shown[i].width < 0)
            filled = shorten(text, filled, (size_t)-style->shown[i].width);
        write_aligned(stream, style, i, text, filled);
    }
    if (json_is_string(error)) {
        ps_show_value(error, text);
        fprintf(stream, "%s%s", i > 0 ? "  " : "", text);
    }
    fputc('\n', stream);
}

static void write_csv_row(FILE *stream, json_t *row)
{
    for (void *at = json_object_iter(row), *next; at; at = next) {
        const json_t *value = json_object_iter_value(at);
        next = json_object_iter_next(row, at);
        ps_write_cell(stream,
                      json_is_string(value) ? json_string_value(value)
                                            : plain_text(value, (char[NUMBER_SIZE]){0}),
                      next ? ',' : '\n');
    }
}

ps_status ps_write_row(FILE *stream, const ps_row_style *style, json_t *row, bool is_first,
                       ps_context *context)
{
    if (style->format == PS_JSON_LIST)
        fputc(is_first ? ' ' : ',', stream);
    if (style->format == PS_TABLE)
        write_table_row(stream, style, row);
    else if (style->format == PS_CSV)
        write_csv_row(stream, row);
    else if (json_dumpf(row, stream, JSON_COMPACT | PS_JSON_DIGITS) == 0 || ferror(stream))
        fputc('\n', stream);
    else
        return ps_out_of_memory(context);
    return PS_OK;
}

typedef struct {
    const ps_row_style *style;
    bool is_csv; /* or else JSON */
    ps_source source;
    char chunk[CHUNK_SIZE];
    size_t taken, filled; /* of the chunk */
    bool at_end;
    ps_status status; /* of the source; a failure ends the reading */
    char *record;     /* of LONGEST_ROW */
    size_t line, damaged;
    size_t first_keys; /* those up to the error, which every release has written */
    size_t columns;    /* of the last header of a CSV */
    ps_context *context;
} reader;

static int next_byte(reader *r)
{
    if (r->taken == r->filled) {
        r->taken = r->filled = 0;
        if (r->status == PS_OK)
            r->status = ps_source_read(&r->source, r->chunk, CHUNK_SIZE, &r->filled, r->context);
        r->at_end = r->filled == 0;
    }
    return r->at_end ? EOF : (unsigned char)r->chunk[r->taken++];
}

/* False if the file ends first. In CSV a line may end inside quotes. */
static bool read_record(reader *r)
{
    bool quoted = false, ended = false;
    size_t length = 0;
    for (int c; !ended && length + 1 < LONGEST_ROW && (c = next_byte(r)) != EOF;) {
        r->record[length++] = (char)(c ? c : '?');
        quoted ^= c == '"' && r->is_csv;
        r->line += c == '\n';
        ended = c == '\n' && !quoted;
    }
    if (ended && length > 1 && r->record[length - 2] == '\r')
        r->record[--length - 1] = '\n';
    r->record[length] = '\0';
    return ended;
}

/* Takes the cell at the cursor, which it rewrites in place, and stops at the character after it.
 * With `is_text`, it is text even if it looks like a number. */
static json_t *parse_cell(char **cursor, bool is_text)
{
    char *cell = *cursor, *end = cell;
    bool quoted = *cell == '"';
    if (!quoted)
        *cursor = end = cell + strcspn(cell, ",\n");
    else
        for (++*cursor; **cursor && (**cursor != '"' || *++*cursor == '"'); ++*cursor)
            *end++ = **cursor;
    if (end == cell)
        return json_null();
    is_text |= quoted;
    json_t *plain =
        is_text ? NULL : ps_json_parse(cell, (size_t)(end - cell), JSON_DECODE_ANY, NULL);
    if (!is_text && !plain && errno == ENOMEM) /* or else a number would pass for text */
        return NULL;
    cell += *cell == '\'';
    return plain ? plain : json_stringn(cell, (size_t)(end - cell));
}

/* The cells are the model's keys in order, as far as they go. */
static json_t *parse_csv(const reader *r)
{
    json_t *model = r->style->model, *row = json_object();
    char *cursor = r->record;
    for (void *at = json_object_iter(model); at; at = json_object_iter_next(model, at)) {
        const char *key = json_object_iter_key(at);
        bool is_text = json_is_string(json_object_iter_value(at)) ||
                       ps_is_keyword(key, "fail|bottleneck|deadlockcycle");
        if (json_object_set_new(row, key, parse_cell(&cursor, is_text)) != 0)
            break;
        if (*cursor == '\n')
            return row;
        if (*cursor++ != ',')
            break;
    }
    json_decref(row);
    return NULL;
}

static double number(const json_t *row, const char *key)
{
    return json_number_value(json_object_get(row, key));
}

/* What a row of an earlier release would have said under a later key, as far as that follows from
 * the row. Those releases had one topology and one traffic. Release 0.1.0 had no search, so its
 * makespan is unimproved. NULL when memory runs out. */
static json_t *later_value(const json_t *row, const char *key, const json_t *model)
{
    json_t *makespan = json_object_get(row, "makespan");
    if (strcmp(key, "topology") == 0 || strcmp(key, "traffic") == 0)
        return json_incref(json_object_get(model, key));
    if (!json_is_integer(makespan))
        return json_null();
    if (strcmp(key, "improved") == 0 || strcmp(key, "exact_statistics") == 0)
        return json_boolean(strcmp(key, "improved") != 0);
    if (strcmp(key, "unimproved_makespan") == 0)
        return json_incref(makespan);
    if (strcmp(key, "cd_ratio") == 0 && number(row, "dilation") >= 1 &&
        number(row, "congestion") >= 0)
        return json_real(number(row, "makespan") /
                         (number(row, "congestion") + number(row, "dilation")));
    const char *unit = strstr(key, "_seconds");
    char in_ticks[NUMBER_SIZE] = "";
    ps_append(in_ticks, sizeof in_ticks, "%.*s", unit ? (int)(unit - key) : 0, key);
    return ps_real_if(json_is_number(json_object_get(row, in_ticks)),
                      number(row, in_ticks) * number(row, "tick_seconds"));
}

/* False when memory runs out. */
static bool add_later_keys(const reader *r, json_t *row)
{
    json_t *model = r->style->model;
    for (void *at = json_object_iter(model); at; at = json_object_iter_next(model, at)) {
        const char *key = json_object_iter_key(at);
        if (!json_object_get(row, key) &&
            json_object_set_new(row, key, later_value(row, key, model)) != 0)
            return false;
    }
    return true;
}

static ps_status take_record(reader *r, ps_status (*take)(void *state, json_t *row), void *state)
{
    errno = 0;
    const char *text = r->record + (*r->record == ',');
    json_t *row = r->is_csv ? parse_csv(r) : ps_json_parse(text, strlen(text), 0, NULL);
    bool is_whole = json_object_size(row) >= r->first_keys && json_object_get(row, "error") &&
                    (!r->is_csv || json_object_size(row) == r->columns);
    ps_status status = PS_OK;
    if (is_whole && add_later_keys(r, row) &&
        json_object_size(row) == json_object_size(r->style->model))
        status = take(state, row);
    else if (errno == ENOMEM)
        status = ps_out_of_memory(r->context);
    else
        r->damaged++;
    json_decref(row);
    return status;
}

static size_t count_columns(const char *header)
{
    size_t count = 1;
    for (; *header; header++)
        count += *header == ',';
    return count;
}

/* A record that is cut short may lack the end of `start`. */
static bool starts_like(const char *record, const char *start)
{
    return ps_starts_with(record, start) || ps_starts_with(start, record);
}

static bool is_bracket(const char *record)
{
    return starts_like(record, "[\n") || starts_like(record, "]\n");
}

static ps_status read_all(reader *r, ps_status (*take)(void *state, json_t *row), void *state)
{
    char header[PS_MESSAGE_SIZE];
    make_header(r->style, header);
    *(strstr(header, ",error") + strlen(",error")) = '\0';
    r->first_keys = count_columns(header);
    r->is_csv = r->style->format == PS_CSV ||
                (r->style->may_read_csv && r->source.head[0] == (unsigned char)header[0]);
    for (bool first = true;; first = false) {
        bool whole = read_record(r),
             starts = starts_like(r->record, r->is_csv ? header : FIRST_KEY);
        if (first && !r->is_csv && strcmp(r->record, "[\n") == 0) {
            whole = read_record(r);
            starts = starts_like(r->record, " " FIRST_KEY) || is_bracket(r->record);
        }
        if (first && !starts && strcmp(r->record, "[") != 0)
            return ps_reject(r->context, "this is not the %s of a sweep like this one",
                             r->is_csv                           ? "CSV"
                             : r->style->format == PS_JSON_LINES ? "JSON Lines"
                                                                 : "JSON");
        if (!whole && r->at_end)
            return PS_OK;
        if (r->is_csv && starts)
            r->columns = count_columns(r->record);
        else if (r->record[0] != '\n' && !is_bracket(r->record))
            PS_TRY(take_record(r, take, state));
    }
}

/* A sweep that is killed may leave its last compressed member unfinished. The source says so only
 * in its message. */
static ps_status excuse_damage(const reader *r)
{
    if (r->status != PS_BAD_INPUT || !strstr(r->context->message, "cut short"))
        return r->status;
    ps_warn(r->context, "%s, so the rows from there on run again", r->context->message);
    return PS_OK;
}

static ps_status read_source(reader *r, const char *path,
                             ps_status (*take)(void *state, json_t *row), void *state)
{
    r->status = ps_source_open(&r->source, path, r->context);
    if (r->status == PS_OK) {
        ps_status status = read_all(r, take, state);
        PS_TRY(ps_at(r->context, path, r->line, status));
    }
    PS_TRY(excuse_damage(r));
    if (r->damaged > 0)
        ps_warn(r->context, "%s: dropped %zu damaged row%s", path, r->damaged,
                r->damaged > 1 ? "s" : "");
    return PS_OK;
}

ps_status ps_read_rows(const char *path, const ps_row_style *style,
                       ps_status (*take)(void *state, json_t *row), void *state,
                       ps_context *context)
{
    if (access(path, R_OK) != 0)
        return ps_fail(context, "%s: cannot read: %s", path, strerror(errno));
    reader r = {style, .record = calloc(LONGEST_ROW, 1), .context = context};
    if (!r.record)
        return ps_out_of_memory(context);
    ps_status status = read_source(&r, path, take, state);
    ps_source_close(&r.source);
    free(r.record);
    return status;
}
