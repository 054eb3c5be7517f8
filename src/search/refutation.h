/* Proving that no schedule ends by a horizon. */
#ifndef PS_REFUTATION_H
#define PS_REFUTATION_H

#include "model/proof.h"
#include "search/group.h"

typedef struct ps_refutation ps_refutation;

/* The group may be any. Free the refutation whether or not this succeeds. */
ps_status ps_refutation_new(ps_workspace *space, const ps_group *group, ps_refutation **refutation);
void ps_refutation_free(ps_refutation *refutation);

typedef enum {
    PS_UNDECIDED,
    PS_REFUTED,
    PS_ABANDONED /* split packets can meet the horizon, or the budget is far too small to tell */
} ps_verdict;

/* Goes on from where it stands, until it has a verdict or the space's work reaches the limit. The
 * horizon leaves each packet time for a trip. */
ps_status ps_refute(ps_refutation *refutation, ps_tick horizon, int64_t work_limit,
                    ps_verdict *verdict);

/* The proof against the horizon that has just been refuted. Its stretches grow in `arena`. */
ps_status ps_refutation_prove(const ps_refutation *refutation, ps_proof *proof, ps_arena *arena);

#endif
