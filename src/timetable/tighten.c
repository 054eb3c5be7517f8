/* Sets the packets ever shorter limits, and keeps the timetable of each one that they meet. A small
 * step leaves most trips as they are, so it is far easier than starting anew.
 *
 * If the traffic has a semiregular group, timetables with that symmetry are searched first. There
 * are far fewer packets to move, and all links of an orbit fill alike. */
#include "timetable/tighten.h"

#include "base/clock.h"
#include "base/effort.h"
#include "symmetry/symmetry.h"
#include "timetable/bargaining.h"
#include <stdio.h>
#include <stdlib.h>

double T[32] = {6, 16, 3, 15, 7, 0, 0.7, 4, 1, 1, 50, 128, 0.25, 0.15, 0.4, 1, 4, 4};
__attribute__((constructor)) static void tune(void)
{
    for (char *s = getenv("T"); s && *s;) {
        long i = strtol(s, &s, 10);
        T[i] = strtod(s + 1, &s);
        s += *s == ',';
    }
}

enum {
    TURN_WORK = 10000000, /* between looks at the clock */
    GROUP_SHARE = 16,     /* the tries at a group get one part in so many of the work */
    LONGEST_PERIOD = 3,   /* times the least; the given one may be far longer */
};
#define STEPS_TO_FLOOR ((int)T[16])
#define TRIES_IN_BUDGET ((int)T[17])

typedef struct {
    const ps_tightening *options;
    ps_timetable *timetable;
    const ps_group *group;
    int64_t work; /* that it may do */
    ps_slotting slotting;
    ps_bargaining bargaining;
    int64_t floor, best; /* in slots: the least limit to try, and the least that needs no trying */
    const char *stopped_by;
    ps_context *context;
} tightener;

static bool must_stop(tightener *t, int64_t last_move)
{
    if (ps_seconds() >= t->options->deadline)
        t->stopped_by = "time-limit";
    else if (t->bargaining.work >= t->work || t->bargaining.moves >= last_move)
        t->stopped_by = "effort";
    return t->stopped_by;
}

/* Bargains until the packets are settled, the work has reached a limit, or the search must stop. */
static ps_status try_limit(tightener *t, int64_t limit, int64_t work_limit)
{
    ps_bargaining *b = &t->bargaining;
    int64_t packets = (int64_t)b->packets.count;
    int64_t last_move = b->moves + PS_TIMETABLE_MOVES_PER_PACKET * packets;
    ps_bargaining_set_limit(b, (int32_t)limit);
    while (!ps_is_settled(b) && b->work < work_limit && !must_stop(t, last_move)) {
        PS_TRY(ps_bargain(b, ps_min(work_limit, b->work + TURN_WORK)));
        PS_TRY(ps_progress(t->context, "planning", (double)b->work / (double)t->work));
    }
    if (T[31])
        fprintf(stderr, "%s limit %ld floor %ld work %.2f moves %ld left %u of %ld\n",
                b->is_periodic ? "period" : "horizon", limit, t->floor, (double)b->work / 1e9,
                b->moves, b->unsettled_count, packets);
    return PS_OK;
}

/* A step covers a share of the way to the floor. It gets a share of the work that is left, and is
 * shortened if it needs much of that. The last step of 1 gets all the work. */
static ps_status descend(tightener *t)
{
    ps_bargaining *b = &t->bargaining;
    int64_t step = t->best;
    while (t->best - t->floor > t->floor / PS_TIMETABLE_SMALL_GAP && !must_stop(t, PS_OVERFLOW)) {
        step = ps_max(1, ps_min(step, (t->best - t->floor) / STEPS_TO_FLOOR));
        int64_t start = b->work, left = t->work - start;
        int64_t allowed = step > 1 ? left / TRIES_IN_BUDGET : left;
        PS_TRY(try_limit(t, t->best - step, start + allowed));
        if (!ps_is_settled(b)) {
            step /= 4;
            continue;
        }
        PS_TRY(ps_bargaining_save(b, &t->timetable->trips));
        t->best -= step;
        if (b->is_periodic)
            t->timetable->period = t->best * t->slotting.ticks;
        else
            t->best = ps_divide_up(t->timetable->trips.makespan, t->slotting.ticks);
        step = b->work - start > allowed / 2 ? step / 2 : step;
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
    t->bargaining =
        (ps_bargaining){options, &t->slotting, t->group, is_periodic, .context = t->context};
    PS_TRY(ps_choose_slotting(options->network, options->routes, t->group, options->buffer,
                              !is_periodic, &t->slotting, &t->bargaining.arena, t->context));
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
    PS_TRY(ps_bargaining_init(&t->bargaining, &timetable->trips, (int32_t)t->best));
    return descend(t);
}

static ps_status tighten_under(tightener t, ps_tightening *options, const char **stopped_by)
{
    ps_status status = tighten(&t);
    options->work -= t.bargaining.work;
    *stopped_by = t.stopped_by || t.bargaining.work > 0 ? t.stopped_by : "size";
    ps_arena_free(&t.bargaining.arena);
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
    if (semiregular.generators.count > 0)
        PS_TRY(tighten_under(
            (tightener){options, timetable, &semiregular, options->work - options->work / ps_max(2, order), .context = context},
            options, stopped_by));
    return tighten_under(
        (tightener){options, timetable, &trivial, options->work, .context = context}, options,
        stopped_by);
}

ps_status ps_tighten_timetable(ps_tightening *options, ps_timetable *timetable,
                               const char **stopped_by, ps_context *context)
{
    ps_arena arena = {0};
    ps_status status = tighten_in_turn(options, timetable, stopped_by, &arena, context);
    ps_arena_free(&arena);
    return status;
}
