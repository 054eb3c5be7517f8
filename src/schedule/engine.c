/* One step of time has three parts: jobs arrive, free machines pick in order of number, and the
 * queues are measured. In general a heap of events says when the next step is. In a unit shop
 * whatever starts now ends at the next tick, so a list does instead. A service of 0 ends in a
 * further step at the same time, and only the last step of a tick is measured. */
#include "schedule/engine.h"

enum { PROGRESS_STEP = 1 << 20 };

ps_status ps_engine_init(ps_engine *engine, const ps_shop *shop, const ps_schedule_options *options,
                         ps_context *context)
{
    *engine = (ps_engine){.shop = shop, .options = options, .context = context};
    engine->outcome.guarantee = PS_NO_GUARANTEE;
    engine->unit = !shop->timings && !shop->draw;
    PS_NEW(&engine->arena, engine->classes, shop->stage_count);
    PS_NEW(&engine->arena, engine->machines, shop->machine_count);
    PS_NEW(&engine->arena, engine->entries, shop->type_count);
    PS_TRY(ps_arena_check(&engine->arena, context));

    ps_machine *machines = engine->machines;
    for (size_t i = 0; i < shop->type_count; i++)
        for (uint32_t k = 0; k < shop->types[i].stages; k++)
            machines[shop->types[i].machines[k]].end++;
    for (uint32_t m = 0, first = 0; m < shop->machine_count; m++) {
        machines[m].first = first;
        first += machines[m].end;
        machines[m].end = machines[m].first;
    }
    for (uint32_t i = 0; i < shop->type_count; i++) {
        const ps_job_type *type = &shop->types[i];
        uint32_t *link = &engine->entries[i];
        for (uint32_t k = 0; k < type->stages; k++) {
            *link = machines[type->machines[k]].end++;
            engine->classes[*link] =
                (ps_class){.next = PS_NONE, .machine = type->machines[k], .type = i, .stage = k};
            link = &engine->classes[*link].next;
        }
        ps_engine_add_jobs(engine, &engine->classes[engine->entries[i]], type->jobs);
        engine->unit &= !type->timings;
    }
    ps_meter_init(&engine->meter, shop, &engine->outcome, options->details);
    return options->pace || shop->last_release > 0 ? ps_engine_hold_jobs(engine) : PS_OK;
}

ps_status ps_engine_hold_jobs(ps_engine *engine)
{
    const ps_shop *shop = engine->shop;
    if (ps_add(ps_max(shop->congestion, shop->last_release),
               ps_multiply(shop->jobs, shop->dilation)) == PS_OVERFLOW)
        return ps_reject(engine->context,
                         "the schedule could overflow 64 bits; use fewer packets or jobs");
    for (size_t i = 0; i < shop->type_count; i++) {
        ps_class *entry = &engine->classes[engine->entries[i]];
        ps_engine_add_jobs(engine, entry, -entry->waiting);
    }
    engine->gradual = true;
    return PS_OK;
}

ps_status ps_engine_emit(ps_engine *engine, const ps_class *class)
{
    ps_hop hop = {engine->now,
                  class->machine,
                  ps_origin(engine, class->type),
                  class->stage,
                  (uint32_t)(class - engine->classes),
                  engine->shop->types[class->type].first_job + class->sent,
                  engine->now + ps_next_timing(engine, class).service};
    return ps_sink_take(engine->options->sink, &hop);
}

ps_snapshot *ps_engine_snapshot(ps_engine *engine)
{
    ps_snapshot *snapshot = ps_meter_snapshot(&engine->meter, engine->now);
    for (uint32_t m = 0; snapshot && m < engine->shop->machine_count; m++)
        snapshot->queues[m] = engine->machines[m].queue;
    return snapshot;
}

ps_status ps_engine_report_progress(ps_engine *engine)
{
    if (engine->operations < engine->next_progress)
        return PS_OK;
    engine->next_progress = ps_add(engine->operations, PROGRESS_STEP);
    return ps_progress(engine->context, "scheduling",
                       (double)engine->operations / (double)engine->shop->operations);
}

/* An event's item is the class that a job has just left; or, with one of these flags, a class
 * that gets a job back, a type that releases one, or a machine to ask. */
#define RETURN (UINT32_C(1) << 29)
#define RELEASE (UINT32_C(1) << 30)
#define ASK (UINT32_C(1) << 31)

