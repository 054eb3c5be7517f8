/* First come, first served. Jobs that start at a machine are there first, in order of type; jobs
 * that arrive together go in order of the machine that they come from. It has no guarantee, and
 * alone among the algorithms it needs memory for each job in a queue: four bytes. */
#include "schedule/algorithms.h"

#include <string.h>

typedef struct {
    uint32_t source;             /* the next class to look at for jobs that start here */
    PS_VECTOR(uint32_t) arrived; /* classes */
    size_t served;               /* of those */
} line;

typedef struct {
    ps_engine *engine;
    line *lines; /* by machine */
} fifo;

static bool arrive(void *state, uint32_t c)
{
    fifo *f = state;
    line *l = &f->lines[f->engine->classes[c].machine];
    if (l->arrived.count == l->arrived.capacity && l->served > l->arrived.count / 4) {
        l->arrived.count -= l->served;
        memmove(l->arrived.items, l->arrived.items + l->served, l->arrived.count * sizeof c);
        l->served = 0;
    }
    return PS_PUSH(&f->engine->arena, l->arrived, c);
}

static uint32_t pick(void *state, uint32_t m, ps_time *wake)
{
    (void)wake;
    fifo *f = state;
    line *l = &f->lines[m];
    const ps_machine *machine = &f->engine->machines[m];
    if (machine->waiting == machine->queue)
        return l->arrived.items[l->served++];
    const ps_class *classes = f->engine->classes + machine->first;
    while (classes[l->source].stage > 0 || classes[l->source].waiting == 0)
        l->source++;
    return machine->first + l->source;
}

ps_status ps_run_fifo(ps_engine *engine)
{
    fifo f = {.engine = engine};
    if (!PS_NEW(&engine->arena, f.lines, engine->shop->machine_count))
        return ps_out_of_memory(engine->context);
    return ps_engine_run(engine, &(ps_policy){.state = &f, .arrive = arrive, .pick = pick});
}
