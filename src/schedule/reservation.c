/* First-fit reservation, which is `sync` with finite buffers until something better is planned.
 * When a job is released, it books the earliest turn on each of its machines that the bookings so
 * far allow, and a place in the buffer for as long as it waits for each. Nothing that is booked
 * ever changes, so every job is delivered. There is no guarantee on when.
 *
 * It works for any timing and any releases. Its memory is that of the jobs under way. */
#include "model/calendar.h"
#include "schedule/algorithms.h"

/* A batch is released evenly over the congestion divided by this. The types then book in turn, and
 * well before the machines can serve them. */
enum { RELEASE_SPEEDUP = 2 };

/* A heap of the classes that a machine has booked, by time. */
typedef PS_VECTOR(ps_entry) agenda;

typedef struct {
    ps_engine *engine;
    ps_calendar *calendars; /* by machine */
    agenda *agendas;        /* by machine */
    ps_time *earliest;      /* by class: the next job may not overtake the last */
    PS_VECTOR(ps_visit) visits;
    PS_VECTOR(ps_entry) released; /* the first classes of this step's jobs, longest type first */
} reserver;

/* Returns false if memory runs out. */
static bool book_job(reserver *r, uint32_t first_class)
{
    ps_engine *engine = r->engine;
    const ps_class *classes = engine->classes;
    ps_booking_rules rules = {*engine->options->buffer, 0, engine->now, &engine->arena};
    r->visits.count = 0;
    for (uint32_t c = first_class; c != PS_NONE; c = classes[c].next)
        if (!PS_PUSH(&engine->arena, r->visits,
                     (ps_visit){&r->calendars[classes[c].machine],
                                ps_class_timing(engine, &classes[c]),
                                ps_max(engine->now, r->earliest[c])}))
            return false;
    ps_fit_visits(&rules, r->visits.items, r->visits.count);
    const ps_visit *visit = r->visits.items;
    for (uint32_t c = first_class; c != PS_NONE; c = classes[c].next, visit++) {
        agenda *own = &r->agendas[classes[c].machine];
        if (!PS_RESERVE(&engine->arena, *own, 1))
            return false;
        ps_heap_push(own->items, own->count++, (ps_entry){visit->start, c}, NULL);
        r->earliest[c] = visit->start + visit->timing.service;
    }
    return ps_book_visits(&rules, r->visits.items, r->visits.count);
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
    agenda *own = &r->agendas[machine];
    if (own->count == 0)
        return PS_NONE;
    if (own->items->key == r->engine->now)
        return ps_heap_pop(own->items, own->count--, NULL).item;
    ps_engine_wake(r->engine, machine, own->items->key);
    return PS_NONE;
}

static ps_time release_in_turn(void *state, uint32_t type, int64_t job)
{
    const ps_shop *shop = ((const reserver *)state)->engine->shop;
    return (ps_time)((ps_wide)job * shop->congestion / shop->types[type].jobs / RELEASE_SPEEDUP);
}

ps_status ps_run_reservation(ps_engine *engine)
{
    reserver r = {.engine = engine};
    PS_TRY(ps_engine_hold_jobs(engine));
    PS_NEW(&engine->arena, r.calendars, engine->shop->machine_count);
    PS_NEW(&engine->arena, r.agendas, engine->shop->machine_count);
    PS_NEW(&engine->arena, r.earliest, engine->shop->stage_count);
    PS_TRY(ps_arena_check(&engine->arena, engine->context));
    PS_TRY(ps_engine_run(engine, &(ps_policy){&r, arrive, pick, .release = release_in_turn}));
    return ps_check_cancelled(engine->context);
}
