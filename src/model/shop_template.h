/* A shop as a file or a generator gives it, before it is copied and measured. A type's `jobs` are
 * those that are there at the start, and may be none if it has a rate. */
#ifndef PS_SHOP_TEMPLATE_H
#define PS_SHOP_TEMPLATE_H

#include "model/distribution.h"

/* Of a shop's members it has only the machines, the types and their names. */
typedef ps_shop ps_shop_template;

enum { PS_MAX_STEPS = 10000000 };

typedef struct {
    uint32_t type, machine;
    ps_time time;
} ps_template_step;

/* Makes the types from their steps, which come in order within each. Every type needs one. Each
 * type gets one job, and types and machines get their numbers for names. */
ps_status ps_template_build(ps_shop_template *shop_template, const ps_template_step *steps,
                            size_t count, size_t types, uint32_t machines, ps_arena *arena,
                            ps_context *context);

/* The steps of the jobs that are there at the start; or PS_OVERFLOW. */
int64_t ps_template_operations(const ps_shop_template *shop_template);

/* The shop to schedule: with every count multiplied, the arrivals, each job's times, and its
 * bounds. */
ps_status ps_template_instantiate(const ps_shop_template *shop_template, int64_t copies,
                                  const ps_distribution *times, uint64_t seed, ps_shop *shop,
                                  ps_arena *arena, ps_context *context);

#endif
