/* Plans for buffers by time-division multiplexing; see search/multiplex.h. */
#include "base/effort.h"
#include "search/multiplex.h"
#include "solve/solver.h"

#include <math.h>

static const double LEAST_SHARE = 0.2; /* of the legs, when time is short */

static const ps_time LONGEST_MAKESPAN = INT64_C(1) << 56; /* leaves room to raise the horizon */

static bool applies(const ps_solver_input *input, const ps_solution *best)
{
    const ps_instance *instance = &input->instance;
    return input->plan_buffers && *instance->buffer > 0 && !instance->releases &&
           !ps_fits_buffers(instance, best->schedule) && ps_makespan_of(best) < LONGEST_MAKESPAN;
}

static ps_status improve(ps_turn *turn)
{
    const ps_solver_input *input = turn->input;
    const ps_schedule *unlimited = turn->best->schedule;
    const ps_traffic *traffic = input->instance.traffic;
    bool may_reroute = input->improve;
    for (size_t i = 0; i < traffic->demands.count; i++)
        may_reroute &= !traffic->demands.items[i].links;
    double seconds = turn->budget.deadline - ps_seconds();
    ps_multiplexing options = {
        input->instance.network,
        &unlimited->routes,
        &unlimited->shop,
        may_reroute,
        *input->instance.buffer,
        (int64_t)(PS_MULTIPLEXED_LEGS * fmax(LEAST_SHARE, fmin(1, seconds / 2))),
        unlimited->outcome.makespan,
        turn->budget.work,
        turn->budget.deadline};
    ps_timetable timetable = {0};
    int64_t work = 0;
    ps_status status = ps_multiplex(&options, &timetable, &work, turn->context);
    turn->budget.work -= work;
    if (status == PS_OK && timetable.period > 0)
        status = ps_offer_timetable(turn, &timetable, NULL);
    ps_arena_free(&timetable.trips.arena);
    return status;
}

const ps_solver ps_multiplex_solver = {"multiplex", applies, improve, .plans_buffers = true};
