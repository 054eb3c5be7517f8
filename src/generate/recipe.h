/* A generator's arguments, and the networks that igraph does not have. */
#ifndef PS_RECIPE_H
#define PS_RECIPE_H

#include "model/draft.h"

typedef struct {
    int64_t numbers[PS_MAX_DIMENSIONS]; /* each from 1 to 2^31 - 1, or 0 if it was left out */
    unsigned count;
    uint64_t seed;
    bool all_pairs; /* the traffic will have */
    ps_draft *draft;
} ps_recipe;

/* Call it before building. The nodes include the switches. */
ps_status ps_check_recipe(const ps_recipe *recipe, int64_t nodes, int64_t links, int64_t switches);

/* Of the patterns. */
bool ps_traffic_has_all_pairs(const char *text);
ps_status ps_check_pairs(int64_t hosts, int64_t per_host, ps_context *context);

ps_status ps_build_butterfly(const ps_recipe *recipe);
ps_status ps_build_fat_tree(const ps_recipe *recipe);
ps_status ps_build_dragonfly(const ps_recipe *recipe);

#endif
