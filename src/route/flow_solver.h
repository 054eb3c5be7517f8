/* The methods that solve the flow LP, and what they share: the flow, the best lower bound so
 * far, and when to stop. optimize.c decides which method runs when. */
#ifndef PS_FLOW_SOLVER_H
#define PS_FLOW_SOLVER_H

#include "base/clock.h"
#include "route/flow.h"

typedef struct {
    ps_flow *flow;
    double lower_bound; /* the best lower bound on the congestion */
    double *prices;     /* by row: the prices that proved `lower_bound` */
    double target_gap;  /* the relative gap to reach */
    double deadline;    /* on the clock of ps_seconds; INFINITY for none */
} ps_flow_solver;

/* Keeps the bound from the last pricing if it is the best so far. That pricing must have covered
 * all sources under the present lengths. */
void ps_flow_solver_update_bound(ps_flow_solver *solver);

/* No flow is less congested than the fixed paths alone. This keeps that bound if it is the best. */
void ps_flow_solver_bound_by_fixed_paths(ps_flow_solver *solver);

/* Prices the whole flow, adds the shorter paths that it finds, and updates the bound. */
ps_status ps_flow_solver_price(ps_flow_solver *solver);

/* The relative gap between the flow's congestion and the bound. */
double ps_flow_solver_gap(const ps_flow_solver *solver);

/* The descent, in descent.c. ps_descent_new returns NULL when memory runs out. */
typedef struct ps_descent ps_descent;
ps_descent *ps_descent_new(ps_flow_solver *solver, ps_arena *arena);

/* With `proving`, a step uses a low toll and now and then updates the lower bound. Without it, the
 * step uses a high toll, which keeps paths short, and leaves the bound alone. */
ps_status ps_descent_step(ps_descent *descent, bool proving);

/* An unproven estimate of the relative gap, which ignores the effect of the tolls. */
double ps_descent_gap(const ps_descent *descent);

/* The prices of the last step, by row. They add up to 1. */
const double *ps_descent_prices(const ps_descent *descent);

/* The method of multipliers, in lagrangian.c. ps_lagrangian_new returns NULL when memory runs out.
 */
typedef struct ps_lagrangian ps_lagrangian;
ps_lagrangian *ps_lagrangian_new(ps_flow_solver *solver, ps_arena *arena);

/* Takes the first multipliers, by row. They add up to 1. */
void ps_lagrangian_start(ps_lagrangian *lagrangian, const double *prices);

/* Prices the flow, which updates the lower bound, and then moves flow among the known paths. */
ps_status ps_lagrangian_step(ps_lagrangian *lagrangian);

/* Column generation, in master.c. ps_master_new returns NULL when memory runs out. */
typedef struct ps_master ps_master;
ps_master *ps_master_new(ps_flow_solver *solver, ps_arena *arena);

/* The estimated work of column generation from the present flow. */
int64_t ps_master_cost(const ps_master *master);

/* The estimated work of column generation if every link were tight. */
int64_t ps_master_worst_cost(const ps_master *master);

/* Lowers the congestion. It stops when the flow's work reaches `work_limit`, with a valid flow. */
ps_status ps_master_minimize_congestion(ps_master *master, int64_t work_limit);

/* Lowers the total travel time without raising the congestion. It stops when the flow's work
 * reaches `work_limit`, with a valid flow. */
ps_status ps_master_minimize_travel_time(ps_master *master, int64_t work_limit);

#endif
