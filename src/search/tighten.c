/* Sets the packets ever shorter limits, and keeps the timetable of each one that they meet. A small
 * step leaves most trips as they are, so it is far easier than starting anew.
 *
 * If the traffic has a semiregular group, timetables with that symmetry are searched first. There
 * are far fewer packets to move, and all links of an orbit fill alike.
 *
 * Even with buffers, the search begins without waits. Its moves are cheaper, and a packet that need
 * not wait is in no other's way. */
#include "search/tighten.h"

#include "base/clock.h"
#include "base/effort.h"
#include "search/negotiation.h"
#include "symmetry/symmetry.h"

#include <math.h>

enum {
    TURN_WORK = 10000000, /* between checks of the clock */
    LONGEST_PERIOD = 3,   /* times the least; the given one may be far longer */

    /* The work is divided by these, for the search without waits and for the tries at a group. */
    UNWAITING_DIVISOR = 3,
    GROUP_DIVISOR = 16,
};

/* A step shortens the limit by at most its distance to the floor over STEPS_TO_FLOOR, and may use
 * the remaining work over TRIES_IN_BUDGET. After a failure, the step is divided by RETREAT. */
enum { STEPS_TO_FLOOR = 4, TRIES_IN_BUDGET = 4, RETREAT = 4 };

/* The share of the work that even the narrowest gap gets. */
static const double LEAST_SHARE = 0.25;

typedef struct {
    const ps_tightening *options;
    ps_timetable *timetable;
    const ps_group *group;
    bool may_wait;
    int64_t work; /* that it may do */
    ps_slotting slotting;
    ps_workspace space; /* only for its network, random numbers and count of work */
    ps_negotiation negotiation;
    ps_arena arena;
    int64_t floor, best; /* in slots: the least limit to try, and the least that needs no trying */
    const char *stopped_by;
    ps_context *context;
} tightener;

/* A narrow gap is worth only a share of the work. */
static int64_t work_allowed(const tightener *t)
{
    double gap = (double)(t->best - t->floor) / (double)t->floor;
    return (int64_t)((double)t->work * fmax(LEAST_SHARE, fmin(1, gap / PS_TIMETABLE_WIDE_GAP)));
}

static bool must_stop(tightener *t, int64_t last_move)
{
    if (ps_seconds() >= t->options->deadline)
        t->stopped_by = "time-limit";
    else if (t->space.work >= work_allowed(t) || t->negotiation.moves >= last_move)
        t->stopped_by = "effort";
    return t->stopped_by;
}

/* Reroutes until the packets are settled, the work has reached a limit, or the search must stop. */
static ps_status try_limit(tightener *t, int64_t limit, int64_t work_limit)
{
    ps_negotiation *n = &t->negotiation;
    int64_t packets = (int64_t)n->packets.count;
    int64_t last_move = n->moves + PS_TIMETABLE_MOVES_PER_PACKET * packets;
    ps_negotiation_set_limit(n, (int32_t)limit);
    while (!ps_is_settled(n) && t->space.work < work_limit && !must_stop(t, last_move)) {
        PS_TRY(ps_negotiate(n, ps_min(work_limit, t->space.work + TURN_WORK)));
        PS_TRY(ps_progress(t->context, "planning",
                           fmin(1, (double)t->space.work / (double)work_allowed(t))));
    }
    return PS_OK;
}

/* A step that needs much of its work is halved. A step of 1 gets all that is left. */
static ps_status descend(tightener *t)
{
    ps_negotiation *n = &t->negotiation;
    int64_t step = t->best;
    while ((double)(t->best - t->floor) > (double)t->floor * PS_TIMETABLE_SMALL_GAP &&
           !must_stop(t, PS_OVERFLOW)) {
        step = ps_max(1, ps_min(step, (t->best - t->floor) / STEPS_TO_FLOOR));
        int64_t start = t->space.work, left = work_allowed(t) - start;
        int64_t allowed = step > 1 ? left / TRIES_IN_BUDGET : left;
        PS_TRY(try_limit(t, t->best - step, start + allowed));
        if (!ps_is_settled(n)) {
            step /= RETREAT;
            continue;
        }
        PS_TRY(ps_negotiation_save(n, &t->timetable->trips));
        t->best -= step;
        if (t->timetable->period > 0)
            t->timetable->period = t->best * t->slotting.ticks;
        else
            t->best = ps_divide_up(t->timetable->trips.makespan, t->slotting.ticks);
        step = t->space.work - start > allowed / 2 ? step / 2 : step;
    }
    return PS_OK;
}

