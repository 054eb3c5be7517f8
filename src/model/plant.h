/* A shop as a file or a generator gives it, before it is copied and measured. A type's `jobs` are
 * those that are there at the start, and may be none if it has a rate. */
#ifndef PS_PLANT_H
#define PS_PLANT_H

#include "model/distribution.h"

enum { PS_MAX_STEPS = 10000000 };

typedef struct {
    uint32_t type, machine;
    ps_time time;
} ps_plant_step;

/* Makes the types from their steps, which come in order within each. Every type needs one. Each
 * type gets one job, and types and machines get their numbers for names. */
ps_status ps_plant_build(ps_shop *plant, const ps_plant_step *steps, size_t count, size_t types,
                         uint32_t machines, ps_arena *arena, ps_context *context);

/* The steps of the jobs that are there at the start; or PS_OVERFLOW. */
int64_t ps_plant_operations(const ps_shop *plant);

/* The shop to schedule: with every count multiplied, the arrivals, each job's times, and its
 * bounds. */
ps_status ps_plant_instantiate(const ps_shop *plant, int64_t copies, const ps_distribution *times,
                               uint64_t seed, ps_shop *shop, ps_arena *arena, ps_context *context);

#endif
