/* The online fluid heuristic of Dai and Weiss (2002), with the stocks of their section 4.
 *
 * First it builds a safety stock in each buffer. Then come the cycles: in each, every machine does
 * one job of each of its classes, in a fixed order. The bottleneck never pauses, and no other
 * machine starts a cycle before it does. Last, the stocks are used up. If a job is ever missing
 * when its turn comes, the cycles are given up, and all the rest goes as the last part does.
 *
 * The paper lets the first and last parts be any schedule that keeps a machine busy; here every
 * machine takes the class that is furthest behind. Where the counts differ, the least is the number
 * of cycles, and the others' jobs are dealt evenly over them. Its bound, c log N above the optimum
 * with probability 1 - 1/N, has no constant to report, and needs a unique bottleneck. */
#include "schedule/algorithms.h"

#include "base/random.h"

typedef struct {
    int64_t cycle;   /* that it is in, or waits for */
    uint32_t cursor; /* the class whose turn it is */
    int64_t missed_at, misses;
    ps_time free_at;
} machine_state;

typedef struct {
    ps_engine *engine;
    enum { STOCKING, CYCLING, EMPTYING } phase;
    ps_time phase_start, busy_until; /* a phase opens when all work of the one before has ended */
    int64_t operations_left;         /* operations in this phase */
    int64_t multiplicity, cycles,
        cycles_begun; /* the paper's N and N-tilde; the cycles that the bottleneck began */
    uint32_t bottleneck;
    int64_t *offsets; /* by class, in cycles */
    machine_state *states;
} heuristic;

/* The class's jobs in its first so many cycles. */
static int64_t quota(const heuristic *h, uint32_t c, int64_t cycles)
{
    int64_t jobs = h->engine->shop->types[h->engine->classes[c].type].jobs;
    return jobs == h->multiplicity ? cycles : (int64_t)((ps_wide)cycles * jobs / h->multiplicity);
}

/* Has every free machine asked again at this same time. */
static void wake_free_machines(const heuristic *h)
{
    for (uint32_t m = 0; m < h->engine->shop->machine_count; m++)
        if (h->states[m].free_at <= h->engine->now)
            ps_engine_wake(h->engine, m, h->engine->now);
}

static void enter_phase(heuristic *h, int phase)
{
    const ps_engine *engine = h->engine;
    for (h->operations_left = 0; h->operations_left == 0 && phase < EMPTYING;
         phase += h->operations_left == 0)
        for (uint32_t c = 0; c < engine->shop->stage_count; c++)
            h->operations_left += quota(h, c, h->offsets[c] + (phase == CYCLING ? h->cycles : 0)) -
                                  (phase == CYCLING ? quota(h, c, h->offsets[c]) : 0);
    h->phase = phase == STOCKING ? STOCKING : phase == CYCLING ? CYCLING : EMPTYING;
    h->phase_start = h->busy_until;
}

static uint32_t furthest_behind(const heuristic *h, uint32_t m)
{
    const ps_engine *engine = h->engine;
    uint32_t chosen = PS_NONE;
    double least = 0;
    for (uint32_t c = engine->machines[m].first; c < engine->machines[m].end; c++) {
        const ps_class *class = &engine->classes[c];
        double cycle = (double)class->sent * (double)h->multiplicity /
                           (double)engine->shop->types[class->type].jobs -
                       (double)h->offsets[c];
        if (class->waiting == 0 ||
            (h->phase == STOCKING && class->sent == quota(h, c, h->offsets[c])))
            continue;
        if (chosen == PS_NONE || cycle < least) {
            chosen = c;
            least = cycle;
        }
    }
    return chosen;
}

/* A job may still come at this same time, by steps that take none. It is missing once every machine
 * has been asked twice more, and none has started anything. */
static void note_missing_job(heuristic *h, machine_state *s)
{
    ps_engine *engine = h->engine;
    s->misses = s->missed_at == engine->operations ? s->misses + 1 : 0;
    s->missed_at = engine->operations;
    wake_free_machines(h);
    if (s->misses > 2) {
        engine->outcome.fell_back = true;
        h->phase = EMPTYING;
    }
}

