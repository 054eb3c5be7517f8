/* The online fluid heuristic of Dai and Weiss (2002), with the safety stocks of their section 4. A
 * buffer lies between two consecutive stages of a type. There are three phases:
 *
 *   1. Stocking builds a safety stock of jobs in each buffer.
 *   2. Cycling: in each cycle, every machine does one job of each of its classes, in a fixed order.
 *      The bottleneck never pauses, and no other machine starts a cycle before it does.
 *   3. Emptying finishes the jobs that are left. It starts early if a job is missing when its turn
 *      in a cycle comes.
 *
 * The paper lets stocking and emptying be any schedule that keeps a machine busy. Here every
 * machine serves the class that is furthest behind. Where the types' counts differ, the least count
 * takes the place of the paper's N, and the other types' jobs are dealt evenly over N cycles.
 *
 * The paper's bound needs a unique bottleneck: with probability 1 - 1/N, the makespan is at most
 * c log N above the optimum. It gives no number for c, so no guarantee is reported. */
#include "schedule/algorithms.h"

#include "base/random.h"

/* How often a machine may miss a job again, with nothing started anywhere, before cycling is given
 * up. */
enum { MOST_RETRIES = 2 };

typedef enum { STOCKING, CYCLING, EMPTYING } phase;

typedef struct {
    int64_t cycle;     /* the cycle that the machine is in, or waits to begin */
    uint32_t cursor;   /* the class whose turn it is */
    int64_t missed_at; /* the engine's count of operations when this machine last missed a job */
    int64_t misses;    /* the repeated misses at that count */
    ps_time free_at;
} machine_state;

typedef struct {
    ps_engine *engine;
    phase phase;
    ps_time phase_start;     /* when all work of the previous phase has ended */
    ps_time busy_until;      /* when all work started so far has ended */
    int64_t operations_left; /* to start in this phase; not kept while emptying */
    int64_t multiplicity;    /* the least count of any type: the paper's N */
    int64_t cycles;          /* in the cycling phase: the paper's N-tilde */
    int64_t cycles_begun;    /* by the bottleneck */
    uint32_t bottleneck;
    int64_t *offsets; /* by class: the cycles by which it runs ahead of its type's last stage */
    machine_state *states; /* by machine */
} heuristic;

/* The number of jobs that the class does in so many cycles, counted from its first job. */
static int64_t quota(const heuristic *h, uint32_t c, int64_t cycles)
{
    int64_t jobs = h->engine->shop->types[h->engine->classes[c].type].jobs;
    return jobs == h->multiplicity ? cycles : (int64_t)((ps_wide)cycles * jobs / h->multiplicity);
}

/* Makes the engine call `pick` again for every free machine, at the present time. */
static void wake_free_machines(const heuristic *h)
{
    for (uint32_t m = 0; m < h->engine->shop->machine_count; m++)
        if (h->states[m].free_at <= h->engine->now)
            ps_engine_wake(h->engine, m, h->engine->now);
}

/* The operations of the stocking phase or of the cycling phase. */
static int64_t operations_in(const heuristic *h, phase p)
{
    int64_t operations = 0;
    for (uint32_t c = 0; c < h->engine->shop->stage_count; c++) {
        int64_t stocked = quota(h, c, h->offsets[c]);
        operations += p == STOCKING ? stocked : quota(h, c, h->offsets[c] + h->cycles) - stocked;
    }
    return operations;
}

static phase phase_after(phase p)
{
    return p == STOCKING ? CYCLING : EMPTYING;
}

/* Enters the phase, or the first later phase that has work. */
static void enter_phase(heuristic *h, phase p)
{
    h->operations_left = 0;
    for (; p != EMPTYING; p = phase_after(p)) {
        h->operations_left = operations_in(h, p);
        if (h->operations_left != 0)
            break;
    }
    h->phase = p;
    h->phase_start = h->busy_until;
}

/* The machine's class, among those with a job waiting, that has done the fewest cycles beyond its
 * offset; or PS_NONE. While stocking, a class stops at its offset. */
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

/* Called when the job whose turn it is has not arrived. The job may still arrive at this same tick,
 * through operations of length 0, so the free machines are asked again. Cycling is given up when
 * the machine has retried more than MOST_RETRIES times and no machine has started anything
 * meanwhile. */
