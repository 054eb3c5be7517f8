/* What a solver is given, and what it gives back. A solver tries for a shorter schedule, a higher
 * lower bound, or both. It changes nothing but its own turn. solve.c runs the solvers in the order
 * of solvers.def. */
#ifndef PS_SOLVER_H
#define PS_SOLVER_H

#include "route/route.h"
#include "solve/schedule.h"

/* It is the same for every solver of a run. */
typedef struct {
    ps_instance instance;
    const ps_lp *lp;           /* solved; NULL if there are no packets */
    const ps_routing *routing; /* the user's */
    const ps_traffic *routes;  /* that it has chosen */
    const ps_shop *shop;       /* of those routes */
    bool has_free_paths;       /* the traffic leaves some paths to be chosen */

    ps_schedule_options policy; /* the user's algorithm, with the seed and the effort */
    bool improve;               /* the user wants more than that algorithm's own schedule */
    bool plan_buffers;          /* a timetable is to fit the instance's buffers, not the policy */
} ps_solver_input;

typedef struct {
    ps_schedule *schedule; /* measured */
    const char *schedule_by;
    ps_bounds bounds;
    const char *stopped_by; /* why a gap is left: "effort", "time-limit" or "size"; or NULL */
} ps_solution;

typedef struct {
    int64_t work;    /* in the unit that base/effort.h calls search work */
    double deadline; /* on the clock of ps_seconds; INFINITY for none */
} ps_budget;

/* One solver's turn. */
typedef struct {
    const ps_solver_input *input;
    const ps_solution *best; /* before this turn */
    ps_budget budget;        /* the solver subtracts the work that it does */

    /* It starts as a copy of `best`. The solver raises its bounds in place, with a proof that is
     * allocated in `proofs`, and replaces its schedule through ps_offer_draft. */
    ps_solution candidate;
    ps_arena *proofs;

    ps_schedule *draft; /* see ps_new_draft */
    ps_arena scratch;   /* it is freed when the turn ends */
    ps_context *context;
} ps_turn;

typedef struct {
    const char *name; /* as schedule_by, bound_by and --verbose show it */
    bool (*applies)(const ps_solver_input *input, const ps_solution *best);
    ps_status (*improve)(ps_turn *turn);
} ps_solver;

#define SOLVER(name, divisor) extern const ps_solver name;
#include "solve/solvers.def"
#undef SOLVER

/* Makes `turn->draft` an empty schedule, for one of the ps_schedule_by functions to fill. An
 * earlier draft is freed, and so is the last one when the turn ends. */
ps_status ps_new_draft(ps_turn *turn);

/* Measures the draft, and makes it the candidate's schedule if it is better: it is shorter, or it
 * is a plan for buffers that the other schedule overflows. */
ps_status ps_offer_draft(ps_turn *turn);

/* Offers `sync` on the paths that the routing with this name takes from an LP. */
ps_status ps_offer_routing(ps_turn *turn, const char *routing, const ps_lp *lp);

/* The policy `sync`, with none of the user's options but the seed. */
ps_schedule_options ps_plain_sync(const ps_solver_input *input);
bool ps_is_by_plain_sync(const ps_schedule *schedule);

static inline ps_time ps_makespan_of(const ps_solution *solution)
{
    return solution->schedule->outcome.makespan;
}

/* Whether the makespan is above the lower bound by at most this share of it. */
static inline bool ps_is_within(const ps_solution *solution, double gap)
{
    ps_time bound = solution->bounds.lower_bound;
    return ps_makespan_of(solution) - bound <= (ps_time)((double)bound * gap);
}

static inline bool ps_fits_buffers(const ps_instance *instance, const ps_schedule *schedule)
{
    return !instance->buffer || schedule->outcome.max_queue <= *instance->buffer;
}

/* Whether the user wants a better solution, and the gap is worth the work. */
bool ps_is_worth_improving(const ps_solver_input *input, const ps_solution *best);

/* Whether the search can work on the schedule tick by tick, at the speed that it has on unit links.
 */
bool ps_suits_tick_search(const ps_solver_input *input, const ps_solution *best);

#endif
