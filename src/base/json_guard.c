#include "base/json_guard.h"

#include "base/parser_guard.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>

/* jansson's allocator takes no argument, so this has to be global. errno would not do: jansson
 * clears it at each number. */
static _Thread_local bool lacked_memory;

static void *allocate(size_t size)
{
    void *memory = malloc(size);
    lacked_memory |= !memory;
    return memory;
}

static void install_allocator(void)
{
    json_set_alloc_funcs(allocate, free);
}

json_t *ps_json_parse(const char *text, size_t length, size_t flags, json_error_t *error)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, install_allocator);
    lacked_memory = false;
    ps_enter_parser();
    json_t *value = json_loadb(text, length, flags, error);
    ps_leave_parser();
    if (lacked_memory) {
        json_decref(value);
        value = NULL;
    }
    errno = lacked_memory ? ENOMEM : 0;
    return value;
}
