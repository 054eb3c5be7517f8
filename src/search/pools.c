#include "search/pools.h"

#include <math.h>

enum { POOL_WORK = 4, TRIP_WORK = 20, SHIFT_WORK = 60, NEWTON_STEPS = 4 };

struct ps_pool {
    double excess; /* the load less the slots */
    double share;  /* 1 over the slots */
    double change; /* during a shift: how much more the one trip uses it than the other */
    bool listed;   /* among the changing */
};

/* A tick belongs to a knot, except for a part that belongs to the next. */
struct ps_position {
    uint32_t knot;
    double beyond;
};

ps_status ps_pools_init(ps_pools *p, ps_space *space, const ps_group *group, ps_tick horizon,
                        ps_tick edge, ps_arena *arena)
{
    ps_tick middle = (ps_tick)ps_max(0, horizon - 2 * (int64_t)edge), knots = horizon - middle;
    *p = (ps_pools){space, group->orbit_count, (uint32_t)knots, .changing_count = 0};
    PS_NEW(arena, p->positions, (size_t)horizon);
    PS_NEW(arena, p->pools, (size_t)p->orbit_count * p->knots);
    PS_NEW(arena, p->changing, 4 * (size_t)horizon); /* two trips, and two pools a tick */
    PS_TRY(ps_arena_check(arena, space->context));
    for (ps_tick t = 0; t < horizon; t++) {
        if (t < edge || t >= edge + middle)
            p->positions[t].knot = (uint32_t)(t < edge ? t : t - middle);
        else
            p->positions[t] =
                (struct ps_position){(uint32_t)edge - 1, (t - edge + 1.0) / (middle + 1)};
    }
    struct ps_pool *pool = p->pools;
    for (uint32_t orbit = 0; orbit < p->orbit_count; orbit++) {
        for (ps_tick knot = 0; knot < knots; knot++) {
            bool innermost = knot == edge - 1 || knot == edge;
            double slots = (innermost ? 1 + middle / 2.0 : 1) * group->orbit_sizes[orbit];
            *pool++ = (struct ps_pool){.excess = -slots, .share = 1 / slots};
        }
    }
    return PS_OK;
}

static uint32_t pool_at(const ps_pools *p, uint32_t orbit, ps_tick tick)
{
    return orbit * p->knots + p->positions[tick].knot;
}

/* With so much more load. */
static double overload(const struct ps_pool *pool, double more)
{
    double excess = pool->excess + more;
    return excess > 0 ? excess * pool->share : 0;
}

double ps_slot_length(const ps_pools *p, uint32_t orbit, ps_tick tick)
{
    const struct ps_pool *pool = &p->pools[pool_at(p, orbit, tick)];
    double beyond = p->positions[tick].beyond;
    return beyond == 0 ? overload(pool, 0)
                       : (1 - beyond) * overload(pool, 0) + beyond * overload(pool + 1, 0);
}

double ps_slot_fullness(const ps_pools *p, uint32_t orbit, ps_tick tick)
{
    const struct ps_pool *pool = &p->pools[pool_at(p, orbit, tick)];
    return pool->excess < 0 ? 1 + pool->excess * pool->share : 1;
}

double ps_split_length(const ps_pools *p, const ps_split *split)
{
    double sum = 0;
    int64_t slots = 0;
    for (uint32_t k = 0; k < split->hops; k++)
        for (ps_tick t = split->legs[k].start; t < split->legs[k].end; t++, slots++)
            sum += ps_slot_length(p, split->legs[k].orbit, t);
    p->space->work += TRIP_WORK + POOL_WORK * slots;
    return sum;
}

ps_overloads ps_pools_measure(const ps_pools *p)
{
    ps_overloads all = {0};
    size_t count = (size_t)p->orbit_count * p->knots;
    for (const struct ps_pool *pool = p->pools; pool < p->pools + count; pool++) {
        double length = overload(pool, 0);
        all.squares += length * pool->excess;
        all.most = length > all.most ? length : all.most;
    }
    p->space->work += POOL_WORK * (int64_t)count;
    return all;
}

static void note_change(ps_pools *p, uint32_t index, double change)
{
    struct ps_pool *pool = &p->pools[index];
    if (!pool->listed)
        p->changing[p->changing_count++] = index;
    pool->listed = true;
    pool->change += change;
}

/* Notes what a packet more, or less, on the trip would do to the pools. */
static void note_trip(ps_pools *p, const ps_split *split, double sign)
{
    int64_t slots = 0;
    for (uint32_t k = 0; k < split->hops; k++) {
        for (ps_tick t = split->legs[k].start; t < split->legs[k].end; t++, slots++) {
            uint32_t index = pool_at(p, split->legs[k].orbit, t);
            double beyond = p->positions[t].beyond;
            note_change(p, index, sign * (1 - beyond));
            if (beyond > 0)
                note_change(p, index + 1, sign * beyond);
        }
    }
    p->space->work += 2 * slots * POOL_WORK;
}

/* Makes the changes that were noted, for so many packets. */
static void apply_changes(ps_pools *p, double packets)
{
    while (p->changing_count > 0) {
        struct ps_pool *pool = &p->pools[p->changing[--p->changing_count]];
        *pool = (struct ps_pool){pool->excess + pool->change * packets, pool->share, 0, false};
    }
}

void ps_pools_load(ps_pools *p, const ps_split *split)
{
    note_trip(p, split, 1);
    apply_changes(p, split->packets);
}

/* The two derivatives of half the sum of squares. */
typedef struct {
    double slope, curvature;
} derivatives;

static derivatives after_changes(const ps_pools *p, double packets)
{
    derivatives sum = {0};
    for (size_t i = 0; i < p->changing_count; i++) {
        const struct ps_pool *pool = &p->pools[p->changing[i]];
        double length = overload(pool, pool->change * packets);
        sum.slope += pool->change * length;
        sum.curvature += length > 0 ? pool->change * pool->change * pool->share : 0;
    }
    p->space->work += POOL_WORK * (int64_t)p->changing_count;
    return sum;
}

/* Newton's step can overshoot, since pools that had room fill up on the way. It is then corrected
 * by another, or by a secant where that would go back past the start. */
void ps_pools_shift(ps_pools *p, ps_split *from, ps_split *to)
{
    note_trip(p, from, -1);
    note_trip(p, to, 1);
    derivatives start = after_changes(p, 0);
    double moved = start.slope < 0 ? fmin(from->packets, -start.slope / start.curvature) : 0;
    for (int step = 0; step < NEWTON_STEPS && moved > 0; step++) {
        derivatives there = after_changes(p, moved);
        if (there.slope <= -start.slope / 10)
            break;
        double back = moved - there.slope / there.curvature;
        moved = back > 0 ? back : moved * start.slope / (start.slope - there.slope);
    }
    apply_changes(p, moved);
    from->packets -= moved;
    to->packets += moved;
    p->space->work += SHIFT_WORK;
}
