/* First-fit reservation, which is `sync` with finite buffers until something better is planned.
 * When a job is released, it books the earliest turn on each of its machines that the bookings so
 * far allow, and a place in the buffer for as long as it waits for each. Nothing that is booked
 * ever changes, so every job is delivered. There is no guarantee on when.
 *
 * It works for any timing and any releases. Its memory is that of the jobs under way. */
#include "schedule/algorithms.h"
#include "schedule/usage.h"

/* A batch is released evenly over the congestion divided by this. The types then book in turn, and
 * well before the machines can serve them. */
enum { HASTE = 2 };

typedef struct {
    ps_usage service, buffer;
    PS_VECTOR(ps_entry) starts; /* a heap of the classes that are booked, by time */
} calendar;

/* One stage of the job that is booking. */
typedef struct {
    uint32_t class;
    calendar *calendar;
    ps_timing timing;
    ps_time start; /* the earliest that has not been ruled out */
} visit;

typedef struct {
    ps_engine *engine;
    calendar *calendars; /* by machine */
    ps_time *earliest;   /* by class: the next job may not overtake the last */
    PS_VECTOR(visit) visits;
    PS_VECTOR(ps_entry) released; /* the first classes of this step's jobs, longest type first */
} reserver;

static ps_time arrival_after(const visit *v)
{
    return v->start + v->timing.service + v->timing.delay;
}

/* Moves the starts on until they fit. Where a buffer has no room for the wait, the job must arrive
 * later, and so the search goes back a stage. */
static void fit_visits(visit *visits, size_t count, int64_t buffer)
{
    for (size_t k = 0; k < count;) {
        visit *v = &visits[k];
        ps_time arrival = k > 0 ? arrival_after(v - 1) : 0;
        v->start =
            ps_usage_first_gap(&v->calendar->service, ps_max(v->start, arrival), v->timing.service);
        ps_time room = k > 0 && v->start > arrival
                           ? ps_usage_room_until(&v->calendar->buffer, arrival, v->start, buffer)
                           : arrival;
        if (room > arrival)
            visits[--k].start += room - arrival;
        else
            k++;
    }
}

/* The functions that return a truth value are false when memory runs out. */

static bool book_visit(reserver *r, const visit *v, ps_time arrival)
{
    ps_arena *arena = &r->engine->arena;
    calendar *own = v->calendar;
    ps_time now = r->engine->now, end = v->start + v->timing.service;
    if (!ps_usage_book(&own->service, v->start, end, now, arena) ||
        (arrival < v->start && !ps_usage_book(&own->buffer, arrival, v->start, now, arena)) ||
        !PS_RESERVE(arena, own->starts, 1))
        return false;
    ps_heap_push(own->starts.items, own->starts.count++, (ps_entry){v->start, v->class}, NULL);
    r->earliest[v->class] = end;
    return true;
}

static bool book_job(reserver *r, uint32_t first_class)
{
    ps_engine *engine = r->engine;
    r->visits.count = 0;
    for (uint32_t c = first_class; c != PS_NONE; c = engine->classes[c].next) {
        const ps_class *class = &engine->classes[c];
        if (!PS_PUSH(&engine->arena, r->visits,
                     (visit){c, &r->calendars[class->machine], ps_class_timing(engine, class),
                             ps_max(engine->now, r->earliest[c])}))
            return false;
    }
    const visit *visits = r->visits.items;
    fit_visits(r->visits.items, r->visits.count, *engine->options->buffer);
    for (size_t k = 0; k < r->visits.count; k++)
        if (!book_visit(r, &visits[k], k > 0 ? arrival_after(&visits[k - 1]) : visits->start))
            return false;
    return true;
}

/* Among jobs with as many stages, the order is random. */
static bool arrive(void *state, const ps_arrivals *arrivals)
{
    reserver *r = state;
    ps_engine *engine = r->engine;
    ps_random random = {ps_mix(engine->options->seed) + (uint64_t)engine->operations};
    r->released.count = 0;
    for (size_t i = 0; i < arrivals->count; i++) {
        const ps_class *class = &engine->classes[arrivals->classes[i]];
        if (class->stage > 0)
            continue;
        int64_t stages = engine->shop->types[class->type].stages;
        ps_entry job = {ps_random_below(&random, UINT32_MAX) - (stages << 32),
                        arrivals->classes[i]};
        if (!PS_PUSH(&engine->arena, r->released, job))
            return false;
    }
    if (r->released.count > 1)
        ps_sort_entries(r->released.items, r->released.count);
    for (size_t i = 0; i < r->released.count && !ps_is_cancelled(engine->context); i++)
        if (!book_job(r, r->released.items[i].item))
            return false;
    return true;
}

static uint32_t pick(void *state, uint32_t machine)
{
    reserver *r = state;
    calendar *own = &r->calendars[machine];
    if (own->starts.count == 0)
        return PS_NONE;
    if (own->starts.items->key == r->engine->now)
        return ps_heap_pop(own->starts.items, own->starts.count--, NULL).item;
    ps_engine_wake(r->engine, machine, own->starts.items->key);
    return PS_NONE;
}

static ps_time release_in_turn(void *state, uint32_t type, int64_t job)
{
    const ps_shop *shop = ((const reserver *)state)->engine->shop;
    return (ps_time)((ps_wide)job * shop->congestion / shop->types[type].jobs / HASTE);
}

ps_status ps_run_reservation(ps_engine *engine)
{
    reserver r = {.engine = engine};
    PS_TRY(ps_engine_hold_jobs(engine));
    PS_NEW(&engine->arena, r.calendars, engine->shop->machine_count);
    PS_NEW(&engine->arena, r.earliest, engine->shop->stage_count);
    PS_TRY(ps_arena_check(&engine->arena, engine->context));
    PS_TRY(ps_engine_run(engine, &(ps_policy){&r, arrive, pick, .release = release_in_turn}));
    return ps_check_cancelled(engine->context);
}