/* The backlog is the paper's Z: the cycles that the bottleneck has begun, and this machine not
 * ended. */
static uint32_t next_in_cycle(heuristic *h, uint32_t m)
{
    ps_engine *engine = h->engine;
    const ps_machine *machine = &engine->machines[m];
    machine_state *s = &h->states[m];
    for (; s->cycle < h->cycles && machine->first < machine->end;
         s->cycle++, s->cursor = machine->first) {
        if (m == h->bottleneck && s->cycle == h->cycles_begun) {
            engine->outcome.cycles = ++h->cycles_begun;
            wake_free_machines(h);
        }
        if (s->cycle == h->cycles_begun)
            break;
        for (; s->cursor < machine->end; s->cursor++) {
            const ps_class *class = &engine->classes[s->cursor];
            if (class->sent == quota(h, s->cursor, h->offsets[s->cursor] + s->cycle + 1))
                continue;
            if (class->waiting == 0)
                note_missing_job(h, s);
            return class->waiting > 0 ? s->cursor : PS_NONE;
        }
        ps_details *details = engine->options->details;
        if (details)
            details->max_backlogs[m] = ps_max(details->max_backlogs[m], h->cycles_begun - s->cycle);
    }
    return PS_NONE;
}

static uint32_t pick(void *state, uint32_t m)
{
    heuristic *h = state;
    const ps_engine *engine = h->engine;
    if (engine->now < h->phase_start) {
        ps_engine_wake(h->engine, m, h->phase_start);
        return PS_NONE;
    }
    uint32_t c = h->phase == CYCLING ? next_in_cycle(h, m) : furthest_behind(h, m);
    if (c == PS_NONE)
        return c;
    ps_timing timing = ps_next_timing(engine, &engine->classes[c]);
    h->states[m].free_at = engine->now + timing.service;
    h->busy_until = ps_max(h->busy_until, engine->now + timing.service + timing.delay);
    if (h->phase != EMPTYING && --h->operations_left == 0) {
        enter_phase(h, (int)h->phase + 1);
        wake_free_machines(h);
    }
    return c;
}

/* The stocks. */

/* The time that a machine spends on one cycle. */
static ps_time cycle_time(const heuristic *h, const ps_shop *shop, uint32_t m, int64_t cycle)
{
    const ps_engine *engine = h->engine;
    ps_time sum = 0;
    for (uint32_t c = engine->machines[m].first; c < engine->machines[m].end; c++)
        for (int64_t job = quota(h, c, cycle); job < quota(h, c, cycle + 1); job++)
            sum +=
                ps_job_timing(shop, engine->classes[c].type, engine->classes[c].stage, job).service;
    return sum;
}

/* Section 4 asks for more than the machine's longest backlog, found by simulating its queue. Random
 * times are drawn anew for this, since the real ones are not known ahead. The longest of N backlogs
 * exceeds x with a chance like N exp(-cx), so twice a typical one fails about once in N. */
static int64_t needed_stock(const heuristic *h, uint32_t m)
{
    ps_shop trial = *h->engine->shop;
    trial.seed = ps_mix(trial.seed + 1);
    ps_time arrival = 0, oldest_arrival = 0, oldest_end = cycle_time(h, &trial, m, 0);
    int64_t longest = 1;
    for (int64_t cycle = 1, oldest = 0;
         cycle < h->multiplicity && !ps_is_cancelled(h->engine->context); cycle++) {
        arrival += cycle_time(h, &trial, h->bottleneck, cycle - 1);
        while (oldest < cycle && oldest_end <= arrival) {
            oldest_arrival += cycle_time(h, &trial, h->bottleneck, oldest++);
            oldest_end = ps_max(oldest_end, oldest_arrival) + cycle_time(h, &trial, m, oldest);
        }
        longest = ps_max(longest, cycle + 1 - oldest);
    }
    return trial.draw ? 2 * longest + 1 : longest + 1;
}

/* By the means: all that is known ahead. A machine that is as busy falls behind it by a random
 * walk, where times are random. */
