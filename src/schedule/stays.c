#include "schedule/stays.h"

#include "base/effort.h"

/* The wait of a trip's packets for one link. */
typedef struct {
    ps_series arrivals, starts;
} stay;

/* One packet waits in each of these phases of each of these periods. */
typedef struct {
    ps_time first_phase, end_phase;
    int64_t first_lap, end_lap;
    uint32_t leaves[2]; /* of its two phases, in the tree */
} rectangle;

/* A node of a tree over the changes of the queue within a period. */
typedef struct {
    int64_t sum, highest_prefix;
} tree_node;

/* The vectors are scratch space for one machine. */
typedef struct {
    ps_engine *engine;
    const ps_timetable *timetable;
    bool splits_trains; /* into single packets, so that their queues are exact */
    PS_VECTOR(stay) stays;
    PS_VECTOR(ps_entry) changes;
    PS_VECTOR(uint32_t) moving; /* the series that have begun and not ended */
    PS_VECTOR(rectangle) rectangles;
    PS_VECTOR(tree_node) tree;
} measurer;

/* The functions that return a truth value are false when memory runs out. */

static bool add_change(measurer *m, ps_time time, uint32_t item)
{
    return PS_PUSH(&m->engine->arena, m->changes, (ps_entry){time, item});
}

/* With a period. */

static bool add_rectangle(measurer *m, rectangle r)
{
    return r.first_phase == r.end_phase || r.first_lap == r.end_lap ||
           PS_PUSH(&m->engine->arena, m->rectangles, r);
}

/* A wait has a part in its first period, whole periods, and a part in its last. Those whole periods
 * take a rectangle for each packet, or for each period if those are fewer. */
static bool cut_into_rectangles(measurer *m, stay s)
{
    ps_time period = m->timetable->period;
    ps_time from = s.arrivals.first % period, to = s.starts.first % period;
    int64_t first = s.arrivals.first / period, last = s.starts.first / period;
    int64_t packets = s.starts.count, whole = last - first - 1;
    if (first == last)
        return add_rectangle(m, (rectangle){from, to, first, .end_lap = first + packets});
    bool fits = add_rectangle(m, (rectangle){from, period, first, .end_lap = first + packets}) &&
                add_rectangle(m, (rectangle){0, to, last, .end_lap = last + packets});
    for (int64_t lap = first + 1; lap <= first + ps_min(packets, whole) && fits; lap++)
        fits =
            add_rectangle(m, (rectangle){0, period, lap, .end_lap = lap + ps_max(packets, whole)});
    return fits;
}

static void set_leaf(tree_node *tree, size_t node, int64_t change)
{
    tree[node] = (tree_node){change, ps_max(0, change)};
    while ((node /= 2) > 0) {
        tree_node left = tree[2 * node], right = tree[2 * node + 1];
        tree[node] = (tree_node){left.sum + right.sum,
                                 ps_max(left.highest_prefix, left.sum + right.highest_prefix)};
    }
}

/* Lists both ends of all rectangles in order, by their phases or by their periods. Item i is the
 * end of rectangle i, and sorts before item count + i, which is its beginning. */
static bool list_sides(measurer *m, bool by_phase)
{
    uint32_t count = (uint32_t)m->rectangles.count;
    m->changes.count = 0;
    for (uint32_t i = 0; i < count; i++) {
        const rectangle *r = &m->rectangles.items[i];
        if (!add_change(m, by_phase ? r->end_phase : r->end_lap, i) ||
            !add_change(m, by_phase ? r->first_phase : r->first_lap, count + i))
            return false;
    }
    ps_sort_entries(m->changes.items, m->changes.count);
    return true;
}

/* The longest queue is the most rectangles that share a point. A sweep over the periods finds it.
 */
static bool measure_periodic_queue(measurer *m, int64_t *longest)
{
    m->rectangles.count = 0;
    for (size_t i = 0; i < m->stays.count; i++)
        if (!cut_into_rectangles(m, m->stays.items[i]))
            return false;
    size_t count = m->rectangles.count, leaves = 1;
    while (leaves < 2 * count)
        leaves *= 2;
    if (!PS_RESERVE(&m->engine->arena, m->tree, 2 * leaves) || !list_sides(m, true))
        return false;
    for (size_t node = 0; node < 2 * leaves; node++)
        m->tree.items[node] = (tree_node){0};
    for (size_t i = 0; i < 2 * count; i++) {
        uint32_t side = m->changes.items[i].item;
        m->rectangles.items[side % count].leaves[side < count] = (uint32_t)(leaves + i);
    }
    if (!list_sides(m, false))
        return false;
    for (size_t i = 0; i < 2 * count; i++) {
        uint32_t side = m->changes.items[i].item;
        const rectangle *r = &m->rectangles.items[side % count];
        int64_t present = side >= count;
        set_leaf(m->tree.items, r->leaves[0], present);
        set_leaf(m->tree.items, r->leaves[1], -present);
        *longest = ps_max(*longest, m->tree.items[1].highest_prefix);
    }
    return true;
}

/* Without a period. */

/* Series 2 i is the arrivals of stay i, and series 2 i + 1 its starts. */
static ps_series series_of(const measurer *m, uint32_t number)
{
    const stay *s = &m->stays.items[number / 2];
    return number % 2 ? s->starts : s->arrivals;
}

