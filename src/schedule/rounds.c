#include "schedule/rounds.h"

#include <stdlib.h>

typedef struct {
    uint32_t cursor;        /* the class being sent; past the last when the plan is done */
    bool zero_service_pass; /* a first pass sends what takes no time, so that a full round holds it
                             */
    ps_time planned_until;  /* the end of the round of its last plan */
    ps_time free_at;
} machine_plan;

/* From this tick of the round on, a queue grows by `change` more per tick. */
typedef struct {
    ps_time tick;
    int slope_change;
} breakpoint;

typedef struct {
    ps_engine *engine;
    const ps_rounds *rounds;
    ps_time start, end;  /* of the current round */
    int64_t *batch;      /* by class */
    machine_plan *plans; /* by machine; for going hop by hop */

    /* For counting. */
    ps_time *offset;    /* by class: when in the round its batch starts */
    uint32_t *previous; /* by class: that of the stage before */
    int64_t *inflow;    /* by machine */
    PS_VECTOR(breakpoint) breakpoints;
} runner;

/* False if a job that started in this round could overflow the clock. */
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
    machine_plan *a = &r->plans[m];
    if (machine->waiting == 0 || !enter_round(r))
        return PS_NONE;
    if (a->planned_until < r->end && (engine->now == r->start || engine->now == a->free_at)) {
        r->rounds->plan(r->rounds->state, m, r->end - engine->now, r->batch);
        *a = (machine_plan){machine->first, !engine->unit, r->end, a->free_at};
    }
    while (a->planned_until == r->end && a->cursor < machine->end) {
        const ps_class *class = &engine->classes[a->cursor];
        if (r->batch[a->cursor] > 0 &&
            (!a->zero_service_pass || ps_class_timing(engine, class).service == 0)) {
            r->batch[a->cursor]--;
            a->free_at = engine->now + (engine->unit ? 1 : ps_next_timing(engine, class).service);
            return a->cursor;
        }
        if (++a->cursor == machine->end && a->zero_service_pass)
            *a = (machine_plan){machine->first, false, a->planned_until, a->free_at};
    }
    ps_engine_wake(engine, m, r->end);
    return PS_NONE;
}

static int compare_breakpoints(const void *a, const void *b)
{
    return PS_COMPARE(((const breakpoint *)a)->tick, ((const breakpoint *)b)->tick);
}

static bool add_slope(runner *r, ps_time first_tick, int64_t ticks, int slope_change)
{
    ps_arena *arena = &r->engine->arena;
    return ticks == 0 ||
           (PS_PUSH(arena, r->breakpoints, (breakpoint){first_tick, slope_change}) &&
            PS_PUSH(arena, r->breakpoints, (breakpoint){first_tick + ticks, -slope_change}));
}

/* A batch is one job a tick, so within a round a queue is piecewise linear. */
static ps_status measure_queue(runner *r, uint32_t m)
{
    ps_engine *engine = r->engine;
    const ps_machine *machine = &engine->machines[m];
    ps_time length = r->end - r->start;
    r->breakpoints.count = 0;
    bool fits = add_slope(r, 1, length - 1, 0); /* so that the first and last ticks are seen */
    for (uint32_t c = machine->first; c < machine->end && fits; c++)
        if (engine->classes[c].stage > 0)
            fits = add_slope(r, r->offset[c], r->batch[c], -1) &&
                   add_slope(r, r->offset[r->previous[c]] + 1, r->batch[r->previous[c]], 1);
    if (!fits || !PS_PUSH(&engine->arena, r->breakpoints, (breakpoint){length, 0}))
        return ps_out_of_memory(engine->context);
    qsort(r->breakpoints.items, r->breakpoints.count, sizeof *r->breakpoints.items,
          compare_breakpoints);

    int64_t queue = machine->queue, slope = 0;
    ps_time tick = 0; /* the queue is that after the tick before this one */
    for (const breakpoint *b = r->breakpoints.items; tick < length; slope += b++->slope_change) {
        queue += slope * (b->tick - tick);
        tick = b->tick;
        if (tick > 0)
            ps_meter_queue(&engine->meter, m, queue);
    }
    return PS_OK;
}

/* Returns how many of the planned jobs are at their last stage. */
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

/* The batches end side by side, so a percentile that falls in the round takes a search. */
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
            snapshot->queues[engine->classes[c].machine]--; /* it leaves at this tick */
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
                        (double)shop->stage_count / 10,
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
