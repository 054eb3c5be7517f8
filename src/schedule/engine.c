/* The event loop. Each step has three parts: jobs arrive, the free machines pick jobs in order of
 * machine number, and the queues are measured. A service of length 0 ends in a further step at the
 * same tick, and only the last step of a tick is measured.
 *
 * In general a heap of events gives the time of the next step. In a unit shop every job that starts
 * now ends at the next tick, so a fast path keeps those jobs in a plain list instead. */
#include "schedule/engine.h"

enum { OPERATIONS_PER_REPORT = 1 << 20 };

ps_status ps_engine_init(ps_engine *engine, const ps_shop *shop, const ps_schedule_options *options,
                         ps_context *context)
{
    *engine = (ps_engine){.shop = shop, .options = options, .context = context};
    engine->outcome.guarantee = PS_NO_GUARANTEE;
    engine->unit = !shop->timings && !shop->draw;
    PS_NEW(&engine->arena, engine->classes, shop->stage_count);
    PS_NEW(&engine->arena, engine->machines, shop->machine_count);
    PS_NEW(&engine->arena, engine->first_classes, shop->type_count);
    PS_TRY(ps_arena_check(&engine->arena, context));

    /* A counting sort numbers the classes by machine. Each `end` first counts its machine's
     * classes, and then serves as the next free number. */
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
        uint32_t *link = &engine->first_classes[i];
        for (uint32_t k = 0; k < type->stages; k++) {
            *link = machines[type->machines[k]].end++;
            engine->classes[*link] =
                (ps_class){.next = PS_NONE, .machine = type->machines[k], .type = i, .stage = k};
            link = &engine->classes[*link].next;
        }
        ps_engine_add_jobs(engine, &engine->classes[engine->first_classes[i]], type->jobs);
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
        ps_class *entry = &engine->classes[engine->first_classes[i]];
        ps_engine_add_jobs(engine, entry, -entry->waiting);
    }
    engine->has_releases = true;
    return PS_OK;
}

