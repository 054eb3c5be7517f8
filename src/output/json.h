/* Reports as JSON values, from which a sweep's rows and the pictures are made too. */
#ifndef PS_JSON_H
#define PS_JSON_H

#include "output/output.h"

#include <jansson.h>

#define PS_JSON_DIGITS JSON_REAL_PRECISION(15)

/* Each returns a new object, or NULL if memory runs out. */
json_t *ps_report(const ps_result *result);

/* The report between a sweep's own columns. With an `error`, it holds only what was asked for. */
json_t *ps_report_row(size_t point, const char *sweep, const ps_result *result, const char *error);

/* Takes over the object, which may be NULL for want of memory. */
ps_status ps_write_json(FILE *stream, json_t *object, ps_context *context);

#endif
