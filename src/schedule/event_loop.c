/* The event loop. Each step has three parts: jobs arrive, the free machines pick jobs in order of
 * machine number, and the queues are measured. A service of length 0 ends in a further step at the
 * same tick, and only the last step of a tick is measured.
 *
 * In general a heap of events gives the time of the next step. Two fast paths keep most events out
 * of it. In a unit shop every job that starts now ends at the next tick, so those jobs are in a
 * plain list. With delays, the jobs in service and in transit are in a timing wheel.
 *
 * Which way a hop goes on cannot be predicted. So the loops below first sort hops into lists, by
 * writing each to every list and then advancing only the right list's count. */
#include "schedule/engine.h"
#include "schedule/wheel.h"

#include <string.h>

/* An event is a heap entry whose key is its time. An item without a flag is a class, one of whose
 * jobs has finished its service and delay. Events at the same time are handled in order of item. */
#define EVENT_RETURN (UINT32_C(1) << 29)  /* with a class: a job that was set aside comes back */
#define EVENT_RELEASE (UINT32_C(1) << 30) /* with a type: its next job is released */
#define EVENT_ASK (UINT32_C(1) << 31)     /* with a machine: ask the policy what it should start */

/* A larger burst is released in several steps of its tick, so that the step's lists stay short. */
enum { MOST_RELEASES_PER_STEP = 1 << 20 };

enum { WORD_BITS = 64, MACHINES_PER_SUMMARY_WORD = WORD_BITS * WORD_BITS };

typedef struct {
    ps_engine *engine;
    const ps_policy *policy;
    bool fast;        /* use the fast path for unit shops */
    bool has_delays;  /* otherwise one event ends a service and moves its job on */
    ps_time *free_at; /* by machine */
    ps_wheel wheel;   /* all 0 unless that fast path is used */

    /* The machines for which to ask the policy at this step. `marks` has a bit for each machine,
     * and `summary` has a bit for each word of `marks` that is not 0. */
    uint64_t *marks, *summary;
    size_t summary_size;

    /* The lists of this step. */
    ps_arrivals arrivals;
    uint32_t *delivered; /* the last classes of the jobs that end */
    size_t delivered_count;
    size_t room;     /* of each of those lists */
    uint32_t *asked; /* the marked machines that are free */
    uint32_t *chosen;

    /* In the fast path: the classes that have a job in service, and when those jobs end. */
    uint32_t *in_service, in_service_count;
    ps_time service_end;

    /* The machines whose queue exceeded ps_meter_record at some step of this tick. */
    uint32_t *over_record, over_record_count;
    bool *is_over_record;
} event_loop;

static inline void mark_to_ask(event_loop *l, uint32_t machine)
{
    uint32_t word = machine / WORD_BITS;
    if (l->marks[word] == 0)
        l->summary[machine / MACHINES_PER_SUMMARY_WORD] |= UINT64_C(1) << word % WORD_BITS;
    l->marks[word] |= UINT64_C(1) << machine % WORD_BITS;
}

