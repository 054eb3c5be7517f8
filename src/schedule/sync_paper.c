/* The synchronization algorithms of Bertsimas and Gamarnik (1999), as published. In each round a
 * machine sends a fixed quota of each class, or as many jobs as it held at the round's start if
 * those are fewer, and then idles. Below, C is the congestion and n is a type's number of jobs.
 *
 * The paper's omega, from which the quotas and the round's length follow, is a real number. Here it
 * is rounded up, and each guarantee is the bound that the paper's proof reaches for any omega, just
 * before it chooses one. The proofs assume fixed service times and every job there at time 0, so
 * other runs report no guarantee. */
#include "schedule/algorithms.h"
#include "schedule/rounds.h"

typedef struct {
    ps_engine *engine;
    ps_time length;  /* of a round */
    int64_t *quotas; /* by type */
} quota_policy;

static void plan(void *state, uint32_t m, ps_time ticks, int64_t *batch)
{
    (void)ticks; /* the quotas always fit in a round */
    const quota_policy *p = state;
    const ps_class *classes = p->engine->classes;
    for (uint32_t c = p->engine->machines[m].first; c < p->engine->machines[m].end; c++)
        batch[c] = ps_min(p->quotas[classes[c].type], classes[c].waiting);
}

/* Theorem 1 bounds the queues between rounds: past its first stage a class then holds at most one
 * quota, since it sends all that it held and receives no more. Within a round, a second quota may
 * arrive before the first has left. `late_quotas` are any further ones
 * that delays can bring. */
static int64_t queue_guarantee(const quota_policy *p, int64_t late_quotas)
{
    const ps_engine *engine = p->engine;
    int64_t most = 0;
    for (uint32_t m = 0; m < engine->shop->machine_count; m++) {
        int64_t sum = 0;
        for (uint32_t c = engine->machines[m].first; c < engine->machines[m].end; c++)
            if (engine->classes[c].stage > 0)
                sum = ps_add(sum, p->quotas[engine->classes[c].type]);
        most = ps_max(most, sum);
    }
    return engine->shop->draw
               ? 0
               : ps_min(ps_multiply(most, ps_add(2, late_quotas)), engine->shop->jobs);
}

/* Runs rounds until `end`, or until all jobs are done if `end` is 0. The check for overflow relies
 * on the whole schedule ending by `horizon` plus the time of doing every hop in turn. */
static ps_status run_rounds(quota_policy *p, ps_time horizon, ps_time end)
{
    const ps_shop *shop = p->engine->shop;
    if (ps_add(horizon, ps_multiply(shop->jobs, shop->dilation)) == PS_OVERFLOW)
        return ps_reject(
            p->engine->context,
            "the schedule could overflow 64 bits; use fewer packets or jobs, or shorter rounds");
    p->engine->outcome.round = p->length;
    return ps_run_rounds(p->engine, &(ps_rounds){p, plan, p->length, end});
}

static ps_status run_to_end(quota_policy *p, ps_time guarantee)
{
    if (!p->engine->has_releases && !p->engine->shop->draw)
        p->engine->outcome.guarantee = guarantee;
    p->engine->outcome.queue_guarantee = queue_guarantee(p, 0);
    return run_rounds(p, guarantee, 0);
}

/* Returns the most service that one quota of each class brings to a machine, plus the longest
 * delay. Sets `*stages` to the most stages of any type. */
static ps_time time_for_quotas(const quota_policy *p, int64_t *stages)
{
    const ps_engine *engine = p->engine;
    ps_time most = 0, delay = 0;
    *stages = 1;
    for (uint32_t m = 0; m < engine->shop->machine_count; m++) {
        ps_time sum = 0;
        for (uint32_t c = engine->machines[m].first; c < engine->machines[m].end; c++) {
            ps_timing timing = ps_class_timing(engine, &engine->classes[c]);
            sum += timing.service * p->quotas[engine->classes[c].type];
            delay = ps_max(delay, timing.delay);
            *stages = ps_max(*stages, engine->classes[c].stage + 1);
        }
        most = ps_max(most, sum);
    }
    return ps_add(most, delay);
}

/* Section 4, for given paths. U, here `slack`, is the most service that one job of each class
 * brings to a machine, plus the longest delay. J is the most stages. Omega is sqrt(C U / J), a
 * quota is n omega / C rounded up, and a round is omega + U. By Theorem 1 the makespan is at most C
 * + U C / omega + J omega + J U. */
static ps_status run_job_shop(quota_policy *p)
{
    ps_engine *engine = p->engine;
    const ps_shop *shop = engine->shop;
    int64_t stages;
    for (size_t i = 0; i < shop->type_count; i++)
        p->quotas[i] = 1;
    ps_time slack = time_for_quotas(p, &stages), congestion = ps_max(shop->congestion, 1);
    ps_time omega = engine->options->round;
    if (omega == 0)
        omega = ps_max(1, ps_root_up(((ps_wide)congestion * slack + stages - 1) / stages));
    p->length = ps_add(omega, slack);
    for (size_t i = 0; i < shop->type_count; i++)
        p->quotas[i] = ps_divide_up((ps_wide)shop->types[i].jobs * omega, congestion);

    ps_time guarantee = ps_add(ps_add(congestion, ps_divide_up((ps_wide)slack * congestion, omega)),
                               ps_multiply(stages, p->length));
    return run_to_end(p, guarantee);
}

/* Section 4.1, for counts with a common factor. With g the greatest common divisor of the counts, a
 * quota is n / g. A round is the most service that one quota of each class brings to a machine,
 * plus the longest delay. The schedule ends within g + J - 1 rounds, where J is the most stages. */