ps_status ps_engine_emit(ps_engine *engine, const ps_class *class)
{
    ps_hop hop = {engine->now,
                  class->machine,
                  ps_original_type(engine, class->type),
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
    engine->next_progress = ps_add(engine->operations, OPERATIONS_PER_REPORT);
    return ps_progress(engine->context, "scheduling",
                       (double)engine->operations / (double)engine->shop->operations);
}

/* An event is a heap entry whose key is its time. An item without a flag is a class, one of whose
 * jobs has finished its service and delay. Events at the same time are handled in order of item. */
#define EVENT_RETURN (UINT32_C(1) << 29)  /* with a class: a job that was set aside comes back */
#define EVENT_RELEASE (UINT32_C(1) << 30) /* with a type: its next job is released */
#define EVENT_ASK (UINT32_C(1) << 31)     /* with a machine: ask the policy what it should start */

enum { WORD_BITS = 64, MACHINES_PER_SUMMARY_WORD = WORD_BITS * WORD_BITS };

typedef struct {
    ps_engine *engine;
    const ps_policy *policy;
    bool fast;        /* use the fast path for unit shops */
    ps_time *free_at; /* by machine */

    /* The machines for which to ask the policy at this step. `marks` has a bit for each machine,
     * and `summary` has a bit for each word of `marks` that is not 0. */
    uint64_t *marks, *summary;
    size_t summary_size;

    /* In the fast path: the classes that have a job in service, and when those jobs end. */
    uint32_t *in_service, in_service_count;
    ps_time service_end;

    /* The machines whose queue exceeded ps_meter_record at some step of this tick. */
    uint32_t *over_record, over_record_count;
    bool *is_over_record;
} event_loop;

static void mark_to_ask(event_loop *l, uint32_t machine)
{
    uint32_t word = machine / WORD_BITS;
    l->marks[word] |= UINT64_C(1) << machine % WORD_BITS;
    l->summary[machine / MACHINES_PER_SUMMARY_WORD] |= UINT64_C(1) << word % WORD_BITS;
}

static ps_status push_event(ps_engine *engine, ps_time time, uint32_t item)
{
    if (!PS_RESERVE(&engine->arena, engine->events, 1))
        return ps_out_of_memory(engine->context);
    ps_heap_push(engine->events.items, engine->events.count++, (ps_entry){time, item}, NULL);
    return PS_OK;
}

void ps_engine_wake(ps_engine *engine, uint32_t machine, ps_time time)
{
    if (time != engine->wake_at[machine] && push_event(engine, time, EVENT_ASK | machine) == PS_OK)
        engine->wake_at[machine] = time;
}

void ps_engine_set_job_aside(ps_engine *engine, uint32_t class)
{
    engine->classes[class].waiting--;
    engine->machines[engine->classes[class].machine].waiting--;
}

bool ps_engine_return_job(ps_engine *engine, uint32_t class, ps_time time)
{
    return push_event(engine, time, EVENT_RETURN | class) == PS_OK;
}

static inline ps_status join_class(event_loop *l, uint32_t c)
{
    ps_engine *engine = l->engine;
    ps_engine_add_jobs(engine, &engine->classes[c], 1);
    mark_to_ask(l, engine->classes[c].machine);
    if (l->policy->arrive && !l->policy->arrive(l->policy->state, c))
        return ps_out_of_memory(engine->context);
    return PS_OK;
}

/* Moves a job that has finished with class `from` to its next stage, or counts it as delivered. */
static inline ps_status advance_job(event_loop *l, uint32_t from)
{
    const ps_class *class = &l->engine->classes[from];
    if (class->next != PS_NONE)
        return join_class(l, class->next);
    ps_meter_deliveries(&l->engine->meter, ps_original_type(l->engine, class->type), 1,
                        l->engine->now, 0);
    return PS_OK;
}

static ps_status push_next_release(event_loop *l, uint32_t type)
{
    const ps_engine *engine = l->engine;
    const ps_class *entry = &engine->classes[engine->first_classes[type]];
    int64_t job = entry->sent + entry->waiting, jobs = engine->shop->types[type].jobs;
    if (job == jobs)
        return PS_OK;
    ps_time time = l->policy->release ? l->policy->release(l->policy->state, type, job) : 0;
    return push_event(l->engine, ps_max(time, ps_engine_release(engine, type, job)),
                      EVENT_RELEASE | type);
}

static ps_status start_job(event_loop *l, uint32_t m, uint32_t chosen)
{
    ps_engine *engine = l->engine;
    ps_class *class = &engine->classes[chosen];
    if (engine->options->sink)
        PS_TRY(ps_engine_emit(engine, class));
    if (l->fast) {
        ps_engine_send_jobs(engine, class, 1);
        l->service_end = engine->now + 1;
        l->free_at[m] = l->service_end;
        l->in_service[l->in_service_count++] = chosen;
        return PS_OK;
    }
    ps_timing timing = ps_next_timing(engine, class);
    ps_engine_send_jobs(engine, class, 1);
    l->free_at[m] = engine->now + timing.service;
    PS_TRY(push_event(l->engine, l->free_at[m], EVENT_ASK | m));
    return push_event(l->engine, l->free_at[m] + timing.delay, chosen);
}

static bool policy_has_ended(const event_loop *l)
{
    return l->policy->end > 0 && l->engine->now >= l->policy->end;
}

static ps_status ask_policy(event_loop *l, uint32_t m)
{
    ps_engine *engine = l->engine;
    const ps_machine *machine = &engine->machines[m];
    if (l->free_at[m] <= engine->now && !policy_has_ended(l)) {
        uint32_t chosen = l->policy->pick(l->policy->state, m);
        if (chosen != PS_NONE)
            PS_TRY(start_job(l, m, chosen));
    }
    if (machine->queue > ps_meter_record(&engine->meter, m) && !l->is_over_record[m]) {
        l->is_over_record[m] = true;
        l->over_record[l->over_record_count++] = m;
    }
    return PS_OK;
}

/* Updates the longest queues and the snapshots. Call it after the last step of a tick. */
static void measure_queues(event_loop *l)
{
    while (l->over_record_count > 0) {
        uint32_t m = l->over_record[--l->over_record_count];
        l->is_over_record[m] = false;
        ps_meter_queue(&l->engine->meter, m, l->engine->machines[m].queue);
    }
    ps_engine_snapshot(l->engine);
}

static ps_status ask_marked(event_loop *l)
{
    for (size_t s = 0; s < l->summary_size; s++) {
        for (; l->summary[s] != 0; l->summary[s] &= l->summary[s] - 1) {
            size_t word = WORD_BITS * s + (size_t)__builtin_ctzll(l->summary[s]);
            for (uint64_t bits = l->marks[word]; bits != 0; bits &= bits - 1) {
                uint32_t m = (uint32_t)(WORD_BITS * word) + (uint32_t)__builtin_ctzll(bits);
                PS_TRY(ask_policy(l, m));
            }
            l->marks[word] = 0;
        }
    }
    return PS_OK;
}

static ps_status take_arrivals(event_loop *l)
{
    ps_engine *engine = l->engine;
    if (l->service_end == engine->now) {
        for (uint32_t i = 0; i < l->in_service_count; i++) {
            mark_to_ask(l, engine->classes[l->in_service[i]].machine);
            PS_TRY(advance_job(l, l->in_service[i]));
        }
        l->in_service_count = 0;
    }
    while (engine->events.count > 0 && engine->events.items[0].key == engine->now) {
        uint32_t item = ps_heap_pop(engine->events.items, engine->events.count--, NULL).item;
        if (item & EVENT_ASK) {
            mark_to_ask(l, item & ~EVENT_ASK);
            if (engine->wake_at[item & ~EVENT_ASK] == engine->now)
                engine->wake_at[item & ~EVENT_ASK] = PS_NEVER;
        } else if (item & EVENT_RELEASE) {
            PS_TRY(join_class(l, engine->first_classes[item & ~EVENT_RELEASE]));
            PS_TRY(push_next_release(l, item & ~EVENT_RELEASE));
        } else if (item & EVENT_RETURN) {
            const ps_class *class = &engine->classes[item & ~EVENT_RETURN];
            /* The job never left the queue's count, and join_class is about to add it again. */
            engine->machines[class->machine].queue -= class->stage > 0;
            PS_TRY(join_class(l, item & ~EVENT_RETURN));
        } else {
            PS_TRY(advance_job(l, item));
        }
    }
    return PS_OK;
}

ps_status ps_engine_run(ps_engine *engine, const ps_policy *policy)
{
    uint32_t machines = engine->shop->machine_count;
    event_loop l = {.engine = engine,
                    .policy = policy,
                    .fast = engine->unit && !engine->options->general,
                    .summary_size = machines / MACHINES_PER_SUMMARY_WORD + 1};
    PS_NEW(&engine->arena, l.free_at, machines);
    PS_NEW(&engine->arena, engine->wake_at, machines);
    PS_NEW(&engine->arena, l.in_service, machines);
    PS_NEW(&engine->arena, l.over_record, machines);
    PS_NEW(&engine->arena, l.is_over_record, machines);
    PS_NEW(&engine->arena, l.marks, machines / WORD_BITS + 1);
    PS_NEW(&engine->arena, l.summary, l.summary_size);
    PS_TRY(ps_arena_check(&engine->arena, engine->context));
    for (uint32_t i = 0; i < engine->shop->type_count && engine->has_releases; i++)
        PS_TRY(push_next_release(&l, i));

    ps_warn_if_slow(engine->context, (double)engine->shop->operations,
                    engine->unit && !engine->has_releases && !engine->options->sink
                        ? "use fewer packets or jobs, or sync, whose time does not grow with them"
                        : "use fewer packets or jobs");
    for (uint32_t m = 0; m < machines; m++) {
        engine->wake_at[m] = PS_NEVER;
        mark_to_ask(&l, m);
    }
    for (;;) {
        PS_TRY(take_arrivals(&l));
        PS_TRY(ask_marked(&l));
        PS_TRY(ps_arena_check(&engine->arena, engine->context));
        ps_time next = ps_min(l.in_service_count > 0 ? l.service_end : PS_NEVER,
                              engine->events.count > 0 ? engine->events.items[0].key : PS_NEVER);
        /* If the policy's `end` stopped the run, the caller continues at this tick and measures
         * it. */
        bool tick_is_over = next == PS_NEVER ? !policy_has_ended(&l) : next > engine->now;
        if (tick_is_over)
            measure_queues(&l);
        if (next == PS_NEVER)
            return PS_OK;
        engine->now = next;
        PS_TRY(ps_engine_report_progress(engine));
    }
}
