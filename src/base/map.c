#include "base/map.h"

#include "base/random.h"

#include <string.h>

struct ps_map_slot {
    uint64_t tag; /* the key plus 1; 0 marks a free slot */
    uint64_t value;
};

struct ps_word {
    const char *text;
    uint32_t value;
};

/* The slot that holds the tag, or the free one where it belongs. */
static struct ps_map_slot *probe(const ps_map *map, uint64_t tag)
{
    size_t mask = map->capacity - 1, i = ps_mix(tag) & mask;
    while (map->slots[i].tag != 0 && map->slots[i].tag != tag)
        i = (i + 1) & mask;
    return &map->slots[i];
}

static bool double_capacity(ps_arena *arena, ps_map *map)
{
    ps_map grown = {.count = map->count, .capacity = map->capacity ? 2 * map->capacity : 16};
    if (!PS_NEW(arena, grown.slots, grown.capacity))
        return false;
    for (size_t i = 0; i < map->capacity; i++)
        if (map->slots[i].tag != 0)
            *probe(&grown, map->slots[i].tag) = map->slots[i];
    ps_release(arena, map->slots);
    *map = grown;
    return true;
}

uint64_t *ps_map_find(const ps_map *map, uint64_t key)
{
    struct ps_map_slot *slot = map->count > 0 ? probe(map, key + 1) : NULL;
    return slot && slot->tag != 0 ? &slot->value : NULL;
}

uint64_t *ps_map_put(ps_arena *arena, ps_map *map, uint64_t key)
{
    if (3 * map->count >= 2 * map->capacity && !double_capacity(arena, map))
        return NULL;
    struct ps_map_slot *slot = probe(map, key + 1);
    if (slot->tag == 0) {
        *slot = (struct ps_map_slot){.tag = key + 1};
        map->count++;
    }
    return &slot->value;
}

void ps_map_remove(ps_map *map, uint64_t key)
{
    if (!ps_map_find(map, key))
        return;
    struct ps_map_slot *slot = probe(map, key + 1);
    slot->tag = 0;
    map->count--;

    /* The entries after the gap may have probed past it: place them again. */
    size_t mask = map->capacity - 1;
    for (size_t i = ((size_t)(slot - map->slots) + 1) & mask; map->slots[i].tag != 0;
         i = (i + 1) & mask) {
        struct ps_map_slot moved = map->slots[i];
        map->slots[i].tag = 0;
        *probe(map, moved.tag) = moved;
    }
}

uint64_t ps_hash_text(const char *text, size_t length)
{
    uint64_t bits = UINT64_C(0xcbf29ce484222325); /* FNV-1a */
    for (size_t i = 0; i < length; i++)
        bits = (bits ^ (unsigned char)text[i]) * UINT64_C(0x100000001b3);
    return bits;
}

/* The word's entry, or NULL; `hash` is where it is or belongs. */
static struct ps_word *look_up(const ps_dictionary *dictionary, const char *word, uint64_t *hash)
{
    const uint64_t *index;
    for (*hash = ps_hash_text(word, strlen(word)) >> 1;
         (index = ps_map_find(&dictionary->by_hash, *hash)); ++*hash)
        if (strcmp(dictionary->words.items[*index].text, word) == 0)
            return &dictionary->words.items[*index];
    return NULL;
}

uint32_t ps_dictionary_find(const ps_dictionary *dictionary, const char *word)
{
    uint64_t hash;
    const struct ps_word *entry = look_up(dictionary, word, &hash);
    return entry ? entry->value : PS_NONE;
}

bool ps_dictionary_put(ps_arena *arena, ps_dictionary *dictionary, const char *word, uint32_t value)
{
    uint64_t hash;
    struct ps_word *entry = look_up(dictionary, word, &hash);
    if (entry) {
        entry->value = value;
        return true;
    }
    if (!PS_PUSH(arena, dictionary->words, (struct ps_word){word, value}))
        return false;
    uint64_t *index = ps_map_put(arena, &dictionary->by_hash, hash);
    if (index)
        *index = dictionary->words.count - 1;
    return index != NULL;
}
