/* What a solver is given, and what it gives back. A solver tries for a shorter schedule, a higher
 * lower bound, or both. It changes nothing but its own turn. solve.c runs the solvers in the order
 * of solvers.def. */
#ifndef PS_SOLVER_H
#define PS_SOLVER_H

#include "base/clock.h"
#include "base/effort.h"
#include "route/route.h"
#include "solve/limited_sync.h"

/* It is the same for every solver of a run. */
typedef struct {
    ps_instance instance;
    const ps_lp *lp;           /* solved; no solver runs without one */
    const ps_routing *routing; /* the user's */
    const ps_traffic *routes;  /* that it has chosen */
    const ps_shop *shop;       /* of those routes */
    const ps_group *group;     /* semiregular symmetries of the instance; it may be trivial */
    bool is_forest;            /* so each pair has one path */
    bool has_free_paths;       /* the traffic leaves some paths to be chosen */

    ps_schedule_options policy; /* the user's algorithm, with the seed and the effort */
    bool improve;               /* the user wants more than that algorithm's own schedule */
    bool plan_buffers;          /* a timetable is to fit the instance's buffers, not the policy */
} ps_solver_input;

typedef struct {
    ps_schedule *schedule; /* measured */
    const char *schedule_by;
    ps_bounds bounds;
    bool is_planned;        /* the schedule was made to fit the buffers */
    const char *stopped_by; /* why a gap is left: "effort", "time-limit" or "size"; or NULL */
} ps_solution;

/* One solver's turn. */
typedef struct {
    const ps_solver_input *input;
    const struct ps_solver *solver;
    const ps_solution *best; /* before this turn */

    /* The solver subtracts the work that it does, and stops soon after it has run out. */
    ps_budget budget;

    /* It starts as a copy of `best`. The solver raises its bounds in place, with a proof that is
     * allocated in `proofs`, and replaces its schedule through ps_offer_draft. */
    ps_solution candidate;
    ps_arena *proofs;

    ps_schedule *draft; /* see ps_new_draft */
    ps_arena scratch;   /* it is freed when the turn ends */
    ps_context *context;
} ps_turn;

typedef struct ps_solver {
    const char *name; /* as schedule_by, bound_by and --verbose show it */
    bool (*applies)(const ps_solver_input *input, const ps_solution *best);
    ps_status (*improve)(ps_turn *turn);
    bool plans_buffers; /* its schedules fit the buffers; it runs even when the time is up */
} ps_solver;

#define SOLVER(name, work) extern const ps_solver name;
#include "solve/solvers.def"
#undef SOLVER

/* Makes `turn->draft` an empty schedule, for one of the ps_schedule_by functions to fill. An
 * earlier draft is freed, and so is the last one when the turn ends. */
ps_status ps_new_draft(ps_turn *turn);

/* Measures the draft, and makes it the candidate's schedule if it is better: it is shorter, or it
 * is a plan for buffers that the other schedule overflows. */
ps_status ps_offer_draft(ps_turn *turn);

/* Offers a timetable, and leaves it empty. With a group, it has the representatives' trips. */
ps_status ps_offer_timetable(ps_turn *turn, ps_timetable *timetable, const ps_group *group);

/* Offers `sync` on these routes, and charges the budget for it. It does nothing if the routes are
 * sure to lose, or could gain little for much work. They must lie in a new draft's arena. */
ps_status ps_offer_routes(ps_turn *turn, const ps_traffic *routes);

/* Calls ps_offer_routes with the paths of the routing that has this name. */
ps_status ps_offer_routing(ps_turn *turn, const char *routing);

/* The part of the budget that the gap before this turn is worth. */
int64_t ps_work_for_gap(const ps_turn *turn);

/* The share of a solver's work that a gap is worth. */
double ps_share_for_gap(ps_time makespan, ps_time bound);

/* Whether work that cannot stop midway is likely to end by the turn's deadline. */
static inline bool ps_has_time_for(const ps_turn *turn, double work)
{
    return ps_seconds() + work / PS_WORK_PER_SECOND <= turn->budget.deadline;
}

static inline bool ps_is_late(const ps_turn *turn)
{
    return ps_seconds() >= turn->budget.deadline;
}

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

/* Whether the user wants a better solution, and one may exist. */
bool ps_has_gap(const ps_solver_input *input, const ps_solution *best);

/* Whether the user wants a better solution, and the gap is worth much work. */
bool ps_is_worth_improving(const ps_solver_input *input, const ps_solution *best);

/* Whether the search can work on the schedule tick by tick, at the speed that it has on unit links.
 */
bool ps_suits_tick_search(const ps_solver_input *input, const ps_solution *best);

#endif
