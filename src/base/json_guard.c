#include "base/json_guard.h"

#include "base/parser_guard.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>

/* jansson's allocator takes no argument, so this much has to be global. errno would not do for the
 * flag, since jansson clears it at each number. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static _Atomic(json_malloc_t) usual_allocator;
static _Thread_local bool lacked_memory;

/* Other threads that use jansson during a parse get here too, and notice no difference. */
static void *allocate(size_t size)
{
    void *memory = atomic_load(&usual_allocator)(size);
    lacked_memory |= !memory;
    return memory;
}

json_t *ps_json_parse(const char *text, size_t length, size_t flags, json_error_t *error)
{
    json_malloc_t allocator;
    json_free_t deallocator;
    pthread_mutex_lock(&lock);
    json_get_alloc_funcs(&allocator, &deallocator);
    atomic_store(&usual_allocator, allocator);
    json_set_alloc_funcs(allocate, deallocator);
    lacked_memory = false;
    ps_enter_parser();
    json_t *value = json_loadb(text, length, flags, error);
    ps_leave_parser();
    json_set_alloc_funcs(allocator, deallocator);
    pthread_mutex_unlock(&lock);
    if (lacked_memory) {
        json_decref(value);
        value = NULL;
    }
    errno = lacked_memory ? ENOMEM : 0;
    return value;
}
