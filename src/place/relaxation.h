/* The time-indexed LP, (6) in the paper, with time grouped. A variable is a share of a job that
 * starts at some tick on some machine. Each machine's time is cut into buckets, and a bucket holds
 * no more work than its length. With buckets of one tick this is the paper's LP, and with one
 * bucket the assignment LP. */
#ifndef PS_RELAXATION_H
#define PS_RELAXATION_H

#include "base/effort.h"
#include "place/plan.h"

typedef struct {
    ps_slot slot;
    double share;
} ps_portion;

/* In order of job. Each job's shares add up to 1. */
typedef PS_VECTOR(ps_portion) ps_portions;

typedef struct {
    /* Machine m's buckets lie between cuts[firsts[m]] up to cuts[firsts[m + 1] - 1], which ascend.
     * Time outside them has no limit. */
    ps_values cuts;
    size_t *firsts;

    /* With a deadline, the LP asks only whether all fits before it, within the budget. Without one
     * it minimizes the weighted completion time. */
    ps_time deadline;
    const ps_slot *start; /* a schedule to start from; it need not meet the deadline */
    int64_t effort;       /* that is left, for all calls */

    ps_portions portions;
    bool fits, refuted;  /* with a deadline; neither if the effort ran out */
    double excess;       /* the LP's value: with a deadline, the work that does not fit */
    int64_t lower_bound; /* without one */
} ps_relaxation;

/* What it proves rests on its own arithmetic, and not on the solver's accuracy. */
ps_status ps_relax(ps_plan *plan, ps_relaxation *relaxation);

#endif
