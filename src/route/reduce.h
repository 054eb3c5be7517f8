/* Reductions of the flow LP. Each makes a smaller LP of the same value on the same network, and
 * lifts its solution to the whole LP: the flow, the certificate and every demand's distances. */
#ifndef PS_REDUCE_H
#define PS_REDUCE_H

#include "route/lp_solution.h"

/* It starts as {0}. Free its arena whether or not a reduction is found. */
typedef struct ps_reduction {
    ps_traffic traffic;    /* of the smaller LP */
    const ps_group *group; /* under which that traffic stands for the whole; or NULL */

    /* Gives each commodity of `whole` its paths, its distance and its quickest time. It is NULL
     * while no reduction has been found. */
    ps_status (*lift)(struct ps_reduction *reduction, ps_lp *reduced, ps_lp *whole);

    int64_t work; /* of finding the reduction, in the LP's units */
    ps_arena arena;
} ps_reduction;

/* Finds the first of the reductions below that applies, if any. */
ps_status ps_reduce(const ps_network *network, const ps_traffic *traffic, ps_path_limit limit,
                    ps_reduction *reduction, ps_context *context);

/* Makes `whole`, which has only its options so far, from the solved smaller LP. That is used up. */
ps_status ps_lift(ps_reduction *reduction, ps_lp *reduced, const ps_traffic *traffic, ps_lp *whole,
                  ps_context *context);

/* quotient.c: one demand of each orbit under a group of symmetries. */
ps_status ps_reduce_by_symmetry(const ps_network *network, const ps_traffic *traffic,
                                ps_reduction *reduction, ps_context *context);

/* fold.c: the demands between switches, in place of those between the hosts that hang on them. */
ps_status ps_reduce_by_folding(const ps_network *network, const ps_traffic *traffic,
                               ps_reduction *reduction, ps_context *context);

#endif