static bool slots_fit(const tightener *t, int64_t rows)
{
    return ps_multiply(ps_add(t->best, PS_WIDEST_WINDOW / 4),
                       rows * (t->options->buffer > 0 ? 2 : 1)) <= PS_TIMETABLE_SLOTS;
}

/* Opening the slotting takes a row for every link, and each destination's distances. */
static bool can_open(const tightener *t)
{
    const ps_network *network = t->options->network;
    const ps_trips *trips = &t->timetable->trips;
    bool any_is_free = false;
    for (size_t i = 0; i < trips->trips.count; i++)
        any_is_free |= !trips->trips.items[i].fixed;
    int64_t destinations =
        ps_min(network->node_count, (int64_t)ps_traffic_pairs(t->options->routes));
    return any_is_free && slots_fit(t, t->group->orbit_count) &&
           destinations * network->node_count <= PS_TIMETABLE_SLOTS;
}

static ps_status tighten(tightener *t)
{
    const ps_tightening *options = t->options;
    const ps_timetable *timetable = t->timetable;
    bool is_periodic = timetable->period > 0;
    t->space = (ps_workspace){options->network, .max_hops = options->max_hops, t->context,
                              .random = {ps_mix(options->seed)}};
    PS_TRY(ps_choose_slotting(options->network, options->routes, t->group, options->buffer,
                              !is_periodic, &t->slotting, &t->arena, t->context));
    ps_time ticks = t->slotting.ticks;
    t->best = ps_divide_up(is_periodic ? timetable->period : timetable->trips.makespan, ticks);
    t->floor = ps_divide_up(options->least, ticks);
    if (is_periodic) {
        t->floor = (int64_t)((double)t->floor * t->slotting.inflation);
        t->best = ps_min(t->best, ps_multiply(LONGEST_PERIOD, t->floor));
    }
    for (uint32_t e = 0; e < options->network->link_count; e++)
        if (t->slotting.links[e].row != PS_NONE && t->slotting.links[e].span > t->best)
            t->floor = t->best; /* the link's service is longer than a row of slots */
    if (t->best <= t->floor || !slots_fit(t, t->slotting.row_count))
        return PS_OK;
    if (can_open(t))
        ps_open_slotting(&t->slotting, options->network, t->group);
    ps_trip_rules rules = {&t->slotting,
                           options->buffer,
                           is_periodic,
                           t->may_wait,
                           options->overhang,
                           options->routes,
                           .lengths = options->lengths};
    PS_TRY(ps_negotiation_init(&t->negotiation, &t->space, &rules, t->group, &timetable->trips,
                               (int32_t)t->best));
    return descend(t);
}

static ps_status tighten_under(tightener t, ps_tightening *options, const char **stopped_by)
{
    ps_status status = tighten(&t);
    options->work -= t.space.work;
    *stopped_by = t.stopped_by || t.space.work > 0 ? t.stopped_by : "size";
    ps_negotiation_free(&t.negotiation);
    ps_arena_free(&t.arena);
    return status;
}

static ps_status tighten_in_turn(ps_tightening *options, ps_timetable *timetable,
                                 const char **stopped_by, ps_arena *arena, ps_context *context)
{
    ps_group trivial = {0}, semiregular = {0};
    ps_random random = {options->seed};
    int64_t work = 0;
    ps_group_search groups = {
        options->network, options->symmetric, &random, &work, options->work / GROUP_DIVISOR, arena,
        context};
    PS_TRY(ps_make_trivial_group(options->network, &trivial, arena, context));
    if (options->symmetric)
        PS_TRY(ps_find_semiregular_group(&groups, &semiregular));
    options->work -= work;
    int64_t order = options->network->link_count / ps_max(1, semiregular.orbit_count);
    bool is_symmetric = semiregular.generators.count > 0;
    tightener t = {options, timetable, is_symmetric ? &semiregular : &trivial, .context = context};
    if (options->buffer > 0 && options->is_first_fit) {
        t.work = options->work / UNWAITING_DIVISOR;
        PS_TRY(tighten_under(t, options, stopped_by));
    }
    t.may_wait = options->buffer > 0;
    if (is_symmetric) {
        t.work = options->work - options->work / ps_max(2, order);
        PS_TRY(tighten_under(t, options, stopped_by));
    }
    t.group = &trivial;
    t.work = options->work;
    return tighten_under(t, options, stopped_by);
}

ps_status ps_tighten_timetable(ps_tightening *options, ps_timetable *timetable,
                               const char **stopped_by, ps_context *context)
{
    ps_arena arena = {0};
    ps_status status = tighten_in_turn(options, timetable, stopped_by, &arena, context);
    ps_arena_free(&arena);
    return status;
}
