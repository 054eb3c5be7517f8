/* The report of any problem. It has an ordered list of keys and values, which JSON, a sweep's rows,
 * the pages and the library all read; and lines for people, each with a label, a figure and a
 * remark. Lack of memory is noted, and reported by ps_report_finish. */
#ifndef PS_REPORT_H
#define PS_REPORT_H

#include "base/arena.h"

#include <jansson.h>

enum { PS_FORMAT_VERSION = 1, PS_REMARK_SIZE = 256 };

#define PS_JSON_DIGITS JSON_REAL_PRECISION(15)

typedef struct {
    json_t *values; /* an object; NULL once memory has run out */
    ps_buffer text; /* the lines so far */

    /* A sweep's row has no lines. With an error, its values are only what was asked for. */
    bool is_row;
    const char *error;

    /* How the next lines are laid out. */
    int label_width, figure_width;
    double tick_seconds; /* 0 where times are only ticks */
    ps_arena arena;
} ps_report;

void ps_report_init(ps_report *report);
void ps_report_free(ps_report *report);

/* With `as_json`, this replaces the text by the values, as a JSON object. */
ps_status ps_report_finish(ps_report *report, bool as_json, ps_context *context);

/* Keys and values. A value that does not apply is null. */

typedef struct {
    const char *key;
    json_t *value; /* NULL if memory ran out */
} ps_keyed_value;

static inline json_t *ps_count_if(bool applies, int64_t count)
{
    return applies ? json_integer(count) : json_null();
}

static inline json_t *ps_real_if(bool applies, double real)
{
    return applies ? json_real(real) : json_null();
}

static inline json_t *ps_flag_if(bool applies, bool flag)
{
    return applies ? json_boolean(flag) : json_null();
}

static inline json_t *ps_text_if(bool applies, const char *text)
{
    return applies && text ? json_string(text) : json_null();
}

/* Adds keys at the end, and takes over their values. */
void ps_report_add(ps_report *report, const ps_keyed_value *entries, size_t count);

#define PS_REPORT_ADD(report, entries) ps_report_add(report, entries, PS_COUNT_OF(entries))

/* A sweep's row starts with these, in place of ps_report_init. */
void ps_report_init_row(ps_report *report, size_t point, const char *sweep, const char *error);

/* Adds the key `error` if the report is a row. It was the last key in release 0.1.0. */
void ps_report_add_error(ps_report *report);

/* Lines. A remark may be empty. */

/* Lays the lines out so that figures up to this one fit. */
void ps_report_fit(ps_report *report, int64_t largest);

void ps_report_print(ps_report *report, const char *text);
void ps_report_line(ps_report *report, const char *label, const char *figure, const char *remark);
void ps_report_count(ps_report *report, const char *label, int64_t count, const char *remark);

/* With `tick_seconds`, the time in seconds comes before the remark. */
void ps_report_time(ps_report *report, const char *label, int64_t ticks, const char *remark);

/* A line that is only a remark, on the line before it. */
void ps_report_note(ps_report *report, const char *note);

/* Each appends to a remark. */

/* A time in seconds, in the unit that suits it. */
void ps_append_duration(char remark[PS_REMARK_SIZE], double seconds);

/* It has enough decimals that a small share does not read as none. */
void ps_append_percent(char remark[PS_REMARK_SIZE], double share);

/* How far a value is above its lower bound. */
void ps_append_excess(char remark[PS_REMARK_SIZE], int64_t value, int64_t bound);

/* A bound, cut to a few digits so that it stays true: a lower one down, and an upper one up. */
void ps_append_bound(char remark[PS_REMARK_SIZE], double bound, bool upper);

/* The digits that all numbers from `low` to `high` have in common, once they are rounded. */
void ps_append_common_digits(char remark[PS_REMARK_SIZE], double low, double high);

#endif
