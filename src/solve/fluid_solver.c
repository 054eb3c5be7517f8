/* Solves a flow over time on ever finer grids, and synchronizes trains of packets to each; see
 * fluid/fluid.h and schedule/trains.h. */
#include "base/effort.h"
#include "fluid/fluid.h"
#include "schedule/trains.h"
#include "solve/solver.h"

#include <math.h>

enum {
    FIRST_STEPS = 16,     /* of the first grid; each next one has twice as many */
    SCHEDULED_STEPS = 64, /* a coarser grid is not worth a schedule */
    LEGS_PER_STEP = 1000, /* of the trains */
    TRAIN_RUNS = 5,
    DEAREST_PAIRS = 12,
    DEAREST_WORK_DIVISOR = 4,
    SIZE_OF_HOP = 10, /* what one hop of a route costs in a pass, next to one link in one search */
};

/* How far a fluid is refined. A grid gets the work that is left, times its steps over `full_steps`,
 * plus LEAST_GRID_SHARE. */
typedef struct {
    int64_t last_steps;
    double full_steps;
    bool gives_schedules;
} refinement;

static const refinement FOR_ALL_TRAFFIC = {1024, 250, true}, FOR_PART = {64, 62, false};
static const double LEAST_GRID_SHARE = 0.05;

typedef struct {
    ps_turn *turn;
    ps_fluid *fluid;
    ps_streams streams;
    ps_timetable trains, best;
    ps_time makespan; /* of `best`, or of the schedule to beat */
} refiner;

static bool applies(const ps_solver_input *input, const ps_solution *best)
{
    const ps_instance *instance = &input->instance;
    double searches = fmin(instance->network->node_count, (double)instance->traffic->demands.count);
    double size =
        searches * instance->network->link_count + SIZE_OF_HOP * (double)input->shop->stage_count;
    return input->improve && !ps_is_within(best, PS_GAP_WORTH_A_FLUID) && !instance->releases &&
           !ps_suits_tick_search(input, best) &&
           size / ps_group_order(input->group) <= PS_FLUID_SIZE * input->policy.effort &&
           ps_fluid_can_hold(instance, ps_makespan_of(best)) &&
           ps_trains_can_hold(input->shop, ps_makespan_of(best));
}

static void clear(ps_timetable *timetable)
{
    ps_arena_free(&timetable->trips.arena);
    *timetable = (ps_timetable){0};
}

static ps_status synchronize(refiner *r, int64_t legs)
{
    ps_turn *turn = r->turn;
    ps_train_options options = {turn->input->shop,
                                &r->streams,
                                turn->input->group->orbit_of_link,
                                legs,
                                TRAIN_RUNS * legs * PS_TRAIN_LEG_WORK,
                                ps_fluid_bound(r->fluid),
                                turn->budget.deadline};
    int64_t work = 0;
    clear(&r->streams.timetable);
    clear(&r->trains);
    r->streams = (ps_streams){0};
    PS_TRY(ps_fluid_round(r->fluid, &r->streams));
    PS_TRY(ps_schedule_trains(&options, &r->trains, &work, turn->context));
    turn->budget.work -= work;
    if (r->trains.trips.makespan < r->makespan) {
        clear(&r->best);
        r->best = r->trains;
        r->makespan = r->best.trips.makespan;
        r->trains = (ps_timetable){0};
    }
    return PS_OK;
}

static ps_time least_service(const ps_network *network)
{
    ps_time least = PS_OVERFLOW;
    for (uint32_t e = 0; e < network->link_count; e++)
        least = ps_min(least, network->links[e].service);
    return least;
}

/* As the gap narrows, it is worth less of the work. A step shorter than every service would give
 * the same slots again. */
static ps_status refine(refiner *r, refinement plan, int64_t work)
{
    ps_turn *turn = r->turn;
    ps_time step = 0, finest = least_service(turn->input->instance.network);
    int64_t start = turn->budget.work;
    for (int64_t steps = FIRST_STEPS; steps <= plan.last_steps && step != finest; steps *= 2) {
        ps_time bound = ps_fluid_bound(r->fluid);
        double left = (double)work * ps_share_for_gap(r->makespan, bound) -
                      (double)(start - turn->budget.work);
        if (left <= 0 || ps_is_late(turn) ||
            (double)(r->makespan - bound) <= (double)bound * PS_GAP_WORTH_A_FLUID)
            break;
        step = ps_max(finest, step > 0 ? ps_divide_up(step, 2) : r->makespan / steps);
        PS_TRY(ps_fluid_refine(r->fluid, step, r->makespan));
        int64_t allowed =
            (int64_t)(left * fmin(1, (double)steps / plan.full_steps + LEAST_GRID_SHARE));
        int64_t unused = allowed;
        PS_TRY(ps_fluid_solve(r->fluid, &unused, turn->budget.deadline));
        turn->budget.work -= allowed - unused;
        if (plan.gives_schedules &&
            (steps >= SCHEDULED_STEPS || step == finest || ps_is_late(turn)))
            PS_TRY(synchronize(r, steps * LEGS_PER_STEP));
    }
    ps_bounds *bounds = &turn->candidate.bounds;
    if (ps_fluid_bound(r->fluid) > bounds->lower_bound) {
        PS_TRY(ps_fluid_prove(r->fluid, &bounds->proof, turn->proofs));
        bounds->lower_bound = bounds->proof.bound;
    }
    return PS_OK;
}

/* A bound for part of the traffic holds for all of it. Where a few pairs crowd each other among
 * many that just fit, their prices settle far sooner without those others. */
static ps_status bound_dearest(const refiner *whole, int64_t work)
{
    ps_turn *turn = whole->turn;
    ps_instance instance = turn->input->instance;
    ps_traffic dearest;
    ps_group trivial;
    PS_TRY(ps_fluid_dearest(whole->fluid, DEAREST_PAIRS, &dearest, &turn->scratch));
    PS_TRY(ps_make_trivial_group(instance.network, &trivial, &turn->scratch, turn->context));
    instance.traffic = &dearest;
    refiner r = {turn, .makespan = whole->makespan};
    ps_status status = ps_fluid_new(&instance, &trivial, NULL, turn->candidate.bounds.lower_bound,
                                    turn->input->policy.seed, &r.fluid, turn->context);
    if (status == PS_OK)
        status = refine(&r, FOR_PART, work);
    ps_fluid_free(r.fluid);
    return status;
}

static ps_status improve_with(refiner *r)
{
    ps_turn *turn = r->turn;
    const ps_solver_input *input = turn->input;
    int64_t work = turn->budget.work;
    PS_TRY(ps_fluid_new(&input->instance, input->group, &turn->best->schedule->routes,
                        turn->best->bounds.lower_bound, input->policy.seed, &r->fluid,
                        turn->context));
    PS_TRY(refine(r, FOR_ALL_TRAFFIC, work));
    if (input->instance.traffic->demands.count / 2 >= DEAREST_PAIRS)
        PS_TRY(bound_dearest(r, work / DEAREST_WORK_DIVISOR));
    return r->best.trips.trips.count > 0 ? ps_offer_timetable(turn, &r->best, input->group) : PS_OK;
}

static ps_status improve(ps_turn *turn)
{
    refiner r = {turn, .makespan = ps_makespan_of(turn->best)};
    ps_status status = improve_with(&r);
    ps_fluid_free(r.fluid);
    clear(&r.streams.timetable);
    clear(&r.trains);
    clear(&r.best);
    return status;
}

const ps_solver ps_fluid_solver = {"fluid", applies, .improve = improve};
