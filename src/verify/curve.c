#include "verify/curve.h"

#define INFINITE PS_OVERFLOW

static int64_t slope_between(ps_point a, ps_point b)
{
    return b.tick == a.tick + 1 ? b.value - a.value : (b.value - a.value) / (b.tick - a.tick);
}

/* The point at a tick between two others. */
static ps_point between(ps_point a, ps_point b, ps_time tick)
{
    return (ps_point){tick, a.value + slope_between(a, b) * (tick - a.tick)};
}

bool ps_curve_extend(ps_curve *curve, ps_point point, ps_arena *arena)
{
    const ps_point *points = curve->items;
    size_t count = curve->count;
    if (count > 0 && point.tick <= points[count - 1].tick)
        return true;
    if (count > 1 && slope_between(points[count - 2], points[count - 1]) ==
                         slope_between(points[count - 1], point))
        curve->count--; /* the last point lies on a straight line */
    return PS_PUSH(arena, *curve, point);
}

int64_t ps_curve_at(const ps_point *points, size_t count, ps_time tick)
{
    if (count == 0 || tick < points->tick)
        return INFINITE;
    for (; count > 1; count -= count / 2)
        points += points[count / 2].tick <= tick ? count / 2 : 0;
    return points->tick == tick ? points->value : between(points[0], points[1], tick).value;
}

void ps_curve_mirror(ps_curve *curve)
{
    ps_point *points = curve->items;
    ps_time end = curve->count > 0 ? points[curve->count - 1].tick : 0;
    for (size_t low = 0; 2 * low < curve->count; low++) {
        size_t high = curve->count - 1 - low;
        ps_point early = points[low], late = points[high];
        points[low] = (ps_point){end - late.tick, late.value};
        points[high] = (ps_point){end - early.tick, early.value};
    }
}

/* Reads a curve at ticks that never go back. */
typedef struct {
    const ps_curve *curve;
    size_t next; /* the first point after the last tick read */
} reader;

static ps_point read_at(reader *r, ps_time tick)
{
    const ps_point *points = r->curve->items;
    while (r->next < r->curve->count && points[r->next].tick <= tick)
        r->next++;
    if (r->next == 0)
        return (ps_point){tick, INFINITE};
    ps_point last = points[r->next - 1];
    return last.tick == tick ? last : between(last, points[r->next], tick);
}

/* The next tick up to which the curve is linear, or infinite; PS_OVERFLOW after its end. */
static ps_time next_bend(const reader *r, ps_time tick)
{
    if (r->next == r->curve->count)
        return PS_OVERFLOW;
    ps_time bend = r->curve->items[r->next].tick;
    return r->next == 0 && bend - 1 > tick ? bend - 1 : bend;
}

/* Extends a curve that never rises by the lower of its last value and a line from its last tick. */
static bool extend_falling(ps_curve *curve, ps_point from, ps_point to, ps_arena *arena)
{
    int64_t least = curve->count > 0 ? curve->items[curve->count - 1].value : INFINITE;
    if (to.value >= least)
        return ps_curve_extend(curve, (ps_point){to.tick, least}, arena);
    if (curve->count > 0 && from.value > least) {
        ps_time last_above = from.tick + (from.value - least) / -slope_between(from, to);
        if (!ps_curve_extend(curve, (ps_point){last_above, least}, arena) ||
            !ps_curve_extend(curve, between(from, to, last_above + 1), arena))
            return false;
    }
    return ps_curve_extend(curve, to, arena);
}

bool ps_curve_cross(const ps_curve *before, const ps_curve *fare, ps_time time, ps_curve *after,
                    ps_arena *arena)
{
    after->count = 0;
    if (before->count == 0 || fare->count == 0)
        return true;
    reader at_link = {before, 0}, paid = {fare, 0};
    ps_point previous = {0};
    for (ps_time start = before->items[0].tick; start <= fare->items[fare->count - 1].tick;
         start = ps_min(next_bend(&at_link, start), next_bend(&paid, start))) {
        ps_point arrival = {start + time,
                            read_at(&at_link, start).value + read_at(&paid, start).value};
        if (!extend_falling(after, previous, arrival, arena))
            return false;
        previous = arrival;
    }
    return true;
}

/* Two curves at one tick. */
typedef struct {
    ps_point known, offer;
} pair;

static ps_point lower_of(pair p)
{
    return p.offer.value < p.known.value ? p.offer : p.known;
}

/* If two lines cross between their ends, adds the ticks on both sides of the crossing. */
static bool add_crossing(ps_curve *lower, pair from, pair to, ps_arena *arena)
{
    if (from.known.value == INFINITE || from.offer.value == INFINITE)
        return true;
    ps_wide lead = from.known.value - from.offer.value, last_lead = to.known.value - to.offer.value;
    if (lead * last_lead >= 0)
        return true;
    ps_time ticks = to.known.tick - from.known.tick;
    ps_time before = from.known.tick + (ps_time)(lead * ticks / (lead - last_lead));
    for (ps_time tick = before; tick <= before + 1; tick++) {
        pair there = {between(from.known, to.known, tick), between(from.offer, to.offer, tick)};
        if (!ps_curve_extend(lower, lower_of(there), arena))
            return false;
    }
    return true;
}

bool ps_curve_minimum(const ps_curve *known, const ps_curve *offer, ps_curve *lower, bool *fell,
                      ps_arena *arena)
{
    reader a = {known, 0}, b = {offer, 0};
    pair previous = {{0, INFINITE}, {0, INFINITE}};
    lower->count = 0;
    *fell = false;
    for (ps_time tick = 0; tick < PS_OVERFLOW;
         tick = ps_min(next_bend(&a, tick), next_bend(&b, tick))) {
        pair here = {read_at(&a, tick), read_at(&b, tick)};
        *fell |= here.offer.value < here.known.value;
        if (lower_of(here).value != INFINITE && !(add_crossing(lower, previous, here, arena) &&
                                                  ps_curve_extend(lower, lower_of(here), arena)))
            return false;
        previous = here;
    }
    return true;
}
