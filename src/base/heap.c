#include "base/heap.h"

enum { INSERTION_COUNT = 24, MOST_DEPTH = 96 };

static void insertion_sort(ps_entry *entries, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        ps_entry entry = entries[i];
        size_t hole = i;
        for (; hole > 0 && ps_precedes(entry, entries[hole - 1], NULL); hole--)
            entries[hole] = entries[hole - 1];
        entries[hole] = entry;
    }
}

static void swap(ps_entry *a, ps_entry *b)
{
    ps_entry kept = *a;
    *a = *b;
    *b = kept;
}

static void heap_sort(ps_entry *entries, size_t count)
{
    for (size_t i = 1; i < count; i++)
        ps_heap_push(entries, i, entries[i], NULL);
    for (size_t left = count; left > 1; left--)
        entries[left - 1] = ps_heap_pop(entries, left, NULL);
    for (size_t i = 0; i < count / 2; i++)
        swap(&entries[i], &entries[count - 1 - i]);
}

/* Puts the median of three entries in its final place, which it returns, with the lesser entries
 * before it. The loop has no branch, since none could be predicted. */
static size_t partition(ps_entry *entries, size_t count)
{
    ps_entry three[] = {entries[count / 4], entries[count / 2], entries[count - count / 4]};
    bool rises[] = {ps_precedes(three[0], three[1], NULL), ps_precedes(three[1], three[2], NULL),
                    ps_precedes(three[0], three[2], NULL)};
    size_t median = rises[0] == rises[1]   ? count / 2
                    : rises[0] == rises[2] ? count - count / 4
                                           : count / 4;
    swap(&entries[median], &entries[count - 1]);
    ps_entry pivot = entries[count - 1];
    size_t lesser = 0;
    for (size_t i = 0; i < count - 1; i++) {
        ps_entry entry = entries[i];
        entries[i] = entries[lesser];
        entries[lesser] = entry;
        lesser += ps_precedes(entry, pivot, NULL);
    }
    swap(&entries[lesser], &entries[count - 1]);
    return lesser;
}

/* Quicksort, with heapsort where that goes too deep (Musser, 1997). It is about three times faster
 * than qsort, which calls a function for every comparison. */
void ps_sort_entries(ps_entry *entries, size_t count)
{
    struct part {
        size_t first, count;
        int depth;
    } parts[MOST_DEPTH + 1] = {{0, count, 0}};
    for (size_t pending = count > 0; pending > 0;) {
        struct part own = parts[--pending];
        if (own.count <= INSERTION_COUNT || own.depth == MOST_DEPTH) {
            (own.count <= INSERTION_COUNT ? insertion_sort : heap_sort)(entries + own.first,
                                                                        own.count);
            continue;
        }
        size_t middle = partition(entries + own.first, own.count);
        parts[pending++] = (struct part){own.first, middle, own.depth + 1};
        parts[pending++] =
            (struct part){own.first + middle + 1, own.count - middle - 1, own.depth + 1};
    }
}