typedef struct {
    ps_engine *engine;
    const ps_policy *policy;
    bool fast;
    ps_time *free_at; /* by machine */

    /* The machines to ask at this step: a bit each, and a summary bit for each word of those. */
    uint64_t *bits, *summary;
    size_t summary_size;

    /* In the fast path: the classes that have a job in service, and when those jobs end. */
    uint32_t *moving, moving_count;
    ps_time moving_until;

    /* The machines whose queue passed its record at some step of this tick. */
    uint32_t *crowded, crowded_count;
    bool *is_crowded;
} loop;

static void mark(loop *l, uint32_t machine)
{
    l->bits[machine / 64] |= UINT64_C(1) << machine % 64;
    l->summary[machine / 4096] |= UINT64_C(1) << machine / 64 % 64;
}

static ps_status post(ps_engine *engine, ps_time time, uint32_t item)
{
    if (!PS_RESERVE(&engine->arena, engine->events, 1))
        return ps_out_of_memory(engine->context);
    ps_heap_push(engine->events.items, engine->events.count++, (ps_entry){time, item}, NULL);
    return PS_OK;
}

void ps_engine_wake(ps_engine *engine, uint32_t machine, ps_time time)
{
    if (time != engine->wake_at[machine] && post(engine, time, ASK | machine) == PS_OK)
        engine->wake_at[machine] = time;
}

void ps_engine_set_job_aside(ps_engine *engine, uint32_t class)
{
    engine->classes[class].waiting--;
    engine->machines[engine->classes[class].machine].waiting--;
}

bool ps_engine_return_job(ps_engine *engine, uint32_t class, ps_time time)
{
    return post(engine, time, RETURN | class) == PS_OK;
}

static inline ps_status join(loop *l, uint32_t c)
{
    ps_engine *engine = l->engine;
    ps_engine_add_jobs(engine, &engine->classes[c], 1);
    mark(l, engine->classes[c].machine);
    if (l->policy->arrive && !l->policy->arrive(l->policy->state, c))
        return ps_out_of_memory(engine->context);
    return PS_OK;
}

static inline ps_status move_on(loop *l, uint32_t from)
{
    const ps_class *class = &l->engine->classes[from];
    if (class->next != PS_NONE)
        return join(l, class->next);
    ps_meter_deliveries(&l->engine->meter, ps_origin(l->engine, class->type), 1, l->engine->now, 0);
    return PS_OK;
}

static ps_status post_release(loop *l, uint32_t type)
{
    const ps_engine *engine = l->engine;
    const ps_class *entry = &engine->classes[engine->entries[type]];
    int64_t job = entry->sent + entry->waiting, jobs = engine->shop->types[type].jobs;
    if (job == jobs)
        return PS_OK;
    ps_time time = l->policy->release ? l->policy->release(l->policy->state, type, job) : 0;
    return post(l->engine, ps_max(time, ps_engine_release(engine, type, job)), RELEASE | type);
}

static ps_status start(loop *l, uint32_t m, uint32_t chosen)
{
    ps_engine *engine = l->engine;
    ps_class *class = &engine->classes[chosen];
    if (engine->options->sink)
        PS_TRY(ps_engine_emit(engine, class));
    if (l->fast) {
        ps_engine_send_jobs(engine, class, 1);
        l->free_at[m] = l->moving_until = engine->now + 1;
        l->moving[l->moving_count++] = chosen;
        return PS_OK;
    }
    ps_timing timing = ps_next_timing(engine, class);
    ps_engine_send_jobs(engine, class, 1);
    l->free_at[m] = engine->now + timing.service;
    PS_TRY(post(l->engine, l->free_at[m], ASK | m));
    return post(l->engine, l->free_at[m] + timing.delay, chosen);
}

/* Whether the policy starts nothing more. */
static bool is_closed(const loop *l)
{
    return l->policy->end > 0 && l->engine->now >= l->policy->end;
}

static ps_status ask(loop *l, uint32_t m)
{
    ps_engine *engine = l->engine;
    const ps_machine *machine = &engine->machines[m];
    if (l->free_at[m] <= engine->now && !is_closed(l)) {
        uint32_t chosen = l->policy->pick(l->policy->state, m);
        if (chosen != PS_NONE)
            PS_TRY(start(l, m, chosen));
    }
    if (machine->queue > ps_meter_record(&engine->meter, m) && !l->is_crowded[m]) {
        l->is_crowded[m] = true;
        l->crowded[l->crowded_count++] = m;
    }
    return PS_OK;
}

