/* What the two phases of the LP share: the flow, the best bound so far, and when to stop. */
#ifndef PS_SOLVER_H
#define PS_SOLVER_H

#include "base/clock.h"
#include "route/flow.h"

typedef struct {
    ps_flow *flow;
    double lower;    /* the best bound on the congestion */
    double *prices;  /* by link: those that proved it */
    double target;   /* the relative gap to reach */
    double deadline; /* on the clock of ps_seconds; INFINITY for none */
} ps_solver;

/* Any lengths prove a bound: with price = length / service, the congestion is at least
 * sum(amount * distance) / sum(price). This keeps the bound of the last pricing if it is the
 * best. */
void ps_solver_note_bound(ps_solver *solver);

/* Prices the whole flow, adding the paths found, and notes the bound. */
ps_status ps_solver_price(ps_solver *solver);

/* The relative gap between the flow's congestion and the bound. */
double ps_solver_gap(const ps_solver *solver);

/* Phase 1. `new` returns NULL when memory runs out. */
typedef struct ps_descent ps_descent;
ps_descent *ps_descent_new(ps_solver *solver, ps_arena *arena);
ps_status ps_descent_step(ps_descent *descent, bool proving);
double ps_descent_gap(const ps_descent *descent); /* an estimate, which ignores the tolls' effect */

/* Phase 2. Each stops when the flow's work reaches `work_limit`, and leaves a valid flow. The
 * first lowers the congestion; the second shortens the paths without raising it. */
typedef struct ps_master ps_master;
ps_master *ps_master_new(ps_solver *solver, ps_arena *arena);
int64_t ps_master_cost(const ps_master *master);       /* the work that it would take, roughly */
int64_t ps_master_worst_cost(const ps_master *master); /* the same, if every link were tight */
ps_status ps_master_balance(ps_master *master, int64_t work_limit);
ps_status ps_master_shorten(ps_master *master, int64_t work_limit);

#endif
