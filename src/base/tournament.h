/* A tournament tree: a priority queue over a fixed set of players, numbered from 0. Every node
 * holds the lesser key of its two children, so the root holds the least of all. The caller puts a
 * player's number in the low bits of its key, which names the winner and settles ties.
 *
 * Changing a key replays the matches on the way to the root. Unlike in a heap, that way is known in
 * advance and needs no branch, so the processor can overlap many replays. */
#ifndef PS_TOURNAMENT_H
#define PS_TOURNAMENT_H

#include "base/arith.h"

#include <stddef.h>

/* The key of a player that takes no part. */
#define PS_ABSENT INT64_MAX

/* Node 1 is the root, node i has the children 2 i and 2 i + 1, and player p is node players + p. */
typedef struct {
    int64_t *nodes;
    uint32_t players;
} ps_tournament;

/* `room` has two keys for each of the players, of whom there is at least one. All start absent. */
static inline ps_tournament ps_tournament_in(int64_t *room, uint32_t players)
{
    for (size_t node = 0; node < 2 * (size_t)players; node++)
        room[node] = PS_ABSENT;
    return (ps_tournament){room, players};
}

static inline int64_t ps_least_key(ps_tournament t)
{
    return t.nodes[1];
}

/* The players' keys. After setting them directly, call ps_play_all. */
static inline int64_t *ps_leaves(ps_tournament t)
{
    return t.nodes + t.players;
}

static inline void ps_play_all(ps_tournament t)
{
    for (size_t node = t.players - 1; node > 0; node--)
        t.nodes[node] = ps_min(t.nodes[2 * node], t.nodes[2 * node + 1]);
}

/* `match` returns the winner of two keys. */
static inline void ps_set_key_with(ps_tournament t, uint32_t player, int64_t key,
                                   int64_t (*match)(const void *state, int64_t a, int64_t b),
                                   const void *state)
{
    for (size_t node = (size_t)t.players + player; node > 1; node /= 2) {
        t.nodes[node] = key;
        key = match(state, key, t.nodes[node ^ 1]);
    }
    t.nodes[1] = key;
}

static inline int64_t ps_lesser_key(const void *state, int64_t a, int64_t b)
{
    (void)state;
    return ps_min(a, b);
}

static inline void ps_set_key(ps_tournament t, uint32_t player, int64_t key)
{
    ps_set_key_with(t, player, key, ps_lesser_key, NULL);
}

/* The low bits that the numbers of so many players take. */
static inline int ps_player_bits(uint32_t players)
{
    return players > 1 ? 32 - __builtin_clz(players - 1) : 0;
}

/* The greatest magnitude of a number that fits above those bits. */
static inline int64_t ps_key_range(uint32_t players)
{
    return (INT64_C(1) << 62) >> ps_player_bits(players);
}

#endif
