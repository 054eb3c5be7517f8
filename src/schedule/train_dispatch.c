/* Times the trains by the rule of `sync`: a free link starts the waiting train that is due first.
 *
 * The due dates are then tuned by forward-backward improvement (Li and Willis, 1992). The next run
 * goes backwards in time, and the trains that ended last on a link are due first. A backward run is
 * a schedule too, read from its end, so the best of all runs is kept. */
#include "schedule/trains.h"

#include "base/clock.h"
#include "base/heap.h"
#include "base/tournament.h"

enum { LEGS_PER_CHECK = 1 << 18 };
enum { MOST_STALLED_RUNS = 4 };

/* One leg of a train. */
typedef struct {
    ps_time time;     /* its due date, until it starts; and then that start */
    ps_time duration; /* for which it holds its link */
    ps_time lag;      /* from its start to that of the next leg, or to the train's arrival */
    uint32_t link;
    bool is_first, is_last;
} visit;

typedef PS_VECTOR(ps_entry) heap;

typedef struct {
    heap coming;  /* visits, by the time from which they can start */
    heap waiting; /* visits, by due date */
    ps_time free_at;
} link_queue;

typedef struct {
    const ps_shop *shop;
    visit *visits;
    uint32_t count;
    bool is_backward;
    link_queue *queues;
    ps_tournament turns; /* the links, by the time of their next start */
    int link_bits;
    ps_time makespan;
    ps_arena arena;
    ps_context *context;
} dispatcher;

bool ps_trains_can_hold(const ps_shop *shop, ps_time makespan)
{
    return ps_multiply(makespan, 4) < ps_key_range(shop->machine_count);
}

static inline bool push(dispatcher *d, heap *h, ps_entry entry)
{
    if (!PS_RESERVE(&d->arena, *h, 1))
        return false;
    ps_heap_push(h->items, h->count++, entry, NULL);
    return true;
}

static inline void set_turn(dispatcher *d, uint32_t link)
{
    const link_queue *q = &d->queues[link];
    int64_t key = PS_ABSENT;
    if (q->waiting.count + q->coming.count > 0) {
        ps_time time = ps_max(q->free_at, q->waiting.count > 0 ? 0 : q->coming.items->key);
        key = ps_min(time, ps_key_range(d->turns.players)) << d->link_bits | link;
    }
    if (key != ps_leaves(d->turns)[link])
        ps_set_key(d->turns, link, key);
}

static inline bool send_to(dispatcher *d, uint32_t v, ps_time time)
{
    link_queue *q = &d->queues[d->visits[v].link];
    bool fits = time <= q->free_at ? push(d, &q->waiting, (ps_entry){d->visits[v].time, v})
                                   : push(d, &q->coming, (ps_entry){time, v});
    set_turn(d, d->visits[v].link);
    return fits;
}

/* Backwards, a visit "starts" at its end, counted from the makespan. */
static inline ps_time backward_lag(const visit *earlier, ps_time later_duration)
{
    return earlier->lag + later_duration - earlier->duration;
}

/* Returns false if memory runs out. */
static bool take_turn(dispatcher *d, uint32_t link)
{
    link_queue *q = &d->queues[link];
    ps_time now = ps_max(q->free_at, q->waiting.count > 0 ? 0 : q->coming.items->key);
    while (q->coming.count > 0 && q->coming.items->key <= now) {
        uint32_t v = ps_heap_pop(q->coming.items, q->coming.count--, NULL).item;
        if (!push(d, &q->waiting, (ps_entry){d->visits[v].time, v}))
            return false;
    }
    uint32_t v = ps_heap_pop(q->waiting.items, q->waiting.count--, NULL).item;
    visit *own = &d->visits[v];
    own->time = now;
    q->free_at = now + own->duration;
    set_turn(d, link);
    if (d->is_backward ? own->is_first : own->is_last) {
        d->makespan = ps_max(d->makespan, now + (d->is_backward ? own->duration : own->lag));
        return true;
    }
    return d->is_backward ? send_to(d, v - 1, now + backward_lag(own - 1, own->duration))
                          : send_to(d, v + 1, now + own->lag);
}

