#include "output/report.h"

#include "base/arith.h"
#include "base/words.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { LABEL_WIDTH = 13, LEAST_FIGURE_WIDTH = 8, DURATION_WIDTH = 11, FIGURE_SIZE = 32 };
enum { BOUND_DIGITS = 10 };

void ps_report_init(ps_report *report)
{
    *report = (ps_report){
        .values = json_object(), .label_width = LABEL_WIDTH, .figure_width = LEAST_FIGURE_WIDTH};
}

void ps_report_free(ps_report *report)
{
    json_decref(report->values);
    ps_arena_free(&report->arena);
    *report = (ps_report){0};
}

static int append_json(const char *text, size_t size, void *state)
{
    ps_report *report = state;
    return ps_buffer_add(&report->arena, &report->text, text, size) ? 0 : -1;
}

ps_status ps_report_finish(ps_report *report, bool as_json, ps_context *context)
{
    if (!report->values)
        return ps_out_of_memory(context);
    if (as_json) {
        report->text.count = 0;
        if (json_dump_callback(report->values, append_json, report,
                               JSON_INDENT(2) | PS_JSON_DIGITS) != 0)
            return ps_out_of_memory(context);
        ps_report_print(report, "\n");
    }
    return ps_arena_check(&report->arena, context);
}

void ps_report_add(ps_report *report, const ps_keyed_value *entries, size_t count)
{
    bool complete = true;
    for (size_t i = 0; i < count; i++)
        complete &= json_object_set_new(report->values, entries[i].key, entries[i].value) == 0;
    if (!complete) {
        json_decref(report->values);
        report->values = NULL;
    }
}

void ps_report_init_row(ps_report *report, size_t point, const char *sweep, const char *error)
{
    ps_report_init(report);
    report->is_row = true;
    report->error = error;
    const ps_keyed_value entries[] = {{"point", json_integer((json_int_t)point)},
                                      {"sweep", json_string(sweep)}};
    PS_REPORT_ADD(report, entries);
}

void ps_report_add_error(ps_report *report)
{
    if (!report->is_row)
        return;
    char safe[4 * PS_MESSAGE_SIZE];
    ps_printable(report->error ? report->error : "", safe, sizeof safe);
    ps_report_add(report, &(ps_keyed_value){"error", ps_text_if(report->error, safe)}, 1);
}

void ps_report_fit(ps_report *report, int64_t largest)
{
    report->figure_width = (int)ps_max(LEAST_FIGURE_WIDTH, snprintf(NULL, 0, "%" PRId64, largest));
}

void ps_report_print(ps_report *report, const char *text)
{
    (void)ps_buffer_add(&report->arena, &report->text, text, strlen(text)); /* the arena notes it */
}

void ps_report_line(ps_report *report, const char *label, const char *figure, const char *remark)
{
    char line[2 * PS_REMARK_SIZE] = "";
    ps_append(line, sizeof line, "%-*s %*s%s%s\n", report->label_width, label, report->figure_width,
              figure, *remark ? "  " : "", remark);
    ps_report_print(report, line);
}

void ps_report_count(ps_report *report, const char *label, int64_t count, const char *remark)
{
    char figure[FIGURE_SIZE] = "";
    ps_append(figure, sizeof figure, "%" PRId64, count);
    ps_report_line(report, label, figure, remark);
}

void ps_report_time(ps_report *report, const char *label, int64_t ticks, const char *remark)
{
    char duration[PS_REMARK_SIZE] = "", longer[PS_REMARK_SIZE] = "";
    if (report->tick_seconds > 0)
        ps_append_duration(duration, report->tick_seconds * (double)ticks);
    bool has_both = *duration && *remark;
    ps_append(longer, sizeof longer, "%-*s%s%s", has_both ? DURATION_WIDTH : 0, duration,
              has_both ? "  " : "", remark);
    ps_report_count(report, label, ticks, longer);
}

void ps_report_note(ps_report *report, const char *note)
{
    ps_report_line(report, "", "", note);
}

void ps_append_duration(char remark[PS_REMARK_SIZE], double seconds)
{
    static const char *const units[] = {"s", "ms", "us", "ns", "ps"};
    size_t unit = 0;
    for (; seconds > 0 && seconds < 1 && unit + 1 < PS_COUNT_OF(units); unit++)
        seconds *= 1000;
    ps_append(remark, PS_REMARK_SIZE, "%.6g %s", seconds, units[unit]);
}

void ps_append_percent(char remark[PS_REMARK_SIZE], double share)
{
    int decimals = share > 0 ? (int)fmin(12, fmax(1, -floor(log10(share)) - 1)) : 0;
    ps_append(remark, PS_REMARK_SIZE, "%.*f%%", decimals, 100 * share);
}

void ps_append_excess(char remark[PS_REMARK_SIZE], int64_t value, int64_t bound)
{
    if (value == bound) {
        ps_append(remark, PS_REMARK_SIZE, "optimal: it meets the lower bound");
        return;
    }
    ps_append_percent(remark, (double)(value - bound) / (double)bound);
    ps_append(remark, PS_REMARK_SIZE, " above the lower bound");
}

void ps_append_bound(char remark[PS_REMARK_SIZE], double bound, bool upper)
{
    double rounded = 0;
    if (bound > 0) {
        double scale = pow(10, BOUND_DIGITS - 1 - floor(log10(bound)));
        double scaled = bound * scale, noise = 1e-15 * scaled;
        rounded = (upper ? ceil(scaled - noise) : floor(scaled + noise)) / scale;
    }
    ps_append(remark, PS_REMARK_SIZE, "%.*g", BOUND_DIGITS, rounded);
}

void ps_append_common_digits(char remark[PS_REMARK_SIZE], double low, double high)
{
    char from[FIGURE_SIZE], to[FIGURE_SIZE];
    int digits = BOUND_DIGITS;
    do {
        from[0] = to[0] = '\0';
        ps_append(from, sizeof from, "%.*g", digits, low);
        ps_append(to, sizeof to, "%.*g", digits, high);
    } while (strcmp(from, to) != 0 && --digits > 0);
    ps_append(remark, PS_REMARK_SIZE, "%s", from);
}
