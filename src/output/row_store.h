/* A sweep's rows, packed. As a JSON object a row takes about 10 KB, and here about 400 bytes. */
#ifndef PS_ROW_STORE_H
#define PS_ROW_STORE_H

#include "base/context.h"

#include <jansson.h>

typedef struct {
    json_t *model;          /* borrowed: a row whose keys are the columns, in order */
    unsigned char **packed; /* by point; NULL where there is no row */
    size_t count;           /* of points */
} ps_row_store;

/* The store starts empty. Free it whether or not this succeeds. */
ps_status ps_row_store_init(ps_row_store *store, json_t *model, size_t count, ps_context *context);
void ps_row_store_free(ps_row_store *store);

static inline bool ps_has_row(const ps_row_store *store, size_t point)
{
    return store->packed[point] != NULL;
}

/* Copies the row. A value that is missing, or is a list or an object, becomes null. */
ps_status ps_store_row(ps_row_store *store, size_t point, const json_t *row, ps_context *context);
void ps_drop_row(ps_row_store *store, size_t point);

/* One value of a stored row. */
typedef struct {
    json_type type;
    union {
        json_int_t integer;
        double real;
        const char *text; /* it lasts as long as its row */
    };
} ps_stored_value;

static inline bool ps_is_stored_number(ps_stored_value value)
{
    return value.type == JSON_INTEGER || value.type == JSON_REAL;
}

/* The place of a key among the columns; past the last if there is no such key. */
size_t ps_column_of(const ps_row_store *store, const char *key);

/* Null where there is no such row or column. */
ps_stored_value ps_value_at(const ps_row_store *store, size_t point, size_t column);

/* Whether the rows without an error have several values under the key. */
bool ps_column_varies(const ps_row_store *store, const char *key);

/* A new reference, or NULL when memory runs out. The point must have a row. */
json_t *ps_unpack_row(const ps_row_store *store, size_t point);
json_t *ps_unpack_value(ps_stored_value value);

#endif
