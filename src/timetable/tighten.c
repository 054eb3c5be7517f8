/* Sets the packets ever shorter limits, and keeps the timetable of each one that they meet. A small
 * step leaves most trips as they are, so it is far easier than starting anew.
 *
 * If the traffic has a semiregular group, timetables with that symmetry are searched first. There
 * are far fewer packets to move, and all links of an orbit fill alike.
 *
 * Even with buffers, the search begins without waits. Its moves are cheaper, and a packet that need
 * not wait is in no other's way. */
#include "timetable/tighten.h"

#include "base/clock.h"
#include "base/effort.h"
#include "symmetry/symmetry.h"
#include "timetable/rerouting.h"

#include <math.h>

enum {
    TURN_WORK = 10000000, /* between looks at the clock */
    UNWAITING_SHARE = 3,  /* the search without waits gets one part in so many of the work */
    GROUP_SHARE = 16,     /* the tries at a group get one part in so many of the work */
    LONGEST_PERIOD = 3,   /* times the least; the given one may be far longer */
};

/* A step is at most one part in so many of the way to the floor, and gets one in so many of the
 * work that is left. If it fails, the next is one part in so many of it. */
enum { STEPS_TO_FLOOR = 4, TRIES_IN_BUDGET = 4, RETREAT = 4 };

/* Of the work, however narrow the gap. */
static const double LEAST_SHARE = 0.25;

typedef struct {
    const ps_tightening *options;
    ps_timetable *timetable;
    const ps_group *group;
    bool may_wait;
    int64_t work; /* that it may do */
    ps_slotting slotting;
    ps_rerouter rerouter;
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
    else if (t->rerouter.work >= work_allowed(t) || t->rerouter.moves >= last_move)
        t->stopped_by = "effort";
    return t->stopped_by;
}

/* Reroutes until the packets are settled, the work has reached a limit, or the search must stop. */
static ps_status try_limit(tightener *t, int64_t limit, int64_t work_limit)
{
    ps_rerouter *r = &t->rerouter;
    int64_t packets = (int64_t)r->packets.count;
    int64_t last_move = r->moves + PS_TIMETABLE_MOVES_PER_PACKET * packets;
    ps_rerouter_set_limit(r, (int32_t)limit);
    while (!ps_is_settled(r) && r->work < work_limit && !must_stop(t, last_move)) {
        PS_TRY(ps_reroute_until(r, ps_min(work_limit, r->work + TURN_WORK)));
        PS_TRY(ps_progress(t->context, "planning",
                           fmin(1, (double)r->work / (double)work_allowed(t))));
    }
    return PS_OK;
}

/* A step that needs much of its work is halved. A step of 1 gets all that is left. */
static ps_status descend(tightener *t)
{
    ps_rerouter *r = &t->rerouter;
    int64_t step = t->best;
    while (t->best - t->floor > t->floor / PS_TIMETABLE_SMALL_GAP && !must_stop(t, PS_OVERFLOW)) {
        step = ps_max(1, ps_min(step, (t->best - t->floor) / STEPS_TO_FLOOR));
        int64_t start = r->work, left = work_allowed(t) - start;
        int64_t allowed = step > 1 ? left / TRIES_IN_BUDGET : left;
        PS_TRY(try_limit(t, t->best - step, start + allowed));
        if (!ps_is_settled(r)) {
            step /= RETREAT;
            continue;
        }
        PS_TRY(ps_rerouter_save(r, &t->timetable->trips));
        t->best -= step;
        if (r->is_periodic)
            t->timetable->period = t->best * t->slotting.ticks;
        else
            t->best = ps_divide_up(t->timetable->trips.makespan, t->slotting.ticks);
        step = r->work - start > allowed / 2 ? step / 2 : step;
    }
    return PS_OK;
}

static bool board_fits(const tightener *t, int64_t rows)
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
    return any_is_free && board_fits(t, t->group->orbit_count) &&
           destinations * network->node_count <= PS_TIMETABLE_SLOTS;
}

static ps_status tighten(tightener *t)
{
    const ps_tightening *options = t->options;
    const ps_timetable *timetable = t->timetable;
    bool is_periodic = timetable->period > 0;
    t->rerouter = (ps_rerouter){options,     &t->slotting, t->group,
                                is_periodic, t->may_wait,  .context = t->context};
    PS_TRY(ps_choose_slotting(options->network, options->routes, t->group, options->buffer,
                              !is_periodic, &t->slotting, &t->rerouter.arena, t->context));
    ps_time ticks = t->slotting.ticks;
    t->best = ps_divide_up(is_periodic ? timetable->period : timetable->trips.makespan, ticks);
    t->floor = ps_divide_up(options->least, ticks);
    if (is_periodic) {
        t->floor = (int64_t)((double)t->floor * t->slotting.inflation);
        t->best = ps_min(t->best, ps_multiply(LONGEST_PERIOD, t->floor));
    }
    for (uint32_t e = 0; e < options->network->link_count; e++)
        if (t->slotting.links[e].row != PS_NONE && t->slotting.links[e].span > t->best)
            t->floor = t->best; /* the link's service does not fit on the board */
    if (t->best <= t->floor || !board_fits(t, t->slotting.row_count))
        return PS_OK;
    if (can_open(t))
        ps_open_slotting(&t->slotting, options->network, t->group);
    PS_TRY(ps_rerouter_init(&t->rerouter, &timetable->trips, (int32_t)t->best));
    return descend(t);
}

static ps_status tighten_under(tightener t, ps_tightening *options, const char **stopped_by)
{
    ps_status status = tighten(&t);
    options->work -= t.rerouter.work;
    *stopped_by = t.stopped_by || t.rerouter.work > 0 ? t.stopped_by : "size";
    ps_arena_free(&t.rerouter.arena);
    return status;
}

static ps_status tighten_in_turn(ps_tightening *options, ps_timetable *timetable,
                                 const char **stopped_by, ps_arena *arena, ps_context *context)
{
    ps_group trivial = {0}, semiregular = {0};
    ps_random random = {options->seed};
    int64_t work = 0;
    ps_group_search groups = {
        options->network, options->symmetric, &random, &work, options->work / GROUP_SHARE, arena,
        context};
    PS_TRY(ps_group_find_orbits(&trivial, &groups));
    if (options->symmetric)
        PS_TRY(ps_find_semiregular_group(&groups, &semiregular));
    options->work -= work;
    int64_t order = options->network->link_count / ps_max(1, semiregular.orbit_count);
    bool is_symmetric = semiregular.generators.count > 0;
    tightener t = {options, timetable, is_symmetric ? &semiregular : &trivial, .context = context};
    if (options->buffer > 0 && options->is_first_fit) {
        t.work = options->work / UNWAITING_SHARE;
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