static uint32_t find_bottleneck(const ps_engine *engine)
{
    uint32_t busiest = 0, rival = PS_NONE;
    ps_time most = -1;
    for (uint32_t m = 0; m < engine->shop->machine_count; m++) {
        ps_time work = engine->machines[m].first < engine->machines[m].end ? 0 : -1;
        for (const ps_class *c = engine->classes + engine->machines[m].first;
             c < engine->classes + engine->machines[m].end; c++)
            work += engine->shop->types[c->type].jobs * ps_class_timing(engine, c).service;
        rival = work > most ? PS_NONE : work == most ? m : rival;
        busiest = work > most ? m : busiest;
        most = ps_max(most, work);
    }
    if (rival != PS_NONE && engine->shop->draw)
        ps_warn(engine->context,
                "machines \"%.200s\" and \"%.200s\" are equally busy, so safety-stock's gap grows "
                "as the square root of the jobs; its O(log N) needs a unique bottleneck",
                engine->shop->machine_names[busiest], engine->shop->machine_names[rival]);
    return busiest;
}

/* A class is ahead of the next by the stock between them. `needs` remembers, by machine. */
static void set_offsets(heuristic *h, int64_t *needed_stocks)
{
    const ps_engine *engine = h->engine;
    const ps_values *given = &engine->options->stocks;
    h->cycles = h->multiplicity;
    for (size_t i = 0, buffer = 0; i < engine->shop->type_count; i++) {
        int64_t total = 0;
        uint32_t c = engine->first_classes[i];
        for (uint32_t next; (next = engine->classes[c].next) != PS_NONE; c = next, buffer++) {
            uint32_t m = engine->classes[c].machine;
            int64_t stock = m == engine->classes[next].machine ? 0 : m == h->bottleneck ? 1 : -1;
            if (given->count > 1 || (given->count == 1 && stock < 0))
                stock = given->items[given->count > 1 ? buffer : 0];
            if (stock < 0)
                stock = needed_stocks[m] =
                    needed_stocks[m] > 0 ? needed_stocks[m] : needed_stock(h, m);
            h->offsets[next] = total = ps_min(h->multiplicity, ps_add(total, stock));
        }
        for (c = engine->first_classes[i]; c != PS_NONE; c = engine->classes[c].next)
            h->offsets[c] = total - h->offsets[c];
        h->cycles = ps_min(h->cycles, h->multiplicity - total);
    }
}

ps_status ps_run_safety_stock(ps_engine *engine)
{
    const ps_shop *shop = engine->shop;
    size_t given = engine->options->stocks.count, buffers = shop->stage_count - shop->type_count;
    if (engine->has_releases)
        return ps_reject(
            engine->context,
            "safety-stock needs every job from the start, with no rates and no --pace; use fsa");
    if (given > 1 && given != buffers)
        return ps_reject(engine->context,
                         "--stocks: give one stock, or one for each of the %zu buffers", buffers);
    heuristic h = {
        .engine = engine, .multiplicity = PS_OVERFLOW, .bottleneck = find_bottleneck(engine)};
    int64_t *needed_stocks;
    PS_NEW(&engine->arena, needed_stocks, shop->machine_count);
    PS_NEW(&engine->arena, h.states, shop->machine_count);
    PS_NEW(&engine->arena, h.offsets, shop->stage_count);
    PS_TRY(ps_arena_check(&engine->arena, engine->context));
    for (size_t i = 0; i < shop->type_count; i++)
        h.multiplicity = ps_min(h.multiplicity, shop->types[i].jobs);
    for (uint32_t m = 0; m < shop->machine_count; m++)
        h.states[m].cursor = engine->machines[m].first;
    engine->outcome.has_stocks = true;
    ps_warn_if_slow(engine->context, (double)shop->operations, "use fewer packets or jobs");
    set_offsets(&h, needed_stocks);
    enter_phase(&h, h.cycles > 0 ? STOCKING : EMPTYING); /* too few jobs for the stocks */
    return ps_engine_run(engine, &(ps_policy){.state = &h, .pick = pick});
}
