/* First come, first served. Jobs that reach a machine at the same step are queued in order of the
 * machine that they come from, followed by the jobs released at this machine, in order of type.
 * There is no guarantee. Each queued job takes four bytes. Under backpressure, a job without room
 * holds up all behind it.
 *
 * `random-delay` first holds each job back for a time drawn uniformly from 0 to the congestion.
 * That is the delay of Leighton, Maggs and Rao's on-line algorithm (1994), with its alpha at 1. */
#include "schedule/algorithms.h"
#include "schedule/backpressure.h"
#include "schedule/lottery.h"

#include <string.h>

/* One machine's queue. Where all jobs are there at time 0, those at their first stage are not
 * stored: they go before all others, class by class. */
typedef struct {
    uint32_t source_cursor; /* the next class to search for such jobs, from the machine's first */
    PS_VECTOR(uint32_t) arrived; /* the class of each job, in order of arrival */
    size_t served;               /* how many of `arrived` have started */
} queue;

typedef struct {
    ps_engine *engine;
    queue *queues; /* by machine */
    double *draws; /* by type: its latest draw, for `random-delay` */
    ps_gate gate;  /* only with a buffer */
} fifo;

static bool enqueue(fifo *f, uint32_t c)
{
    queue *q = &f->queues[f->engine->classes[c].machine];
    /* A full array drops its served entries instead of growing, if they are over a quarter of
     * it. */
    if (q->arrived.count == q->arrived.capacity && q->served > q->arrived.count / 4) {
        q->arrived.count -= q->served;
        memmove(q->arrived.items, q->arrived.items + q->served, q->arrived.count * sizeof c);
        q->served = 0;
    }
    return PS_PUSH(&f->engine->arena, q->arrived, c);
}

static bool arrive(void *state, const ps_arrivals *arrivals)
{
    for (size_t i = 0; i < arrivals->count; i++)
        if (!enqueue(state, arrivals->classes[i]))
            return false;
    return true;
}

static inline bool are_all_stored(const fifo *f, const ps_machine *machine)
{
    return machine->waiting == machine->queue || f->engine->has_releases;
}

/* The class of the first job in line at a machine that has one. */
static inline uint32_t first_in_line(fifo *f, uint32_t m)
{
    queue *q = &f->queues[m];
    const ps_machine *machine = &f->engine->machines[m];
    if (are_all_stored(f, machine))
        return q->arrived.items[q->served];
    const ps_class *classes = f->engine->classes + machine->first;
    while (classes[q->source_cursor].stage > 0 || classes[q->source_cursor].waiting == 0)
        q->source_cursor++;
    return machine->first + q->source_cursor;
}

static uint32_t pick(void *state, uint32_t m)
{
    fifo *f = state;
    const ps_machine *machine = &f->engine->machines[m];
    if (machine->waiting == 0)
        return PS_NONE;
    uint32_t class = first_in_line(f, m);
    f->queues[m].served += are_all_stored(f, machine);
    return class;
}

static uint32_t pick_if_admitted(void *state, uint32_t m)
{
    fifo *f = state;
    bool is_admitted = f->engine->machines[m].waiting > 0 &&
                       ps_gate_admits(&f->gate, f->gate.turn_of_class[first_in_line(f, m)]);
    return is_admitted ? pick(f, m) : PS_NONE;
}

static ps_status run(fifo *f, ps_time (*release)(void *state, uint32_t type, int64_t job))
{
    PS_NEW(&f->engine->arena, f->queues, f->engine->shop->machine_count);
    PS_TRY(ps_arena_check(&f->engine->arena, f->engine->context));
    if (!f->engine->options->buffer)
        return ps_engine_run(f->engine, &(ps_policy){f, arrive, pick, .release = release});
    PS_TRY(ps_gate_init(&f->gate, f->engine));
    return ps_run_gated(&f->gate, &(ps_policy){f, arrive, pick_if_admitted, .release = release});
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
