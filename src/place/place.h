/* Placing jobs, with a lower bound on the objective. */
#ifndef PS_PLACE_H
#define PS_PLACE_H

#include "base/words.h"
#include "model/placement.h"

typedef struct ps_method ps_method; /* a row of ps_methods */
extern const ps_menu ps_methods;
extern const ps_menu ps_objectives; /* its rows are choices, in the order of ps_objective */

typedef struct {
    const ps_method *method;    /* NULL to go by the input and the objective */
    const ps_choice *objective; /* NULL for the method's own, or else the makespan */
    bool no_improve;
    uint64_t seed;
} ps_place_options;

/* Fills the placement, but for its network. Its slots live in the arena. */
ps_status ps_place(const ps_placement_instance *instance, const ps_place_options *options,
                   ps_placement *placement, ps_arena *arena, ps_context *context);

#endif