static ps_status run(dispatcher *d)
{
    bool fits = true;
    d->makespan = 0;
    for (uint32_t e = 0; e < d->shop->machine_count; e++)
        d->queues[e].free_at = 0;
    for (uint32_t v = 0; v < d->count && fits; v++)
        if (d->is_backward ? d->visits[v].is_last : d->visits[v].is_first)
            fits = send_to(d, v, d->is_backward ? backward_lag(&d->visits[v], 0) : 0);
    for (uint32_t n = 0; n < d->count && fits; n++) {
        fits = take_turn(d, (uint32_t)ps_least_key(d->turns) & ((UINT32_C(1) << d->link_bits) - 1));
        if (n % LEGS_PER_CHECK == 0)
            PS_TRY(ps_check_cancelled(d->context));
    }
    return fits ? PS_OK : ps_out_of_memory(d->context);
}

/* Makes the times those of the same schedule in the other direction. */
static void mirror(dispatcher *d)
{
    for (visit *v = d->visits; v < d->visits + d->count; v++)
        v->time = d->makespan - v->time - v->duration;
    d->is_backward = !d->is_backward;
}

static void list_visits(dispatcher *d, const ps_timetable *trains, const uint32_t *orbits)
{
    for (size_t i = 0; i < trains->trips.trips.count; i++) {
        const ps_trip *train = &trains->trips.trips.items[i];
        const ps_leg *legs = ps_legs_of(&trains->trips, train);
        int64_t packets = ps_repeats_of(trains, i);
        for (uint32_t k = 0; k < train->hops; k++) {
            bool is_last = k + 1 == train->hops;
            ps_timing own = ps_machine_timing(d->shop, legs[k].link);
            ps_timing next =
                is_last ? (ps_timing){0} : ps_machine_timing(d->shop, legs[k + 1].link);
            d->visits[train->first + k] = (visit){legs[k].start,
                                                  packets * own.service,
                                                  ps_train_lag(packets, own, next),
                                                  orbits ? orbits[legs[k].link] : legs[k].link,
                                                  k == 0,
                                                  is_last};
        }
    }
}

static void save(const dispatcher *d, ps_timetable *trains)
{
    trains->trips.makespan = d->makespan;
    for (uint32_t v = 0; v < d->count; v++)
        trains->trips.legs.items[v].start = d->visits[v].time;
}

static ps_status dispatch(dispatcher *d, const ps_train_options *options, ps_timetable *trains,
                          int64_t *work)
{
    uint32_t links = d->shop->machine_count;
    int64_t *room;
    PS_NEW(&d->arena, d->visits, d->count);
    PS_NEW(&d->arena, d->queues, links);
    PS_NEW(&d->arena, room, 2 * (size_t)links);
    PS_TRY(ps_arena_check(&d->arena, d->context));
    d->turns = ps_tournament_in(room, links);
    d->link_bits = ps_player_bits(links);
    list_visits(d, trains, options->orbits);
    trains->trips.makespan = PS_OVERFLOW;
    int64_t end = *work + options->work;
    for (int stalled = 0;;) {
        PS_TRY(run(d));
        *work += PS_TRAIN_LEG_WORK * (int64_t)d->count;
        bool is_better = d->makespan < trains->trips.makespan, was_backward = d->is_backward;
        if (is_better && !was_backward)
            save(d, trains);
        mirror(d);
        if (is_better && was_backward)
            save(d, trains);
        stalled = is_better ? 0 : stalled + 1;
        if (*work >= end || stalled == MOST_STALLED_RUNS || d->makespan <= options->good_enough ||
            ps_seconds() >= options->deadline)
            return PS_OK;
    }
}

ps_status ps_schedule_trains(const ps_train_options *options, ps_timetable *trains, int64_t *work,
                             ps_context *context)
{
    PS_TRY(ps_cut_trains(options, trains, context));
    dispatcher d = {options->shop, .count = (uint32_t)trains->trips.legs.count, .context = context};
    ps_status status = dispatch(&d, options, trains, work);
    ps_arena_free(&d.arena);
    return status;
}
