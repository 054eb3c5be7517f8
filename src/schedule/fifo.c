/* First come, first served. Jobs that arrive together go in order of the machine that they come
 * from, and then those that start here, in order of type. It has no guarantee, and
 * it needs memory for each job in a queue: four bytes.
 *
 * `random-delay` first holds each job back for a time drawn evenly from 0 to the congestion. That
 * is the delay of Leighton, Maggs and Rao's on-line algorithm (1994), with its alpha at 1. */
#include "schedule/algorithms.h"
#include "schedule/lottery.h"

#include <string.h>

typedef struct {
    uint32_t source_cursor;      /* the next class to look at for jobs that start here */
    PS_VECTOR(uint32_t) arrived; /* classes */
    size_t served;               /* of those */
} queue;

typedef struct {
    ps_engine *engine;
    queue *queues; /* by machine */
    double *draws; /* by type, for random delays */
} fifo;

static bool arrive(void *state, uint32_t c)
{
    fifo *f = state;
    queue *q = &f->queues[f->engine->classes[c].machine];
    if (q->arrived.count == q->arrived.capacity && q->served > q->arrived.count / 4) {
        q->arrived.count -= q->served;
        memmove(q->arrived.items, q->arrived.items + q->served, q->arrived.count * sizeof c);
        q->served = 0;
    }
    return PS_PUSH(&f->engine->arena, q->arrived, c);
}

static uint32_t pick(void *state, uint32_t m)
{
    fifo *f = state;
    queue *q = &f->queues[m];
    const ps_machine *machine = &f->engine->machines[m];
    if (machine->waiting == 0)
        return PS_NONE;
    if (machine->waiting == machine->queue || f->engine->has_releases)
        return q->arrived.items[q->served++];
    const ps_class *classes = f->engine->classes + machine->first;
    while (classes[q->source_cursor].stage > 0 || classes[q->source_cursor].waiting == 0)
        q->source_cursor++;
    return machine->first + q->source_cursor;
}

static ps_status run(fifo *f, ps_time (*release)(void *state, uint32_t type, int64_t job))
{
    PS_NEW(&f->engine->arena, f->queues, f->engine->shop->machine_count);
    PS_TRY(ps_arena_check(&f->engine->arena, f->engine->context));
    return ps_engine_run(f->engine, &(ps_policy){f, arrive, pick, .release = release});
}

ps_status ps_run_fifo(ps_engine *engine)
{
    return run(&(fifo){.engine = engine}, NULL);
}

static ps_time delayed_release(void *state, uint32_t type, int64_t job)
{
    fifo *f = state;
    double draw = ps_next_draw(f->engine, type, job, &f->draws[type]);
    return (ps_time)(draw * (double)f->engine->shop->congestion);
}

ps_status ps_run_random_delay(ps_engine *engine)
{
    fifo f = {.engine = engine};
    PS_TRY(ps_engine_hold_jobs(engine));
    PS_NEW(&engine->arena, f.draws, engine->shop->type_count);
    return run(&f, delayed_release);
}