static ps_status run_proportional(quota_policy *p)
{
    const ps_shop *shop = p->engine->shop;
    int64_t divisor = 0;
    for (size_t i = 0; i < shop->type_count; i++)
        divisor = ps_gcd(shop->types[i].jobs, divisor);
    for (size_t i = 0; i < shop->type_count; i++)
        p->quotas[i] = shop->types[i].jobs / ps_max(1, divisor);
    int64_t stages;
    p->length = ps_max(1, time_for_quotas(p, &stages));
    return run_to_end(p, ps_multiply(ps_add(divisor, stages - 1), p->length));
}

/* Takes the class's waiting jobs through all their remaining stages, one job after another. Every
 * job's trip takes the same time, so without a sink they are all counted in one pass. */
static ps_status finish_class(ps_engine *engine, ps_class *class)
{
    int64_t jobs = engine->options->sink ? 1 : class->waiting;
    while (class->waiting > 0) {
        ps_time start = engine->now;
        ps_snapshot *snapshot = ps_engine_snapshot(engine);
        if (snapshot && class->stage > 0)
            snapshot->queues[class->machine]--; /* a job leaves at this tick */
        for (ps_class *at = class;; at = &engine->classes[at->next]) {
            if (at != class)
                ps_engine_add_jobs(engine, at, jobs);
            PS_TRY(ps_engine_emit(engine, at));
            ps_engine_send_jobs(engine, at, jobs);
            ps_timing timing = ps_class_timing(engine, at);
            engine->now += timing.service + timing.delay;
            if (at->next == PS_NONE)
                break;
        }
        ps_time trip = engine->now - start;
        ps_meter_deliveries(&engine->meter, class->type, jobs, engine->now, trip);
        engine->now = start + jobs * trip;
        PS_TRY(ps_engine_report_progress(engine));
    }
    return PS_OK;
}

/* Step 3 of section 6: the leftover jobs finish one at a time. Within a type, the jobs furthest
 * along go first, so that the jobs keep their order. The queues only shrink, so they are measured
 * once, as the first job leaves. */
static ps_status finish_one_at_a_time(ps_engine *engine)
{
    PS_VECTOR(ps_class *) waiting_classes = {0};
    bool started = false;
    for (size_t i = 0; i < engine->shop->type_count; i++) {
        for (uint32_t c = engine->first_classes[i]; c != PS_NONE; c = engine->classes[c].next)
            if (engine->classes[c].waiting > 0 &&
                !PS_PUSH(&engine->arena, waiting_classes, &engine->classes[c]))
                return ps_out_of_memory(engine->context);
        while (waiting_classes.count > 0) {
            ps_class *class = waiting_classes.items[--waiting_classes.count];
            for (uint32_t m = 0; m < engine->shop->machine_count && !started; m++) {
                bool leaves = m == class->machine && class->stage > 0;
                ps_meter_queue(&engine->meter, m, engine->machines[m].queue - leaves);
            }
            started = true;
            PS_TRY(finish_class(engine, class));
        }
    }
    return PS_OK;
}

/* Section 6, for paths that a routing chose. Omega is sqrt(C P) for P source-destination pairs, a
 * quota is n omega / C rounded down, and a round is omega. After C / omega rounds, the leftover
 * jobs go one at a time.
 *
 * By Theorem 3, on unit links the makespan is at most C + omega + V (A P (C / omega + 1) + A
 * omega), for V nodes and A links. The paper has a quota for each pair and link, and we have one
 * for each path. A path then leaves at most one job a round behind at its source, and a link at
 * most omega jobs in transit. So the bound holds with A P replaced by the number of paths, if that
 * is larger. */
static ps_status run_routing(quota_policy *p)
{
    ps_engine *engine = p->engine;
    const ps_shop *shop = engine->shop;
    ps_routed_network network = engine->options->routed;
    ps_time congestion = shop->congestion, omega = engine->options->round;
    if (omega == 0)
        omega = ps_root_up((ps_wide)congestion * (ps_wide)network.pairs);
    p->length = omega;
    for (size_t i = 0; i < shop->type_count; i++)
        p->quotas[i] = ps_narrow((ps_wide)shop->types[i].jobs * omega / congestion);

    int64_t paths = ps_max((int64_t)shop->type_count, (int64_t)network.pairs * shop->machine_count);
    int64_t leftovers = ps_add(ps_add(ps_divide_up((ps_wide)paths * congestion, omega), paths),
                               ps_multiply(shop->machine_count, omega));
    if (engine->unit && !engine->has_releases)
        engine->outcome.guarantee =
            ps_add(ps_add(congestion, omega), ps_multiply(leftovers, network.nodes));

    /* A delay spreads a quota over two rounds, and after the last round all that is in transit
     * arrives unserved. */
    ps_time delay = 0;
    for (size_t c = 0; c < shop->stage_count; c++)
        delay = ps_max(delay, ps_class_timing(engine, &engine->classes[c]).delay);
    engine->outcome.queue_guarantee =
        queue_guarantee(p, delay > 0 ? 1 + ps_divide_up(delay, omega) : 0);

    ps_time end = ps_multiply(ps_divide_up(congestion, omega), omega);
    PS_TRY(run_rounds(p, end, end));
    engine->now = ps_max(engine->now, end);
    return finish_one_at_a_time(engine);
}

static ps_status start(ps_engine *engine, ps_status (*run)(quota_policy *p))
{
    quota_policy p = {.engine = engine};
    if (!PS_NEW(&engine->arena, p.quotas, engine->shop->type_count))
        return ps_out_of_memory(engine->context);
    return run(&p);
}

ps_status ps_run_sync_paper(ps_engine *engine)
{
    return start(engine, engine->options->routed.nodes > 0 ? run_routing : run_job_shop);
}

ps_status ps_run_sync_proportional(ps_engine *engine)
{
    return start(engine, run_proportional);
}
