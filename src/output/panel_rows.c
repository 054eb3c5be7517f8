#include "output/panel_rows.h"

#include "base/words.h"

#include <string.h>

static bool is(const char *key, const char *name)
{
    return key && strcmp(key, name) == 0;
}

/* The keys that ps_gather reads. An option with one value makes no series, so it is left out. */
static bool is_read(const ps_panel *panel, const ps_row_store *store, const char *key)
{
    if (is(panel->x, key) || is(panel->y, key) || is(panel->along, key) ||
        ps_is_keyword(key, "error|deadlock|lostpackets"))
        return true;
    if (is(panel->y, PS_RATIO) && ps_is_keyword(key, "makespan|lowerbound"))
        return true;
    if (ps_is_keyword(panel->x, "load|buffer") &&
        ps_is_keyword(key, "saturationload|lowerbound|lowerboundseconds"))
        return true;
    return ps_is_option_key(key) && ps_column_varies(store, key);
}

static ps_status add_column(json_t **rows, const ps_row_store *store, const char *key,
                            ps_context *context)
{
    size_t column = ps_column_of(store, key);
    for (size_t point = 0; point < store->count; point++) {
        if (!ps_has_row(store, point))
            continue;
        rows[point] = rows[point] ? rows[point] : json_object();
        json_t *value = ps_unpack_value(ps_value_at(store, point, column));
        if (json_object_set_new_nocheck(rows[point], key, value) != 0)
            return ps_out_of_memory(context);
    }
    return ps_check_cancelled(context);
}

ps_status ps_gather_from_store(ps_panel *panel, const ps_sweep_picture *picture, ps_arena *arena,
                               ps_context *context)
{
    const ps_row_store *store = picture->store;
    json_t **rows = ps_alloc(arena, store->count, sizeof(json_t *));
    if (!rows)
        return ps_out_of_memory(context);
    ps_status status = PS_OK;
    for (void *at = json_object_iter(store->model); at && status == PS_OK;
         at = json_object_iter_next(store->model, at))
        if (is_read(panel, store, json_object_iter_key(at)))
            status = add_column(rows, store, json_object_iter_key(at), context);

    ps_sweep_picture with_rows = *picture;
    with_rows.rows = rows;
    with_rows.count = store->count;
    if (status == PS_OK)
        status = ps_gather(panel, &with_rows, arena, context);
    for (size_t point = 0; point < store->count; point++)
        json_decref(rows[point]);
    ps_release(arena, rows);
    return status;
}
