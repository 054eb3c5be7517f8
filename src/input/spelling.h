/* Names that differ only in case are different names, but are seldom meant to be. */
#ifndef PS_SPELLING_H
#define PS_SPELLING_H

#include "base/context.h"

/* The distinct names of one kind of thing in a file. */
typedef struct {
    const char *file, *plural; /* for the warning, as in "nodes" */
    const char *(*name_at)(const void *items, size_t index);
    const void *items;
    size_t count;
} ps_name_list;

/* Warns of the first two names that differ only in case. Takes time linear in their length. */
ps_status ps_warn_of_case(const ps_name_list *list, ps_context *context);

#endif