static void note_missing_job(heuristic *h, machine_state *s)
{
    ps_engine *engine = h->engine;
    s->misses = s->missed_at == engine->operations ? s->misses + 1 : 0;
    s->missed_at = engine->operations;
    wake_free_machines(h);
    if (s->misses > MOST_RETRIES) {
        engine->outcome.fell_back = true;
        h->phase = EMPTYING;
    }
}

/* The class whose turn it is in the machine's cycle, or PS_NONE if the machine must wait. It also
 * records the machine's longest backlog, the paper's Z: the cycles that the bottleneck has begun
 * and this machine has not ended. */
static uint32_t next_in_cycle(heuristic *h, uint32_t m)
{
    ps_engine *engine = h->engine;
    const ps_machine *machine = &engine->machines[m];
    machine_state *s = &h->states[m];
    while (s->cycle < h->cycles && machine->first < machine->end) {
        if (m == h->bottleneck && s->cycle == h->cycles_begun) {
            h->cycles_begun++;
            engine->outcome.cycles = h->cycles_begun;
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
        s->cycle++;
        s->cursor = machine->first;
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
    if (h->phase == EMPTYING)
        return c;
    h->operations_left--;
    if (h->operations_left == 0) {
        enter_phase(h, phase_after(h->phase));
        wake_free_machines(h);
    }
    return c;
}

/* Choosing the safety stocks. */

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

/* The safety stock for the buffers after machine `m`. Section 4 asks for more than the machine's
 * longest backlog. That is found by simulating the machine as a queue of cycles, each of which
 * arrives when the bottleneck begins it. `oldest` is the first cycle that the machine has not
 * ended.
 *
 * Random times are drawn anew for the simulation, since the real ones are not known ahead, and the
 * backlog is then doubled. The longest of N backlogs exceeds x with a probability like N exp(-cx),
 * so twice a typical longest backlog is exceeded about once in N runs. */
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
            oldest_arrival += cycle_time(h, &trial, h->bottleneck, oldest);
            oldest++;
            oldest_end = ps_max(oldest_end, oldest_arrival) + cycle_time(h, &trial, m, oldest);
        }
        longest = ps_max(longest, cycle + 1 - oldest);
    }
    return trial.draw ? 2 * longest + 1 : longest + 1;
}

/* The machine with the most work by the mean service times, which are all that is known ahead. It
 * warns if times are random and another machine is as busy, because that machine's backlog is a
 * random walk. */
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

/* The stock, in cycles, of the buffer after class `c`, which is the shop's buffer number `buffer`.
 * `needed_stocks` caches the results of needed_stock by machine, and is 0 where there is none
 * yet. */
static int64_t buffer_stock(const heuristic *h, uint32_t c, size_t buffer, int64_t *needed_stocks)
{
    enum { BY_SIMULATION = -1 };
    const ps_class *classes = h->engine->classes;
    const ps_values *given = &h->engine->options->stocks;
    uint32_t m = classes[c].machine;
    int64_t stock = BY_SIMULATION;
    if (given->count > 1)
        stock = given->items[buffer];
    else if (m == classes[classes[c].next].machine)
        stock = 0;
    else if (m == h->bottleneck)
        stock = 1;
    else if (given->count == 1)
        stock = given->items[0];
    if (stock >= 0)
        return stock;
    if (needed_stocks[m] == 0)
        needed_stocks[m] = needed_stock(h, m);
    return needed_stocks[m];
}

/* Sets `offsets` and `cycles`. Each class runs ahead of the next by the stock of the buffer between
 * them, so its offset is the sum of the stocks after it. */
static void set_offsets(heuristic *h, int64_t *needed_stocks)
{
    const ps_engine *engine = h->engine;
    const ps_class *classes = engine->classes;
    size_t buffer = 0;
    h->cycles = h->multiplicity;
    for (size_t i = 0; i < engine->shop->type_count; i++) {
        /* Sum the stocks before each class, and then subtract each sum from the type's total. */
        int64_t total = 0;
        uint32_t first = engine->first_classes[i];
        for (uint32_t c = first; classes[c].next != PS_NONE; c = classes[c].next) {
            int64_t stock = buffer_stock(h, c, buffer, needed_stocks);
            total = ps_min(h->multiplicity, ps_add(total, stock));
            h->offsets[classes[c].next] = total;
            buffer++;
        }
        for (uint32_t c = first; c != PS_NONE; c = classes[c].next)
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
    /* There are no cycles if some type has too few jobs to fill its stocks. */
    enter_phase(&h, h.cycles > 0 ? STOCKING : EMPTYING);
    return ps_engine_run(engine, &(ps_policy){.state = &h, .pick = pick});
}
