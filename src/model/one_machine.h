/* One machine, whose operations each have a time before which they cannot start, and one that must
 * pass after they end. Any machine of a shop, taken alone, is one. */
#ifndef PS_ONE_MACHINE_H
#define PS_ONE_MACHINE_H

#include "base/arena.h"
#include "base/arith.h"

typedef struct {
    int64_t head, service, tail;
    uint32_t id; /* the caller's; ties go to the lowest */
} ps_operation;

/* The least makespan if operations could be interrupted, which is the most that any set of them
 * needs for its least head, its work and its least tail (Jackson's rule). It reorders the
 * operations, and uses up their services. */
ps_status ps_one_machine_bound(ps_operation *operations, size_t count, int64_t *bound,
                               ps_context *context);

/* Puts the operations in a good order, by Carlier's branch and bound (1982) over at most so many
 * nodes. With one node that is Schrage's order: of the operations that are there, that with the
 * longest tail. */
ps_status ps_one_machine_solve(ps_operation *operations, size_t count, int64_t nodes,
                               int64_t *makespan, ps_context *context);

#endif
