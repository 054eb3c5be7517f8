#include "input/traffic/release_column.h"

#include "base/cells.h"
#include "base/words.h"
#include "model/instant.h"

#include <math.h>
#include <string.h>

static const char names[] =
    "release|releases|releasetime|releasetimes|released|releasedat|releaseat";

static bool is_ticks(const char *word)
{
    return ps_is_keyword(word, "tick|ticks");
}

/* Whether the heading ends in a unit of time after something else. */
static bool take_unit(const char *heading, char unit[PS_UNIT_SIZE])
{
    bool found = ps_last_word(heading, false, unit) && (ps_time_unit(unit) > 0 || is_ticks(unit));
    if (!found)
        *unit = '\0';
    return found;
}

/* Copies the heading without any unit at its end. */
static void split_heading(const char *heading, char name[PS_NAME_SIZE], char unit[PS_UNIT_SIZE])
{
    size_t length = strlen(heading);
    if (take_unit(heading, unit))
        length -= 1 + strlen(unit) + (strchr(")]_", heading[length - 1]) != NULL);
    *name = '\0';
    ps_append(name, PS_NAME_SIZE, "%.*s", (int)length, heading);
}

bool ps_is_like_release(const char *heading)
{
    char name[PS_NAME_SIZE], unit[PS_UNIT_SIZE];
    split_heading(heading, name, unit);
    return ps_is_keyword(name, "time|timestamp|tick|cycle|start|starttime|arrival|arrivaltime") ||
           strstr(name, "release") || strstr(name, "Release");
}

static bool is_bracketed(const char *heading)
{
    return *heading == '(' || *heading == '[';
}

static ps_status refuse_shifted(const ps_table *row, int position)
{
    return ps_reject(row->text->context,
                     "the blank before \"%.100s\" shifts the later headings; delete it, or "
                     "separate the cells by commas",
                     row->header.names[position]);
}

/* Where blanks separate the cells, the heading "release (ms)" is two of them. */
static ps_status find_unit_apart(const ps_table *row, ps_release_column *column)
{
    const ps_header *header = &row->header;
    int next = column->position + 1;
    for (int i = 0; i < column->position; i++)
        if (is_bracketed(header->names[i]))
            return refuse_shifted(row, i);
    if ((size_t)next < header->width && *column->unit == '\0' &&
        is_bracketed(header->names[next]) && take_unit(header->names[next], column->unit))
        column->unit_position = next;
    return PS_OK;
}

/* The table's reader learns how numbers are written only from the columns of its layout. So the
 * first rows of this one are surveyed here, and a 0,25 settles what 1,125 means. */
static ps_status survey_decimals(const ps_table *row, ps_release_column *column)
{
    ps_table ahead = {.text = row->text, .layout = row->layout, .separator = row->separator};
    bool shows[PS_DECIMAL_UNKNOWN + 1] = {false}, whole;
    char numeral[PS_NUMERAL_SIZE];
    const char *line;
    ps_split_unit(ps_cell(row, column->position), numeral);
    shows[ps_decimal_shown(numeral)] = true;
    ps_status status = ps_text_peek(row->text, PS_PREVIEW, &line);
    for (const char *end; status == PS_OK && *line; line = end + (*end != '\0')) {
        end = line + strcspn(line, "\n");
        if (*end == '\0' && !row->text->ended)
            break;
        status = ps_split_record(&ahead, line, (size_t)(end - line), &whole);
        ps_split_unit(ps_cell(&ahead, column->position + row->has_row_names), numeral);
        shows[ps_decimal_shown(numeral)] |= !ahead.comment;
    }
    ps_arena_free(&ahead.arena);
    bool point = shows[PS_DECIMAL_POINT], comma = shows[PS_DECIMAL_COMMA];
    column->decimal = point && comma ? PS_DECIMAL_UNKNOWN
                      : point        ? PS_DECIMAL_POINT
                      : comma        ? PS_DECIMAL_COMMA
                                     : row->decimal;
    return status;
}

static ps_status take_option_unit(const ps_table *row, const char *unit, ps_release_column *column)
{
    column->has_option_unit = *column->unit == '\0';
    if (column->has_option_unit)
        ps_append(column->unit, sizeof column->unit, "%s", unit);
    if (ps_time_unit(column->unit) != ps_time_unit(unit))
        return ps_reject(row->text->context,
                         "the heading \"%.100s\" contradicts --time-unit %.100s; change one",
                         row->header.names[column->unit_position], unit);
    return PS_OK;
}

ps_status ps_find_release_column(const ps_table *row, const char *time_unit,
                                 ps_release_column *column)
{
    const ps_header *header = &row->header;
    *column = (ps_release_column){.position = PS_ABSENT, .unit_position = PS_ABSENT};
    for (int i = 0; (size_t)i < header->width; i++) {
        char name[PS_NAME_SIZE], unit[PS_UNIT_SIZE];
        split_heading(header->names[i], name, unit);
        if (!ps_is_keyword(name, names))
            continue;
        if (column->position != PS_ABSENT)
            return ps_reject(row->text->context,
                             "the columns \"%.100s\" and \"%.100s\" may both be the release; "
                             "rename one",
                             header->names[column->position], header->names[i]);
        column->position = column->unit_position = i;
        memcpy(column->unit, unit, strlen(unit) + 1);
    }
    if (column->position == PS_ABSENT)
        return PS_OK;
    if (row->separator == ' ')
        PS_TRY(find_unit_apart(row, column));
    if (time_unit)
        PS_TRY(take_option_unit(row, time_unit, column));
    if (is_ticks(column->unit))
        *column->unit = '\0';
    return survey_decimals(row, column);
}

ps_status ps_read_release(const ps_release_column *column, const ps_table *row, ps_tally *tally,
                          ps_timed_demand *timed)
{
    ps_context *context = row->text->context;
    const char *cell = ps_cell(row, column->position);
    char text[2 * PS_NUMERAL_SIZE] = "", number[PS_NUMERAL_SIZE];
    size_t length;
    const char *value = ps_bare_value(ps_is_missing(cell) ? "0" : cell, &length);
    ps_append(text, sizeof text, "%.*s", (int)length, value);
    if (column->unit_position != column->position && *ps_cell(row, column->unit_position) != '\0')
        return refuse_shifted(row, column->unit_position);
    PS_TRY(ps_parse_instant(text, column->unit, column->decimal, tally->network, &timed->release,
                            context));

    const char *unit = ps_split_unit(text, number);
    tally->used_time_unit |= column->has_option_unit && *unit == '\0';
    double factor = ps_time_unit(*unit ? unit : column->unit);
    ps_amount amount = {0};
    if (factor > 0)
        PS_TRY(ps_parse_amount(number, column->decimal, &amount, context));
    timed->seconds = factor > 0 ? ps_amount_value(amount) * factor : NAN;
    return PS_OK;
}
