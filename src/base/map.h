/* Hash tables, by open addressing. Each starts as {0}, and always grows in the same arena. */
#ifndef PS_MAP_H
#define PS_MAP_H

#include "base/arena.h"

/* From numbers, other than UINT64_MAX, to numbers. */
typedef struct {
    struct ps_map_slot *slots;
    size_t count, capacity;
} ps_map;

/* Both return the place of the value, which is good until the map next changes. `find` returns
 * NULL for an absent key. `put` adds it with the value 0, and returns NULL when memory runs out. */
uint64_t *ps_map_find(const ps_map *map, uint64_t key);
uint64_t *ps_map_put(ps_arena *arena, ps_map *map, uint64_t key);
void ps_map_remove(ps_map *map, uint64_t key);

uint64_t ps_hash_text(const char *text, size_t length);

/* From strings, which the caller keeps alive, to numbers. */
typedef struct {
    ps_map by_hash; /* a hash that is taken by another string moves on to the next */
    PS_VECTOR(struct ps_word) words;
} ps_dictionary;

#define PS_NONE UINT32_MAX

/* The word's value, or PS_NONE. */
uint32_t ps_dictionary_find(const ps_dictionary *dictionary, const char *word);

/* Adds or replaces; false when memory runs out. */
bool ps_dictionary_put(ps_arena *arena, ps_dictionary *dictionary, const char *word,
                       uint32_t value);

#endif
