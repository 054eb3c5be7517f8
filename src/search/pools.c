/* The objective is the sum over the pools of capacity * overload^2. Half of its derivative by the
 * flow on a trip is that trip's length. So moving packets from a longer trip to a shorter one
 * lowers the objective, and a line search by Newton's method finds how many to move. */
#include "search/pools.h"

#include <math.h>

enum { POOL_WORK = 4, TRIP_WORK = 20, SHIFT_WORK = 60, NEWTON_STEPS = 4 };

/* A step may overshoot the minimum until the slope is the initial descent divided by this. */
enum { OVERSHOOT_DIVISOR = 10 };

struct ps_pool {
    double excess; /* load minus capacity */
    double inverse_capacity;
    double change; /* pending change in load, for each packet that is added or moved */
    bool listed;   /* in `changing` */
};

/* A tick counts towards `knot` with weight 1 - next_weight, and towards the next knot with
 * `next_weight`. */
struct ps_position {
    uint32_t knot;
    double next_weight;
};

ps_status ps_pools_init(ps_pools *p, ps_workspace *space, const ps_group *group, ps_tick horizon,
                        ps_tick knots_per_end, ps_arena *arena)
{
    ps_tick middle = (ps_tick)ps_max(0, horizon - 2 * (int64_t)knots_per_end); /* interpolated */
    ps_tick knots = horizon - middle;
    *p = (ps_pools){space, group->orbit_count, (uint32_t)knots, .changing_count = 0};
    PS_NEW(arena, p->positions, (size_t)horizon);
    PS_NEW(arena, p->pools, (size_t)p->orbit_count * p->knots);
    PS_NEW(arena, p->changing, 4 * (size_t)horizon); /* two trips, and two pools a tick */
    PS_TRY(ps_arena_check(arena, space->context));
    for (ps_tick t = 0; t < horizon; t++) {
        if (t < knots_per_end || t >= knots_per_end + middle)
            p->positions[t].knot = (uint32_t)(t < knots_per_end ? t : t - middle);
        else
            p->positions[t] = (struct ps_position){(uint32_t)knots_per_end - 1,
                                                   (t - knots_per_end + 1.0) / (middle + 1)};
    }
    struct ps_pool *pool = p->pools;
    for (uint32_t orbit = 0; orbit < p->orbit_count; orbit++) {
        for (ps_tick knot = 0; knot < knots; knot++) {
            bool innermost = knot == knots_per_end - 1 || knot == knots_per_end;
            /* The weights of the interpolated ticks add up to half of them at each inner knot. */
            double capacity = (innermost ? 1 + middle / 2.0 : 1) * group->orbit_sizes[orbit];
            *pool++ = (struct ps_pool){.excess = -capacity, .inverse_capacity = 1 / capacity};
        }
    }
    return PS_OK;
}

static uint32_t pool_at(const ps_pools *p, uint32_t orbit, ps_tick tick)
{
    return orbit * p->knots + p->positions[tick].knot;
}

/* The overload that the pool would have with `extra_load` added. */
static double overload(const struct ps_pool *pool, double extra_load)
{
    double excess = pool->excess + extra_load;
    return excess > 0 ? excess * pool->inverse_capacity : 0;
}

double ps_slot_length(const ps_pools *p, uint32_t orbit, ps_tick tick)
{
    const struct ps_pool *pool = &p->pools[pool_at(p, orbit, tick)];
    double next_weight = p->positions[tick].next_weight;
    return next_weight == 0
               ? overload(pool, 0)
               : (1 - next_weight) * overload(pool, 0) + next_weight * overload(pool + 1, 0);
}

double ps_slot_utilization(const ps_pools *p, uint32_t orbit, ps_tick tick)
{
    const struct ps_pool *pool = &p->pools[pool_at(p, orbit, tick)];
    return pool->excess < 0 ? 1 + pool->excess * pool->inverse_capacity : 1;
}

double ps_trip_length(const ps_pools *p, const ps_trip_flow *flow)
{
    double sum = 0;
    int64_t slots = 0;
    for (uint32_t k = 0; k < flow->hops; k++)
        for (ps_tick t = flow->legs[k].start; t < flow->legs[k].end; t++, slots++)
            sum += ps_slot_length(p, flow->legs[k].orbit, t);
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
        all.largest = length > all.largest ? length : all.largest;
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

/* Adds to the pending changes the effect of one packet more (sign 1) or fewer (sign -1) on the
 * trip. */
static void note_trip(ps_pools *p, const ps_trip_flow *flow, double sign)
{
    int64_t slots = 0;
    for (uint32_t k = 0; k < flow->hops; k++) {
        for (ps_tick t = flow->legs[k].start; t < flow->legs[k].end; t++, slots++) {
            uint32_t index = pool_at(p, flow->legs[k].orbit, t);
            double next_weight = p->positions[t].next_weight;
            note_change(p, index, sign * (1 - next_weight));
            if (next_weight > 0)
                note_change(p, index + 1, sign * next_weight);
        }
    }
    p->space->work += 2 * slots * POOL_WORK;
}

/* Applies the pending changes, multiplied by `packets`, and clears them. */
static void apply_changes(ps_pools *p, double packets)
{
    while (p->changing_count > 0) {
        struct ps_pool *pool = &p->pools[p->changing[--p->changing_count]];
        *pool = (struct ps_pool){pool->excess + pool->change * packets, pool->inverse_capacity, 0,
                                 false};
    }
}

void ps_pools_load(ps_pools *p, const ps_trip_flow *flow)
{
    note_trip(p, flow, 1);
    apply_changes(p, flow->packets);
}

/* The first and second derivatives of half the objective, by the number of packets moved. */
typedef struct {
    double slope, curvature;
} derivatives;

/* The derivatives at the point where the pending changes have been applied for `packets`
 * packets. */
static derivatives derivatives_at(const ps_pools *p, double packets)
{
    derivatives sum = {0};
    for (size_t i = 0; i < p->changing_count; i++) {
        const struct ps_pool *pool = &p->pools[p->changing[i]];
        double length = overload(pool, pool->change * packets);
        sum.slope += pool->change * length;
        sum.curvature += length > 0 ? pool->change * pool->change * pool->inverse_capacity : 0;
    }
    p->space->work += POOL_WORK * (int64_t)p->changing_count;
    return sum;
}

/* Newton's step can overshoot, since pools that had room fill up on the way. An overshoot is
 * corrected by another Newton step, or by a secant step if Newton's would go back past the
 * start. */
void ps_pools_shift(ps_pools *p, ps_trip_flow *from, ps_trip_flow *to)
{
    note_trip(p, from, -1);
    note_trip(p, to, 1);
    derivatives start = derivatives_at(p, 0);
    double moved = start.slope < 0 ? fmin(from->packets, -start.slope / start.curvature) : 0;
    for (int step = 0; step < NEWTON_STEPS && moved > 0; step++) {
        derivatives at_step = derivatives_at(p, moved);
        if (at_step.slope <= -start.slope / OVERSHOOT_DIVISOR)
            break;
        double back = moved - at_step.slope / at_step.curvature;
        moved = back > 0 ? back : moved * start.slope / (start.slope - at_step.slope);
    }
    apply_changes(p, moved);
    from->packets -= moved;
    to->packets += moved;
    p->space->work += SHIFT_WORK;
}
