/* Reading a report by key. */
#include "api/task.h"

#include <math.h>

const pktsync_report *pktsync_result(const pktsync_task *task)
{
    return task && task->result.values ? &task->result : NULL;
}

const char *pktsync_report_text(const pktsync_report *report)
{
    return report ? report->text : "";
}

const char *pktsync_report_key(const pktsync_report *report, size_t index)
{
    void *at = report ? json_object_iter(report->values) : NULL;
    for (; at && index > 0; index--)
        at = json_object_iter_next(report->values, at);
    return at ? json_object_iter_key(at) : NULL;
}

static const json_t *value_of(const pktsync_report *report, const char *key)
{
    return report && key ? json_object_get(report->values, key) : NULL;
}

pktsync_type pktsync_report_type(const pktsync_report *report, const char *key)
{
    const json_t *value = value_of(report, key);
    return !value                   ? PKTSYNC_ABSENT
           : json_is_boolean(value) ? PKTSYNC_BOOLEAN
           : json_is_integer(value) ? PKTSYNC_INTEGER
           : json_is_real(value)    ? PKTSYNC_REAL
           : json_is_string(value)  ? PKTSYNC_STRING
                                    : PKTSYNC_NULL;
}

int64_t pktsync_report_integer(const pktsync_report *report, const char *key)
{
    const json_t *value = value_of(report, key);
    if (json_is_boolean(value))
        return json_is_true(value);
    return json_is_integer(value) ? json_integer_value(value) : -1;
}

double pktsync_report_real(const pktsync_report *report, const char *key)
{
    const json_t *value = value_of(report, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

const char *pktsync_report_string(const pktsync_report *report, const char *key)
{
    return json_string_value(value_of(report, key));
}
