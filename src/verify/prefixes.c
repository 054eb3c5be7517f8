#include "verify/prefixes.h"

static uint64_t key_of(uint32_t high, uint32_t low)
{
    return (uint64_t)high << 32 | low;
}

/* The maps hold a prefix's number plus 1. */
static bool add(ps_prefixes *prefixes, ps_map *map, uint64_t key, uint32_t *prefix, ps_arena *arena)
{
    uint64_t *value = ps_map_put(arena, map, key);
    if (!value)
        return false;
    if (*value == 0)
        *value = ++prefixes->count;
    *prefix = (uint32_t)*value - 1;
    return true;
}

static uint32_t find(const ps_map *map, uint64_t key)
{
    const uint64_t *value = ps_map_find(map, key);
    return value ? (uint32_t)*value - 1 : PS_NONE;
}

bool ps_add_branch(ps_prefixes *prefixes, const ps_demand *demand, ps_branch *branch,
                   ps_arena *arena)
{
    if (!add(prefixes, &prefixes->roots, key_of(demand->source, demand->destination), &branch->root,
             arena))
        return false;
    branch->end = branch->root;
    for (uint32_t k = 0; k < demand->hops; k++)
        if (!add(prefixes, &prefixes->children, key_of(branch->end, demand->links[k]), &branch->end,
                 arena))
            return false;
    return true;
}

uint32_t ps_root_prefix(const ps_prefixes *prefixes, uint32_t source, uint32_t destination)
{
    return find(&prefixes->roots, key_of(source, destination));
}

uint32_t ps_next_prefix(const ps_prefixes *prefixes, uint32_t prefix, uint32_t link)
{
    return prefix == PS_NONE ? PS_NONE : find(&prefixes->children, key_of(prefix, link));
}