/* The queue at a time. `*settled` counts the series that have ended, which leave `moving`. */
static int64_t queue_at(measurer *m, ps_time time, int64_t *settled)
{
    int64_t queue = 0;
    for (size_t i = m->moving.count; i-- > 0;) {
        uint32_t number = m->moving.items[i];
        ps_series series = series_of(m, number);
        int64_t times = ps_times_by(series, time);
        *(times == series.count ? settled : &queue) += number % 2 ? -times : times;
        if (times == series.count)
            m->moving.items[i] = m->moving.items[--m->moving.count];
    }
    return queue + *settled;
}

/* The queue is counted wherever a series begins or ends, which for single packets is exact. Between
 * two such times, each of the k series that go on is within a packet of a straight line, so the
 * queue exceeds the greater of the two counts by less than k. And no more packets wait than the
 * link sends in the longest wait. */
static bool bound_queue_of_trains(measurer *m, int64_t *longest)
{
    ps_time longest_wait = 0;
    m->changes.count = 0;
    for (uint32_t number = 0; number < 2 * m->stays.count; number++) {
        const stay *s = &m->stays.items[number / 2];
        ps_series series = series_of(m, number);
        longest_wait =
            ps_max(longest_wait, ps_max(s->starts.first - s->arrivals.first,
                                        ps_last_of(s->starts) - ps_last_of(s->arrivals)));
        if (!add_change(m, series.first, number) ||
            (series.count > 1 && !add_change(m, ps_last_of(series), PS_NONE)))
            return false;
    }
    ps_sort_entries(m->changes.items, m->changes.count);
    int64_t settled = 0, queue = 0;
    for (size_t i = 0; i < m->changes.count;) {
        ps_time time = m->changes.items[i].key;
        int64_t unevenness = ps_max(0, (int64_t)m->moving.count - 1);
        *longest = ps_max(*longest, ps_max(queue, queue_at(m, time - 1, &settled)) + unevenness);
        for (; i < m->changes.count && m->changes.items[i].key == time; i++)
            if (m->changes.items[i].item != PS_NONE &&
                !PS_PUSH(&m->engine->arena, m->moving, m->changes.items[i].item))
                return false;
        queue = queue_at(m, time, &settled);
    }
    *longest = ps_min(*longest, ps_divide_up(longest_wait, m->stays.items->starts.spacing));
    return true;
}

/* Both kinds. */

static bool add_stay(measurer *m, stay s)
{
    int64_t parts = m->splits_trains ? s.starts.count : 1;
    s.arrivals.count = s.starts.count /= parts;
    for (; parts > 0;
         parts--, s.arrivals.first += s.arrivals.spacing, s.starts.first += s.starts.spacing)
        if (!PS_PUSH(&m->engine->arena, m->stays, s))
            return false;
    return true;
}

static bool list_stays(measurer *m, const ps_leg_place *first, const ps_leg_place *end)
{
    const ps_trips *trips = &m->timetable->trips;
    m->stays.count = 0;
    for (const ps_leg_place *place = first; place < end; place++) {
        if (place->stage == 0)
            continue;
        const ps_leg *leg = ps_legs_of(trips, &trips->trips.items[place->trip]) + place->stage;
        stay s = {ps_arrivals_of(m->timetable, m->engine->shop, place->trip, leg - 1),
                  ps_starts_of(m->timetable, m->engine->shop, place->trip, leg)};
        bool waits =
            s.arrivals.first < s.starts.first || ps_last_of(s.arrivals) < ps_last_of(s.starts);
        if (waits && !add_stay(m, s))
            return false;
    }
    return true;
}

static void add_to_snapshots(const measurer *m, uint32_t machine, ps_details *details)
{
    for (size_t n = 0; details && n < details->snapshot_count; n++) {
        ps_snapshot *snapshot = &details->snapshots[n];
        for (const stay *s = m->stays.items; s < m->stays.items + m->stays.count; s++)
            snapshot->queues[machine] +=
                ps_times_by(s->arrivals, snapshot->time) - ps_times_by(s->starts, snapshot->time);
    }
}

ps_status ps_measure_stays(ps_engine *engine, const ps_timetable *timetable,
                           const ps_legs_by_link *legs)
{
    measurer m = {engine, timetable,
                  .splits_trains =
                      ps_has_trains(timetable) && engine->shop->operations <= PS_EXACT_QUEUE_HOPS};
    for (uint32_t e = 0; e < engine->shop->machine_count; e++) {
        int64_t longest = 0;
        if (!list_stays(&m, legs->places + legs->first[e], legs->places + legs->first[e + 1]))
            return ps_out_of_memory(engine->context);
        if (m.stays.count == 0)
            continue;
        if (!(timetable->period > 0 ? measure_periodic_queue : bound_queue_of_trains)(&m, &longest))
            return ps_out_of_memory(engine->context);
        ps_meter_queue(&engine->meter, e, longest);
        add_to_snapshots(&m, e, engine->options->details);
        engine->outcome.has_queue_bounds = ps_has_trains(timetable) && !m.splits_trains;
        PS_TRY(ps_check_cancelled(engine->context));
    }
    return PS_OK;
}
