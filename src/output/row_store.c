/* A packed row is its values in the order of the columns. Each is a byte for its type, and then the
 * bytes of its number, or its text with the closing NUL. */
#include "output/row_store.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

ps_status ps_row_store_init(ps_row_store *store, json_t *model, size_t count, ps_context *context)
{
    *store = (ps_row_store){model, calloc(count + 1, sizeof *store->packed), count};
    return store->packed ? PS_OK : ps_out_of_memory(context);
}

void ps_row_store_free(ps_row_store *store)
{
    for (size_t point = 0; store->packed && point < store->count; point++)
        free(store->packed[point]);
    free(store->packed);
    *store = (ps_row_store){0};
}

void ps_drop_row(ps_row_store *store, size_t point)
{
    free(store->packed[point]);
    store->packed[point] = NULL;
}

/* Returns the size of the packed value, and writes it unless `place` is NULL. */
static size_t pack_value(const json_t *value, unsigned char *place)
{
    bool is_plain = value && !json_is_object(value) && !json_is_array(value);
    json_type type = is_plain ? json_typeof(value) : JSON_NULL;
    json_int_t integer = json_integer_value(value);
    double real = json_real_value(value);
    const void *bytes = &integer;
    size_t size = type == JSON_INTEGER ? sizeof integer : 0;
    if (type == JSON_REAL) {
        bytes = &real;
        size = sizeof real;
    } else if (type == JSON_STRING) {
        bytes = json_string_value(value);
        size = strlen(bytes) + 1;
    }
    if (place) {
        *place = (unsigned char)type;
        memcpy(place + 1, bytes, size);
    }
    return 1 + size;
}

/* Likewise for a row. */
static size_t pack_row(json_t *model, const json_t *row, unsigned char *place)
{
    size_t size = 0;
    for (void *at = json_object_iter(model); at; at = json_object_iter_next(model, at))
        size +=
            pack_value(json_object_get(row, json_object_iter_key(at)), place ? place + size : NULL);
    return size;
}

ps_status ps_store_row(ps_row_store *store, size_t point, const json_t *row, ps_context *context)
{
    size_t size = pack_row(store->model, row, NULL);
    assert(size > 0 && !ps_has_row(store, point));
    store->packed[point] = malloc(size);
    if (!store->packed[point])
        return ps_out_of_memory(context);
    pack_row(store->model, row, store->packed[point]);
    return PS_OK;
}

/* Moves the cursor past the value. */
static ps_stored_value take_value(const unsigned char **cursor)
{
    ps_stored_value value = {.type = (json_type)(*cursor)[0]};
    ++*cursor;
    if (value.type == JSON_INTEGER) {
        memcpy(&value.integer, *cursor, sizeof value.integer);
        *cursor += sizeof value.integer;
    } else if (value.type == JSON_REAL) {
        memcpy(&value.real, *cursor, sizeof value.real);
        *cursor += sizeof value.real;
    } else if (value.type == JSON_STRING) {
        value.text = (const char *)*cursor;
        *cursor += strlen(value.text) + 1;
    }
    return value;
}

size_t ps_column_of(const ps_row_store *store, const char *key)
{
    size_t column = 0;
    for (void *at = json_object_iter(store->model);
         at && strcmp(json_object_iter_key(at), key) != 0;
         at = json_object_iter_next(store->model, at))
        column++;
    return column;
}

ps_stored_value ps_value_at(const ps_row_store *store, size_t point, size_t column)
{
    const unsigned char *cursor = store->packed[point];
    if (!cursor || column >= json_object_size(store->model))
        return (ps_stored_value){.type = JSON_NULL};
    for (; column > 0; column--)
        take_value(&cursor);
    return take_value(&cursor);
}

static double number_of(ps_stored_value value)
{
    return value.type == JSON_INTEGER ? (double)value.integer : value.real;
}

/* A stored CSV gives a real number such as 1.0 back as an integer. */
static bool differ(ps_stored_value a, ps_stored_value b)
{
    if (a.type == JSON_INTEGER && b.type == JSON_INTEGER)
        return a.integer != b.integer;
    if (ps_is_stored_number(a) && ps_is_stored_number(b))
        return number_of(a) != number_of(b);
    return a.type != b.type || (a.type == JSON_STRING && strcmp(a.text, b.text) != 0);
}

bool ps_column_varies(const ps_row_store *store, const char *key)
{
    size_t column = ps_column_of(store, key), error = ps_column_of(store, "error");
    ps_stored_value first = {.type = JSON_NULL};
    for (size_t point = 0, seen = 0; point < store->count; point++) {
        if (!ps_has_row(store, point) || ps_value_at(store, point, error).type != JSON_NULL)
            continue;
        ps_stored_value value = ps_value_at(store, point, column);
        if (seen++ == 0)
            first = value;
        else if (differ(first, value))
            return true;
    }
    return false;
}

json_t *ps_unpack_value(ps_stored_value value)
{
    switch (value.type) {
    case JSON_INTEGER:
        return json_integer(value.integer);
    case JSON_REAL:
        return json_real(value.real);
    case JSON_STRING:
        return json_string_nocheck(value.text);
    default:
        return value.type == JSON_NULL ? json_null() : json_boolean(value.type == JSON_TRUE);
    }
}

json_t *ps_unpack_row(const ps_row_store *store, size_t point)
{
    const unsigned char *cursor = store->packed[point];
    json_t *row = json_object();
    for (void *at = json_object_iter(store->model); at;
         at = json_object_iter_next(store->model, at)) {
        json_t *value = ps_unpack_value(take_value(&cursor));
        if (json_object_set_new_nocheck(row, json_object_iter_key(at), value) != 0) {
            json_decref(row);
            return NULL;
        }
    }
    return row;
}