/* Call it after the last step of a tick. */
static void measure(loop *l)
{
    while (l->crowded_count > 0) {
        uint32_t m = l->crowded[--l->crowded_count];
        l->is_crowded[m] = false;
        ps_meter_queue(&l->engine->meter, m, l->engine->machines[m].queue);
    }
    ps_engine_snapshot(l->engine);
}

static ps_status ask_marked(loop *l)
{
    for (size_t s = 0; s < l->summary_size; s++) {
        for (; l->summary[s] != 0; l->summary[s] &= l->summary[s] - 1) {
            size_t word = 64 * s + (size_t)__builtin_ctzll(l->summary[s]);
            for (uint64_t bits = l->bits[word]; bits != 0; bits &= bits - 1)
                PS_TRY(ask(l, (uint32_t)(64 * word) + (uint32_t)__builtin_ctzll(bits)));
            l->bits[word] = 0;
        }
    }
    return PS_OK;
}

static ps_status take_arrivals(loop *l)
{
    ps_engine *engine = l->engine;
    if (l->moving_until == engine->now) {
        for (uint32_t i = 0; i < l->moving_count; i++) {
            mark(l, engine->classes[l->moving[i]].machine);
            PS_TRY(move_on(l, l->moving[i]));
        }
        l->moving_count = 0;
    }
    while (engine->events.count > 0 && engine->events.items[0].key == engine->now) {
        uint32_t item = ps_heap_pop(engine->events.items, engine->events.count--, NULL).item;
        if (item & ASK) {
            mark(l, item & ~ASK);
            if (engine->wake_at[item & ~ASK] == engine->now)
                engine->wake_at[item & ~ASK] = PS_NEVER;
        } else if (item & RELEASE) {
            PS_TRY(join(l, engine->entries[item & ~RELEASE]));
            PS_TRY(post_release(l, item & ~RELEASE));
        } else if (item & RETURN) {
            const ps_class *class = &engine->classes[item & ~RETURN];
            engine->machines[class->machine].queue -= class->stage > 0; /* joining counts it anew */
            PS_TRY(join(l, item & ~RETURN));
        } else {
            PS_TRY(move_on(l, item));
        }
    }
    return PS_OK;
}

ps_status ps_engine_run(ps_engine *engine, const ps_policy *policy)
{
    uint32_t machines = engine->shop->machine_count;
    loop l = {.engine = engine,
              .policy = policy,
              .fast = engine->unit && !engine->options->general,
              .summary_size = machines / 4096 + 1};
    PS_NEW(&engine->arena, l.free_at, machines);
    PS_NEW(&engine->arena, engine->wake_at, machines);
    PS_NEW(&engine->arena, l.moving, machines);
    PS_NEW(&engine->arena, l.crowded, machines);
    PS_NEW(&engine->arena, l.is_crowded, machines);
    PS_NEW(&engine->arena, l.bits, machines / 64 + 1);
    PS_NEW(&engine->arena, l.summary, l.summary_size);
    PS_TRY(ps_arena_check(&engine->arena, engine->context));
    for (uint32_t i = 0; i < engine->shop->type_count && engine->gradual; i++)
        PS_TRY(post_release(&l, i));

    ps_warn_if_slow(engine->context, (double)engine->shop->operations,
                    engine->unit && !engine->gradual && !engine->options->sink
                        ? "use fewer packets or jobs, or sync, whose time does not grow with them"
                        : "use fewer packets or jobs");
    for (uint32_t m = 0; m < machines; m++) {
        engine->wake_at[m] = PS_NEVER;
        mark(&l, m);
    }
    for (;;) {
        PS_TRY(take_arrivals(&l));
        PS_TRY(ask_marked(&l));
        PS_TRY(ps_arena_check(&engine->arena, engine->context));
        ps_time next = ps_min(l.moving_count > 0 ? l.moving_until : PS_NEVER,
                              engine->events.count > 0 ? engine->events.items[0].key : PS_NEVER);
        /* After a closed policy, the caller goes on at this same tick, and measures it. */
        if (next == PS_NEVER ? !is_closed(&l) : next > engine->now)
            measure(&l);
        if (next == PS_NEVER)
            return PS_OK;
        engine->now = next;
        PS_TRY(ps_engine_report_progress(engine));
    }
}
