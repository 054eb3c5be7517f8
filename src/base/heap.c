#include "base/heap.h"

#include <stdlib.h>

static int compare_entries(const void *left, const void *right)
{
    return ps_precedes(*(const ps_entry *)right, *(const ps_entry *)left, NULL) -
           ps_precedes(*(const ps_entry *)left, *(const ps_entry *)right, NULL);
}

void ps_sort_entries(ps_entry *entries, size_t count)
{
    qsort(entries, count, sizeof *entries, compare_entries);
}
