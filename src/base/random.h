/* Seeded random numbers that are the same on every machine: Steele, Lea and Flood's SplitMix64. */
#ifndef PS_RANDOM_H
#define PS_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state; /* the seed, at first */
} ps_random;

/* Scatters the bits of a number; also serves as a hash. */
static inline uint64_t ps_mix(uint64_t bits)
{
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

static inline uint64_t ps_random_bits(ps_random *random)
{
    random->state += UINT64_C(0x9e3779b97f4a7c15);
    return ps_mix(random->state);
}

/* From 0 to limit - 1, with a bias below 2^-32. */
static inline uint32_t ps_random_below(ps_random *random, uint32_t limit)
{
    return limit > 1 ? (uint32_t)(ps_random_bits(random) % limit) : 0;
}

/* In [0, 1). */
static inline double ps_random_real(ps_random *random)
{
    return (double)(ps_random_bits(random) >> 11) * 0x1p-53;
}

static inline void ps_shuffle(ps_random *random, uint32_t *items, uint32_t count)
{
    for (; count > 1; count--) {
        uint32_t other = ps_random_below(random, count), kept = items[other];
        items[other] = items[count - 1];
        items[count - 1] = kept;
    }
}

#endif
