#include "base/arena.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

struct ps_block {
    alignas(max_align_t) struct ps_block *previous;
    struct ps_block *next;
};

static bool block_size(size_t count, size_t size, size_t *bytes)
{
    return !__builtin_mul_overflow(count, size, bytes) &&
           !__builtin_add_overflow(*bytes, sizeof(struct ps_block), bytes);
}

static void *attach(ps_arena *arena, struct ps_block *block)
{
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    *block = (struct ps_block){.next = arena->blocks};
    if (arena->blocks)
        arena->blocks->previous = block;
    arena->blocks = block;
    return block + 1;
}

static struct ps_block *detach(ps_arena *arena, void *memory)
{
    if (!memory)
        return NULL;
    struct ps_block *block = (struct ps_block *)memory - 1;
    *(block->previous ? &block->previous->next : &arena->blocks) = block->next;
    if (block->next)
        block->next->previous = block->previous;
    return block;
}

/* A very large array that is read at random waits mostly for the translation of its addresses. Huge
 * pages, where the system has them, spare most of that. */
static void *prefer_huge_pages(char *block, size_t bytes)
{
#if HAVE_DECL_MADV_HUGEPAGE
    enum { HUGE_PAGE = 2 << 20, VERY_LARGE = 16 * HUGE_PAGE };
    size_t unaligned = HUGE_PAGE - (uintptr_t)block % HUGE_PAGE;
    if (block && bytes >= VERY_LARGE)
        (void)madvise(block + unaligned, (bytes - unaligned) / HUGE_PAGE * HUGE_PAGE,
                      MADV_HUGEPAGE);
#endif
    (void)bytes;
    return block;
}

void *ps_alloc(ps_arena *arena, size_t count, size_t size)
{
    size_t bytes;
    return attach(
        arena, block_size(count, size, &bytes) ? prefer_huge_pages(calloc(1, bytes), bytes) : NULL);
}

void *ps_alloc_aligned(ps_arena *arena, size_t count, size_t size)
{
    enum { CACHE_LINE = 64 };
    char *memory = ps_alloc(arena, count + CACHE_LINE / size + 1, size);
    return memory ? memory + (CACHE_LINE - (uintptr_t)memory % CACHE_LINE) % CACHE_LINE : NULL;
}

bool ps_grow(ps_arena *arena, void *items, size_t *capacity, size_t needed, size_t size)
{
    size_t wanted = *capacity + *capacity / 2 + 4, bytes;
    if (wanted < needed)
        wanted = needed;

    void *memory; /* `items` points to a pointer of any type, which only memcpy may alias */
    memcpy(&memory, items, sizeof memory);
    struct ps_block *old = detach(arena, memory);
    struct ps_block *grown = block_size(wanted, size, &bytes) ? realloc(old, bytes) : NULL;
    if (!grown && old)
        attach(arena, old);
    memory = attach(arena, grown);
    if (!memory)
        return false;
    memcpy(items, &memory, sizeof memory);
    *capacity = wanted;
    return true;
}

char *ps_copy(ps_arena *arena, const char *text, size_t length)
{
    char *copy = ps_alloc(arena, length + 1, 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

char *ps_format(ps_arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);

    char *text = length < 0 ? attach(arena, NULL) : ps_alloc(arena, (size_t)length + 1, 1);
    if (text) {
        va_start(arguments, format);
        (void)vsnprintf(text, (size_t)length + 1, format, arguments);
        va_end(arguments);
    }
    return text;
}

bool ps_buffer_add(ps_arena *arena, ps_buffer *buffer, const char *text, size_t length)
{
    if (!PS_RESERVE(arena, *buffer, length + 1))
        return false;
    memcpy(buffer->items + buffer->count, text, length);
    buffer->count += length;
    buffer->items[buffer->count] = '\0';
    return true;
}

void ps_release(ps_arena *arena, void *memory)
{
    free(detach(arena, memory));
}

void ps_arena_free(ps_arena *arena)
{
    for (struct ps_block *block = arena->blocks, *next; block; block = next) {
        next = block->next;
        free(block);
    }
    *arena = (ps_arena){0};
}
