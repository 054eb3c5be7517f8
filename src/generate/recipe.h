/* A generator's arguments, and the networks that igraph does not have. */
#ifndef PS_RECIPE_H
#define PS_RECIPE_H

#include "model/draft.h"

typedef struct {
    int64_t numbers[PS_MAX_DIMENSIONS]; /* each from 1 to 2^31 - 1, or 0 if it was left out */
    unsigned count;
    unsigned sides; /* how many of the numbers come before the first comma */
    uint64_t seed;
    const char *traffic; /* that it is for; or NULL */
    ps_draft *draft;
} ps_recipe;

/* Call it before building. The nodes include the switches. */
ps_status ps_check_recipe(const ps_recipe *recipe, int64_t nodes, int64_t links, int64_t switches);

/* Refuses a pattern that has too many pairs among so many hosts. Any other text passes. */
ps_status ps_check_pattern(const char *text, int64_t hosts, ps_context *context);

ps_status ps_build_butterfly(const ps_recipe *recipe);
ps_status ps_build_fat_tree(const ps_recipe *recipe);
ps_status ps_build_dragonfly(const ps_recipe *recipe);
ps_status ps_build_leaf_spine(const ps_recipe *recipe);
ps_status ps_build_hyperx(const ps_recipe *recipe);
ps_status ps_build_slim_fly(const ps_recipe *recipe);

#endif
