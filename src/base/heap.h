/* A binary min-heap in an array that the caller sizes. */
#ifndef PS_HEAP_H
#define PS_HEAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    int64_t key;
    uint32_t item;
} ps_entry;

/* Settles equal keys: negative if item `a` goes first, positive if `b` does. Without it, or where
 * it returns 0, the lower item goes first. */
typedef struct {
    int (*compare)(const void *state, uint32_t a, uint32_t b);
    const void *state;
} ps_tiebreak;

static inline bool ps_precedes(ps_entry a, ps_entry b, const ps_tiebreak *ties)
{
    bool is_tie = a.key == b.key;
    int order = ties && ties->compare && is_tie ? ties->compare(ties->state, a.item, b.item) : 0;
    return order != 0 ? order < 0 : (a.key < b.key) | (is_tie & (a.item < b.item));
}

/* By key, and then by item. */
void ps_sort_entries(ps_entry *entries, size_t count);

/* Adds an entry to a heap of `count`. */
static inline void ps_heap_push(ps_entry *heap, size_t count, ps_entry entry,
                                const ps_tiebreak *ties)
{
    size_t hole = count;
    for (; hole > 0 && ps_precedes(entry, heap[(hole - 1) / 2], ties); hole = (hole - 1) / 2)
        heap[hole] = heap[(hole - 1) / 2];
    heap[hole] = entry;
}

/* Puts an entry in the place of the first. It mostly belongs near the bottom, so the hole sinks
 * all the way, at one comparison a level, and the entry rises from there. */
static inline void ps_heap_replace(ps_entry *heap, size_t count, ps_entry entry,
                                   const ps_tiebreak *ties)
{
    size_t hole = 0;
    for (size_t child = 1; child < count; hole = child, child = 2 * hole + 1) {
        if (child + 1 < count)
            child += ps_precedes(heap[child + 1], heap[child], ties);
        heap[hole] = heap[child];
    }
    ps_heap_push(heap, hole, entry, ties);
}

/* Takes the first entry from a heap of `count`. */
static inline ps_entry ps_heap_pop(ps_entry *heap, size_t count, const ps_tiebreak *ties)
{
    ps_entry first = heap[0];
    ps_heap_replace(heap, count - 1, heap[count - 1], ties);
    return first;
}

#endif
