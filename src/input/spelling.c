#include "input/spelling.h"

#include "base/map.h"
#include "base/words.h"

#include <string.h>
#include <utf8proc.h>

/* Folding case at most triples a character's bytes. */
enum { FOLDED_SIZE = 3 * PS_NAME_SIZE };

/* The name without its case, by Unicode's rules; NULL if it is too long. */
static const char *fold(const char *name, utf8proc_int32_t points[FOLDED_SIZE])
{
    utf8proc_ssize_t count = utf8proc_decompose((const utf8proc_uint8_t *)name, 0, points,
                                                FOLDED_SIZE, UTF8PROC_NULLTERM | UTF8PROC_CASEFOLD);
    if (count < 0 || count >= FOLDED_SIZE || utf8proc_reencode(points, count, 0) < 0)
        return NULL;
    return (const char *)points;
}

static ps_status find_twins(const ps_name_list *list, ps_arena *arena, ps_context *context)
{
    ps_dictionary seen = {0};
    utf8proc_int32_t points[FOLDED_SIZE];
    for (size_t i = 0; i < list->count; i++) {
        const char *name = list->name_at(list->items, i);
        const char *folded = name[strspn(name, "0123456789")] ? fold(name, points) : NULL;
        if (!folded)
            continue;
        uint32_t twin = ps_dictionary_find(&seen, folded);
        if (twin != PS_NONE) {
            ps_warn(context,
                    "%s: \"%.200s\" and \"%.200s\" differ only in case, but are two %s; if they "
                    "are one, spell it one way",
                    list->file, list->name_at(list->items, twin), name, list->plural);
            return PS_OK;
        }
        const char *kept =
            strcmp(folded, name) == 0 ? name : ps_copy(arena, folded, strlen(folded));
        if (!kept || !ps_dictionary_put(arena, &seen, kept, (uint32_t)i))
            return ps_out_of_memory(context);
    }
    return PS_OK;
}

ps_status ps_warn_of_case(const ps_name_list *list, ps_context *context)
{
    ps_arena arena = {0};
    ps_status status = find_twins(list, &arena, context);
    ps_arena_free(&arena);
    return status;
}
