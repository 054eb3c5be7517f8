/* Two ways to run rounds, with the same outcome. `pick` is a policy for the engine, and goes hop by
 * hop. `count_rounds` moves whole batches in a unit shop, and computes the statistics of each round
 * from the batches' sizes. */
#include "schedule/rounds.h"

#include <stdlib.h>

/* How many classes count_rounds handles in the time that the engine takes for one hop, roughly. */
enum { CLASS_VISITS_PER_HOP = 10 };

/* A machine's progress through its batches. Outside unit shops it makes two passes over its
 * classes. The first pass sends the jobs of service 0, which would otherwise miss a round that
 * other jobs fill. */
typedef struct {
    uint32_t cursor;        /* the class being sent; the machine's `end` when all are done */
    bool zero_service_pass; /* this is the first of the two passes */
    ps_time planned_until;  /* the end of the round that was planned last */
    ps_time free_at;
} machine_plan;

/* A breakpoint of a queue's length: at this tick of the round, its growth per tick changes. */
typedef struct {
    ps_time tick;
    int slope_change;
} breakpoint;

typedef struct {
    ps_engine *engine;
    const ps_rounds *rounds;
    ps_time start, end;  /* of the current round */
    int64_t *batch;      /* by class: the jobs to send in this round */
    machine_plan *plans; /* by machine; only for `pick` */

    /* Only for count_rounds. */
    ps_time *offset;    /* by class: when in the round its batch starts */
    uint32_t *previous; /* by class: the class of the stage before */
    int64_t *inflow;    /* by machine: the jobs that reach it in this round */
    PS_VECTOR(breakpoint) breakpoints;
} runner;

/* Sets `start` and `end` to the round that contains the present time. Returns false if a job that
 * started in this round could overflow the clock. */
static bool enter_round(runner *r)
{
    if (r->engine->now >= r->end) {
        r->start = r->engine->now - r->engine->now % r->rounds->length;
        r->end = ps_add(r->start, r->rounds->length);
    }
    return r->end < PS_OVERFLOW - r->engine->shop->dilation;
}

/* A machine that was still busy when the round began plans the rest of it once it is free. */
static uint32_t pick(void *state, uint32_t m)
{
    runner *r = state;
    ps_engine *engine = r->engine;
    const ps_machine *machine = &engine->machines[m];
    machine_plan *own = &r->plans[m];
    if (machine->waiting == 0 || !enter_round(r))
        return PS_NONE;
    if (own->planned_until < r->end && (engine->now == r->start || engine->now == own->free_at)) {
        r->rounds->plan(r->rounds->state, m, r->end - engine->now, r->batch);
        own->cursor = machine->first;
        own->zero_service_pass = !engine->unit;
        own->planned_until = r->end;
    }
    while (own->planned_until == r->end && own->cursor < machine->end) {
        const ps_class *class = &engine->classes[own->cursor];
        if (r->batch[own->cursor] > 0 &&
            (!own->zero_service_pass || ps_class_timing(engine, class).service == 0)) {
            r->batch[own->cursor]--;
            own->free_at = engine->now + (engine->unit ? 1 : ps_next_timing(engine, class).service);
            return own->cursor;
        }
        own->cursor++;
        if (own->cursor == machine->end && own->zero_service_pass) {
            own->cursor = machine->first;
            own->zero_service_pass = false;
        }
    }
    ps_engine_wake(engine, m, r->end);
    return PS_NONE;
}

static int compare_breakpoints(const void *a, const void *b)
{
    return PS_COMPARE(((const breakpoint *)a)->tick, ((const breakpoint *)b)->tick);
}

/* Makes the queue grow by `slope_change` more per tick, for `ticks` from `first_tick`. Returns
 * false if memory runs out. */
static bool add_slope(runner *r, ps_time first_tick, int64_t ticks, int slope_change)
{
    ps_arena *arena = &r->engine->arena;
    return ticks == 0 ||
           (PS_PUSH(arena, r->breakpoints, (breakpoint){first_tick, slope_change}) &&
            PS_PUSH(arena, r->breakpoints, (breakpoint){first_tick + ticks, -slope_change}));
}

/* Records the machine's longest queue in this round. A batch leaves, and arrives, at one job a
 * tick. So the queue's length is piecewise linear, and is greatest at a breakpoint. */
static ps_status measure_queue(runner *r, uint32_t m)
{
    ps_engine *engine = r->engine;
    const ps_machine *machine = &engine->machines[m];
    ps_time length = r->end - r->start;
    r->breakpoints.count = 0;
    bool fits = add_slope(r, 1, length - 1, 0); /* measures the first and last ticks too */
    for (uint32_t c = machine->first; c < machine->end && fits; c++)
        if (engine->classes[c].stage > 0)
            fits = add_slope(r, r->offset[c], r->batch[c], -1) &&
                   add_slope(r, r->offset[r->previous[c]] + 1, r->batch[r->previous[c]], 1);
    if (!fits || !PS_PUSH(&engine->arena, r->breakpoints, (breakpoint){length, 0}))
        return ps_out_of_memory(engine->context);
    qsort(r->breakpoints.items, r->breakpoints.count, sizeof *r->breakpoints.items,
          compare_breakpoints);

    int64_t queue = machine->queue, slope = 0;
    ps_time tick = 0; /* `queue` is the length after tick - 1 */
    for (const breakpoint *b = r->breakpoints.items; tick < length; b++) {
        queue += slope * (b->tick - tick);
        tick = b->tick;
        if (tick > 0)
            ps_meter_queue(&engine->meter, m, queue);
        slope += b->slope_change;
    }
    return PS_OK;
}

