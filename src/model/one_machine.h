/* The one-machine problem with heads and tails, 1 | r_j, q_j | C_max. An operation cannot start
 * before its head, and its tail must pass after it ends. Any machine of a shop, taken alone, gives
 * such a problem. */
#ifndef PS_ONE_MACHINE_H
#define PS_ONE_MACHINE_H

#include "base/arena.h"
#include "base/arith.h"

typedef struct {
    int64_t head, service, tail;
    uint32_t id; /* the caller's; ties go to the lowest */
} ps_operation;

/* Finds the least makespan with preemption, by Jackson's preemptive rule. That equals the largest,
 * over all sets of operations, of the least head plus the total service plus the least tail. It
 * reorders the operations, and overwrites the services of those that it preempts. */
ps_status ps_one_machine_bound(ps_operation *operations, size_t count, int64_t *bound,
                               ps_context *context);

/* Puts the operations in the best order that Carlier's branch and bound (1982) finds within `nodes`
 * nodes. With one node the result is Schrage's order: the free machine starts the available
 * operation with the longest tail. The operations may come back with heads and tails that branching
 * has raised, and `*makespan` is measured with those. */
ps_status ps_one_machine_solve(ps_operation *operations, size_t count, int64_t nodes,
                               int64_t *makespan, ps_context *context);

#endif
