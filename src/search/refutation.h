/* Refutes a horizon: proves that no schedule ends by it, with slot lengths as in model/proof.h. */
#ifndef PS_REFUTATION_H
#define PS_REFUTATION_H

#include "model/proof.h"
#include "search/workspace.h"
#include "symmetry/group.h"

typedef struct ps_refutation ps_refutation;

/* The group may be any group of symmetries; it need not be semiregular. Free the refutation whether
 * or not this succeeds. */
ps_status ps_refutation_new(ps_workspace *space, const ps_group *group, ps_refutation **refutation);
void ps_refutation_free(ps_refutation *refutation);

typedef enum {
    PS_UNDECIDED, /* more work may settle the horizon */
    PS_REFUTED,
    PS_ABANDONED /* a fractional flow fits the horizon, or the budget is far too small to tell */
} ps_verdict;

/* Resumes the descent, until it has a verdict or the workspace's work reaches `work_limit`. Every
 * packet must have some trip that ends by the horizon. */
ps_status ps_refute(ps_refutation *refutation, ps_tick horizon, int64_t work_limit,
                    ps_verdict *verdict);

/* Writes the proof for the horizon that ps_refute has just refuted. The stretches of `proof` are
 * replaced, and grow in `arena`. */
ps_status ps_refutation_prove(const ps_refutation *refutation, ps_proof *proof, ps_arena *arena);

#endif