/* Plans the machine's batches, sets their offsets, and adds them to the next machines' inflow.
 * Returns how many of the planned jobs are at their last stage. */
static int64_t plan_machine(runner *r, uint32_t m)
{
    ps_engine *engine = r->engine;
    const ps_machine *machine = &engine->machines[m];
    r->rounds->plan(r->rounds->state, m, r->end - r->start, r->batch);
    ps_time offset = 0;
    int64_t deliveries = 0;
    for (uint32_t c = machine->first; c < machine->end; c++) {
        uint32_t next = engine->classes[c].next;
        if (r->batch[c] > 0 && next != PS_NONE)
            r->inflow[engine->classes[next].machine] += r->batch[c];
        deliveries += next == PS_NONE ? r->batch[c] : 0;
        r->offset[c] = offset;
        offset += r->batch[c];
    }
    return deliveries;
}

/* The jobs that end in the first `ticks` of the round. */
static int64_t delivered_within(const runner *r, ps_time ticks)
{
    int64_t jobs = 0;
    for (size_t c = 0; c < r->engine->shop->stage_count; c++)
        if (r->engine->classes[c].next == PS_NONE)
            jobs += ps_max(0, ps_min(ticks - r->offset[c], r->batch[c]));
    return jobs;
}

/* Records the percentiles that fall in this round. The machines deliver their batches in parallel,
 * so each percentile's time is found by bisection. */
static void find_percentiles(runner *r, int64_t deliveries)
{
    ps_engine *engine = r->engine;
    while (engine->meter.next_rank - engine->meter.delivered <= deliveries) {
        ps_time low = 1, high = r->end - r->start;
        while (low < high) {
            ps_time middle = low + (high - low) / 2;
            if (delivered_within(r, middle) < engine->meter.next_rank - engine->meter.delivered)
                low = middle + 1;
            else
                high = middle;
        }
        ps_meter_percentile(&engine->meter, r->start + low);
    }
}

static void take_snapshot(const runner *r)
{
    const ps_engine *engine = r->engine;
    ps_snapshot *snapshot = ps_engine_snapshot(r->engine);
    for (size_t c = 0; snapshot && c < engine->shop->stage_count; c++)
        if (r->batch[c] > 0 && r->offset[c] == 0 && engine->classes[c].stage > 0)
            snapshot->queues[engine->classes[c].machine]--; /* a job leaves at this tick */
}

static void move_batches(runner *r)
{
    ps_engine *engine = r->engine;
    for (size_t c = 0; c < engine->shop->stage_count; c++) {
        ps_class *class = &engine->classes[c];
        int64_t jobs = r->batch[c];
        if (jobs == 0)
            continue;
        r->batch[c] = 0;
        ps_engine_send_jobs(engine, class, jobs);
        if (class->next != PS_NONE)
            ps_engine_add_jobs(engine, &engine->classes[class->next], jobs);
        else
            ps_meter_deliveries(&engine->meter, class->type, jobs, r->start + r->offset[c] + 1, 1);
    }
}

static ps_status count_rounds(runner *r)
{
    ps_engine *engine = r->engine;
    const ps_shop *shop = engine->shop;
    PS_NEW(&engine->arena, r->offset, shop->stage_count);
    PS_NEW(&engine->arena, r->previous, shop->stage_count);
    PS_NEW(&engine->arena, r->inflow, shop->machine_count);
    PS_TRY(ps_arena_check(&engine->arena, engine->context));
    for (uint32_t c = 0; c < shop->stage_count; c++)
        if (engine->classes[c].next != PS_NONE)
            r->previous[engine->classes[c].next] = c;

    ps_warn_if_slow(engine->context,
                    (double)shop->congestion / (double)r->rounds->length *
                        (double)shop->stage_count / CLASS_VISITS_PER_HOP,
                    "use fewer packets or jobs, or longer rounds");
    while (engine->operations < shop->operations &&
           (r->rounds->end == 0 || engine->now < r->rounds->end) && enter_round(r)) {
        int64_t deliveries = 0;
        for (uint32_t m = 0; m < shop->machine_count; m++)
            if (engine->machines[m].waiting > 0)
                deliveries += plan_machine(r, m);
        for (uint32_t m = 0; m < shop->machine_count; m++) {
            if (engine->machines[m].queue + r->inflow[m] > ps_meter_record(&engine->meter, m))
                PS_TRY(measure_queue(r, m));
            r->inflow[m] = 0;
        }
        take_snapshot(r);
        find_percentiles(r, deliveries);
        move_batches(r);
        engine->now = r->end;
        PS_TRY(ps_engine_report_progress(engine));
    }
    return PS_OK;
}

ps_status ps_run_rounds(ps_engine *engine, const ps_rounds *rounds)
{
    runner r = {.engine = engine, .rounds = rounds};
    PS_NEW(&engine->arena, r.batch, engine->shop->stage_count);
    PS_NEW(&engine->arena, r.plans, engine->shop->machine_count);
    PS_TRY(ps_arena_check(&engine->arena, engine->context));
    if (engine->unit && !engine->has_releases && !engine->options->sink &&
        !engine->options->general)
        PS_TRY(count_rounds(&r));
    else
        PS_TRY(ps_engine_run(engine, &(ps_policy){.state = &r, .pick = pick, .end = rounds->end}));
    if (rounds->end == 0 && engine->operations < engine->shop->operations)
        return ps_reject(engine->context, "the schedule's time overflows 64 bits; shorten --round");
    return PS_OK;
}
