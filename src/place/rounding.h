/* From the LP's shares at a deadline D to a schedule. Each fills the plan's slots and its
 * guarantee. */
#ifndef PS_ROUNDING_H
#define PS_ROUNDING_H

#include "place/relaxation.h"

/* Theorems 2.2, 2.3 and 2.14: it ends by 2D, or by 5D/2 with destinations, and costs no more. */
ps_status ps_round_assignment(ps_plan *plan, const ps_portions *portions, ps_time deadline);

/* Theorem 3.14: it ends within as many times D + P as the rounded jobs overlap. */
ps_status ps_round_periodic(ps_plan *plan, const ps_portions *portions, ps_time deadline);

/* The end of the job's portions, which start at `first`. */
static inline size_t ps_portions_end(const ps_plan *plan, const ps_portions *portions, size_t first)
{
    size_t end = first;
    while (end < portions->count &&
           plan->assignments[portions->items[end].slot.assignment].job ==
               plan->assignments[portions->items[first].slot.assignment].job)
        end++;
    return end;
}

#endif
