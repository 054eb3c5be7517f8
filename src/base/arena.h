/* Allocations that are freed together. A failed allocation returns NULL and sets `failed`, so one
 * check can follow several of them. Each block is its own malloc, so sanitizers see its bounds. */
#ifndef PS_ARENA_H
#define PS_ARENA_H

#include "base/context.h"

typedef struct {
    struct ps_block *blocks;
    bool failed;
} ps_arena;

/* Zeroed room for `count` items. */
void *ps_alloc(ps_arena *arena, size_t count, size_t size);

/* Likewise, starting on a cache line. Such memory cannot grow, or be released by itself. */
void *ps_alloc_aligned(ps_arena *arena, size_t count, size_t size);
#define PS_NEW(arena, pointer, count) ((pointer) = ps_alloc(arena, count, sizeof *(pointer)))

char *ps_copy(ps_arena *arena, const char *text, size_t length);
char *ps_format(ps_arena *arena, const char *format, ...) PS_PRINTF(2, 3);

/* Frees one block early. NULL is ignored. */
void ps_release(ps_arena *arena, void *memory);
void ps_arena_free(ps_arena *arena);

static inline ps_status ps_arena_check(const ps_arena *arena, ps_context *context)
{
    return arena->failed ? ps_out_of_memory(context) : PS_OK;
}

/* A growing array. It starts as {0}, and always grows in the same arena. */
#define PS_VECTOR(type)                                                                            \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type takes none */                   \
        size_t count, capacity;                                                                    \
    }

/* Makes room for `more` items past the end; false when memory runs out. */
#define PS_RESERVE(arena, vector, more)                                                            \
    ((vector).capacity - (vector).count >= (more) ||                                               \
     ps_grow(arena, &(vector).items, &(vector).capacity, (vector).count + (more),                  \
             sizeof(__typeof__(*(vector).items))))

#define PS_PUSH(arena, vector, ...)                                                                \
    (PS_RESERVE(arena, vector, 1) && ((vector).items[(vector).count++] = (__VA_ARGS__), true))

bool ps_grow(ps_arena *arena, void *items, size_t *capacity, size_t needed, size_t size);

typedef PS_VECTOR(const char *) ps_texts;
typedef PS_VECTOR(int64_t) ps_values;

/* Text that grows, and always ends in a NUL once anything was added. */
typedef PS_VECTOR(char) ps_buffer;
bool ps_buffer_add(ps_arena *arena, ps_buffer *buffer, const char *text, size_t length);

#endif
