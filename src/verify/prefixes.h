/* The fixed paths of each pair form a tree of prefixes, whose root stands for the pair. The
 * prefixes of all trees are numbered from 0, so that a caller can keep an array of counts. */
#ifndef PS_PREFIXES_H
#define PS_PREFIXES_H

#include "model/traffic.h"

/* It starts as {0}, and always grows in the same arena. */
typedef struct {
    ps_map roots, children; /* by source and destination; by prefix and link */
    uint32_t count;
} ps_prefixes;

/* The prefixes at which a demand's path starts and ends. They are one if it has no path. */
typedef struct {
    uint32_t root, end;
} ps_branch;

/* False when memory runs out. */
bool ps_add_branch(ps_prefixes *prefixes, const ps_demand *demand, ps_branch *branch,
                   ps_arena *arena);

/* Each is PS_NONE where the trees have no such prefix. */
uint32_t ps_root_prefix(const ps_prefixes *prefixes, uint32_t source, uint32_t destination);
uint32_t ps_next_prefix(const ps_prefixes *prefixes, uint32_t prefix, uint32_t link);

#endif