static inline void watch_queue(event_loop *l, uint32_t m)
{
    const ps_engine *engine = l->engine;
    if (engine->machines[m].queue > ps_meter_record(&engine->meter, m) && !l->is_over_record[m]) {
        l->is_over_record[m] = true;
        l->over_record[l->over_record_count++] = m;
    }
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

/* Makes room for so many more jobs in the step's lists. */
static ps_status reserve(event_loop *l, size_t jobs)
{
    size_t needed = l->arrivals.count + l->delivered_count + jobs;
    if (needed <= l->room)
        return PS_OK;
    uint32_t **lists[] = {&l->arrivals.classes, &l->arrivals.woken, &l->delivered};
    for (size_t i = 0; i < PS_COUNT_OF(lists); i++) {
        uint32_t *larger;
        if (!PS_NEW(&l->engine->arena, larger, 2 * needed))
            return ps_out_of_memory(l->engine->context);
        if (l->room > 0)
            memcpy(larger, *lists[i], l->room * sizeof *larger);
        *lists[i] = larger;
    }
    l->room = 2 * needed;
    return PS_OK;
}

/* Counts the listed arrivals as waiting, from the `first` on. */
static inline void join_classes(event_loop *l, size_t first)
{
    ps_engine *engine = l->engine;
    ps_arrivals arrivals = l->arrivals;
    for (size_t i = first; i < arrivals.count; i++) {
        ps_class *class = &engine->classes[arrivals.classes[i]];
        arrivals.woken[arrivals.woken_count] = arrivals.classes[i];
        arrivals.woken_count += class->waiting == 0;
        ps_engine_add_jobs(engine, class, 1);
        mark_to_ask(l, class->machine);
        watch_queue(l, class->machine);
    }
    l->arrivals.woken_count = arrivals.woken_count;
}

static void join_class(event_loop *l, uint32_t c)
{
    l->arrivals.classes[l->arrivals.count++] = c;
    join_classes(l, l->arrivals.count - 1);
}

/* Moves jobs that have finished with these classes to their next stages, or lists them as
 * delivered. */
static inline void advance_jobs(event_loop *l, const uint32_t *finished, size_t count)
{
    size_t first = l->arrivals.count, arrived = first, delivered = l->delivered_count;
    for (size_t i = 0; i < count; i++) {
        const ps_class *class = &l->engine->classes[finished[i]];
        l->arrivals.classes[arrived] = class->next;
        l->delivered[delivered] = finished[i];
        arrived += class->next != PS_NONE;
        delivered += class->next == PS_NONE;
        if (!l->has_delays)
            mark_to_ask(l, class->machine);
    }
    l->arrivals.count = arrived;
    l->delivered_count = delivered;
    join_classes(l, first);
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

static inline ps_status push_near_event(event_loop *l, ps_time time, uint32_t item)
{
    if (time - l->engine->now >= l->wheel.ticks)
        return push_event(l->engine, time, item);
    return ps_wheel_add(&l->wheel, time, item) ? PS_OK : ps_out_of_memory(l->engine->context);
}

static ps_status start_timed_job(event_loop *l, uint32_t c)
{
    ps_engine *engine = l->engine;
    ps_class *class = &engine->classes[c];
    ps_timing timing = ps_next_timing(engine, class);
    ps_time end = engine->now + timing.service;
    ps_engine_send_jobs(engine, class, 1);
    l->free_at[class->machine] = end;
    if (l->has_delays)
        PS_TRY(push_near_event(l, end, EVENT_ASK | class->machine));
    return push_near_event(l, end + timing.delay, c);
}

/* Starts the first waiting job of each class. */
static inline ps_status start_jobs(event_loop *l, const uint32_t *chosen, size_t count)
{
    ps_engine *engine = l->engine;
    for (size_t i = 0; i < count && engine->options->sink; i++)
        PS_TRY(ps_engine_emit(engine, &engine->classes[chosen[i]]));
    if (!l->fast) {
        for (size_t i = 0; i < count; i++)
            PS_TRY(start_timed_job(l, chosen[i]));
        return PS_OK;
    }
    ps_time end = engine->now + 1;
    int64_t last_class = (int64_t)engine->shop->stage_count - 1;
    uint32_t *in_service = l->in_service + l->in_service_count;
    for (size_t i = 0; i < count; i++) {
        ps_class *class = &engine->classes[chosen[i]];
        l->free_at[class->machine] = end;
        in_service[i] = chosen[i];
        __builtin_prefetch(&engine->classes[ps_min(class->next, last_class)]);
        ps_engine_send_jobs(engine, class, 1);
    }
    l->service_end = end;
    l->in_service_count += (uint32_t)count;
    return PS_OK;
}

static bool policy_has_ended(const event_loop *l)
{
    return l->policy->end > 0 && l->engine->now >= l->policy->end;
}

static ps_status ask_policy(event_loop *l, size_t count)
{
    const ps_policy *policy = l->policy;
    if (policy_has_ended(l))
        return PS_OK;
    if (policy->pick_all)
        return start_jobs(l, l->chosen,
                          policy->pick_all(policy->state, l->asked, count, l->chosen));
    for (size_t i = 0; i < count; i++) {
        uint32_t chosen = policy->pick(policy->state, l->asked[i]);
        PS_TRY(start_jobs(l, &chosen, chosen != PS_NONE));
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

/* Lists the marked machines that are free, and returns how many. */
static size_t list_marked(event_loop *l)
{
    const ps_engine *engine = l->engine;
    size_t count = 0;
    ps_time now = engine->now;
    for (size_t s = 0; s < l->summary_size; s++) {
        for (; l->summary[s] != 0; l->summary[s] &= l->summary[s] - 1) {
            size_t word = WORD_BITS * s + (size_t)__builtin_ctzll(l->summary[s]);
            for (uint64_t bits = l->marks[word]; bits != 0; bits &= bits - 1) {
                uint32_t m = (uint32_t)(WORD_BITS * word) + (uint32_t)__builtin_ctzll(bits);
                l->asked[count] = m;
                count += l->free_at[m] <= now;
            }
            l->marks[word] = 0;
        }
    }
    return count;
}

static ps_status take_event(event_loop *l, uint32_t item)
{
    ps_engine *engine = l->engine;
    if (item & EVENT_ASK) {
        mark_to_ask(l, item & ~EVENT_ASK);
        if (engine->wake_at[item & ~EVENT_ASK] == engine->now)
            engine->wake_at[item & ~EVENT_ASK] = PS_NEVER;
        return PS_OK;
    }
    PS_TRY(reserve(l, 1));
    if (item & EVENT_RELEASE) {
        join_class(l, engine->first_classes[item & ~EVENT_RELEASE]);
        return push_next_release(l, item & ~EVENT_RELEASE);
    }
    if (item & EVENT_RETURN) {
        const ps_class *class = &engine->classes[item & ~EVENT_RETURN];
        /* The job never left the queue's count, and join_class is about to add it again. */
        engine->machines[class->machine].queue -= class->stage > 0;
        join_class(l, item & ~EVENT_RETURN);
    } else {
        advance_jobs(l, &item, 1);
    }
    return PS_OK;
}

static ps_time next_fed_release(const ps_engine *engine)
{
    return engine->feed ? ps_path_assigner_time(&engine->feed->assigner) : PS_NEVER;
}

/* Tells the feed of this step's deliveries, and takes its releases. */
static ps_status use_feed(event_loop *l)
{
    ps_engine *engine = l->engine;
    for (size_t i = 0; i < l->delivered_count; i++)
        if (!ps_feed_deliver(engine->feed, engine->classes[l->delivered[i]].type, engine->now))
            return ps_out_of_memory(engine->context);
    for (int n = 0; n < MOST_RELEASES_PER_STEP && next_fed_release(engine) == engine->now; n++) {
        uint32_t type = ps_feed_release(engine->feed);
        if (type == PS_NONE)
            return ps_out_of_memory(engine->context);
        PS_TRY(reserve(l, 1));
        join_class(l, engine->first_classes[type]);
    }
    return ps_check_cancelled(engine->context);
}

static ps_status take_arrivals(event_loop *l)
{
    ps_engine *engine = l->engine;
    l->arrivals.count = l->arrivals.woken_count = l->delivered_count = 0;
    if (l->service_end == engine->now) {
        PS_TRY(reserve(l, l->in_service_count));
        advance_jobs(l, l->in_service, l->in_service_count);
        l->in_service_count = 0;
    }
    while (ps_wheel_has(&l->wheel, engine->now)) { /* the heap puts the arrivals in order */
        uint32_t item = ps_wheel_take(&l->wheel, engine->now);
        PS_TRY(item & EVENT_ASK ? take_event(l, item) : push_event(engine, engine->now, item));
    }
    while (engine->events.count > 0 && engine->events.items[0].key == engine->now)
        PS_TRY(take_event(l, ps_heap_pop(engine->events.items, engine->events.count--, NULL).item));
    for (size_t i = 0; i < l->delivered_count; i++)
        ps_meter_deliveries(&engine->meter,
                            ps_original_type(engine, engine->classes[l->delivered[i]].type), 1,
                            engine->now, 0);
    if (engine->feed)
        PS_TRY(use_feed(l));
    if (l->policy->arrive && !l->policy->arrive(l->policy->state, &l->arrivals))
        return ps_out_of_memory(engine->context);
    return PS_OK;
}

/* The longest service plus delay of a stage with a delay; or 0. */
static ps_time longest_transit(const ps_engine *engine)
{
    ps_time longest = 0;
    for (size_t c = 0; c < engine->shop->stage_count && !engine->unit; c++) {
        ps_timing timing = ps_class_timing(engine, &engine->classes[c]);
        longest = ps_max(longest, timing.delay > 0 ? timing.service + timing.delay : 0);
    }
    return longest;
}

ps_status ps_engine_run(ps_engine *engine, const ps_policy *policy)
{
    uint32_t machines = engine->shop->machine_count;
    ps_time transit = longest_transit(engine);
    event_loop l = {.engine = engine,
                    .policy = policy,
                    .fast = engine->unit && !engine->options->general,
                    .has_delays = transit > 0,
                    .summary_size = machines / MACHINES_PER_SUMMARY_WORD + 1};
    if (transit > 0 && !engine->options->general)
        ps_wheel_init(&l.wheel, transit, &engine->arena);
    PS_NEW(&engine->arena, l.free_at, machines);
    PS_NEW(&engine->arena, engine->wake_at, machines);
    PS_NEW(&engine->arena, l.asked, machines);
    PS_NEW(&engine->arena, l.chosen, machines);
    PS_NEW(&engine->arena, l.in_service, machines);
    PS_NEW(&engine->arena, l.over_record, machines);
    PS_NEW(&engine->arena, l.is_over_record, machines);
    PS_NEW(&engine->arena, l.marks, machines / WORD_BITS + 1);
    PS_NEW(&engine->arena, l.summary, l.summary_size);
    PS_TRY(ps_arena_check(&engine->arena, engine->context));
    for (uint32_t i = 0; i < engine->shop->type_count && engine->has_releases && !engine->feed; i++)
        PS_TRY(push_next_release(&l, i));

    ps_warn_if_slow(engine->context, (double)engine->shop->operations,
                    engine->unit && !engine->has_releases && !engine->options->sink
                        ? "use fewer packets or jobs, or sync, whose time does not grow with them"
                        : "use fewer packets or jobs");
    for (uint32_t m = 0; m < machines; m++) {
        engine->wake_at[m] = PS_NEVER;
        mark_to_ask(&l, m);
        watch_queue(&l, m);
    }
    for (;;) {
        PS_TRY(take_arrivals(&l));
        PS_TRY(ask_policy(&l, list_marked(&l)));
        PS_TRY(ps_arena_check(&engine->arena, engine->context));
        ps_time next = ps_min(l.in_service_count > 0 ? l.service_end : PS_NEVER,
                              engine->events.count > 0 ? engine->events.items[0].key : PS_NEVER);
        next = ps_min(next, ps_min(next_fed_release(engine), ps_wheel_next(&l.wheel, engine->now)));
        /* If the policy's `end` stopped the run, the caller continues at this tick and measures
         * it. */
        bool tick_is_over = next == PS_NEVER ? !policy_has_ended(&l) : next > engine->now;
        if (next == PS_NEVER && engine->meter.delivered < engine->shop->jobs && tick_is_over)
            ps_meter_force_snapshot(&engine->meter); /* a deadlock's last state */
        if (tick_is_over)
            measure_queues(&l);
        if (next == PS_NEVER && engine->feed)
            ps_latency_finish(&engine->feed->meter);
        if (next == PS_NEVER)
            return PS_OK;
        engine->now = next;
        PS_TRY(ps_engine_report_progress(engine));
    }
}
