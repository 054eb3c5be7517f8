/* Lists the hops of a steady flow, for the sinks. The links do not depend on each other, so the
 * flow is cut into chunks of time. Within a chunk each link is served in turn, which keeps its
 * heaps in the cache, and then the hops of all links are sorted by time. */
#include "schedule/steady.h"

#include "base/heap.h"

enum {
    HOPS_PER_CHUNK = 1 << 15, /* on average */
    HOPS_PER_MACHINE = 64,    /* added to a chunk, for each machine */
    DIGIT_BITS = 11,          /* of the radix sort */
    PREFETCH_DISTANCE = 4,    /* in hops */
};

/* A class's current window. It ends before slot `whole + numerator / jobs`, rounded up. */
typedef struct {
    int64_t whole, numerator;
    int64_t whole_step, numerator_step; /* a window's length, N / m, in the same form */
    int64_t jobs, left;                 /* the class's jobs in the flow, and those not yet served */
    int64_t next_job;                   /* the shop's number for the next job to go to the sinks */
} window;

/* Each class that has jobs left is in one of its link's two heaps, `open` or `upcoming`. */
typedef struct {
    int64_t slot;            /* the next to fill */
    uint32_t open, upcoming; /* the sizes of the heaps */
} link_state;

typedef struct {
    const ps_steady_flow *flow;
    const ps_engine *engine;
    window *windows;   /* by class */
    link_state *links; /* by machine */

    /* Heaps of classes: `open` has the windows that have begun, keyed by their end, and `upcoming`
     * has the others, keyed by their beginning. A machine's heaps start at the index of its first
     * class. */
    ps_entry *open, *upcoming;
    PS_VECTOR(ps_entry) hops;   /* of a chunk: each hop's start within the chunk, and its class */
    PS_VECTOR(ps_entry) sorted; /* the second buffer of the radix sort */
    ps_arena arena;
} emitter;

/* Moves on to the next window, and returns its end. */
static int64_t next_window(window *w)
{
    bool carries = w->numerator >= w->jobs - w->numerator_step;
    w->whole += w->whole_step + carries;
    w->numerator += w->numerator_step - (carries ? w->jobs : 0);
    return w->whole + (w->numerator > 0);
}

/* Adds to `hops` the machine's hops that start from `first` to before `end`, in ticks from the
 * flow's start. Returns false if memory runs out. */
static bool serve_link(emitter *e, uint32_t m, ps_time first, ps_time end)
{
    ps_entry *open = e->open + e->engine->machines[m].first;
    ps_entry *upcoming = e->upcoming + e->engine->machines[m].first;
    ps_time service = ps_machine_timing(e->engine->shop, m).service, lag = e->flow->lags[m];
    int64_t end_slot = ps_divide_up(end - lag, service);
    link_state s = e->links[m];
    for (; s.open + s.upcoming > 0; s.slot++) {
        if (s.open == 0)
            s.slot = ps_max(s.slot, upcoming->key);
        if (s.slot >= end_slot)
            break;
        while (s.upcoming > 0 && upcoming->key <= s.slot) {
            uint32_t c = ps_heap_pop(upcoming, s.upcoming--, NULL).item;
            int64_t window_end = next_window(&e->windows[c]);
            ps_heap_push(open, s.open++, (ps_entry){window_end, c}, NULL);
        }
        ps_entry served = ps_heap_pop(open, s.open--, NULL);
        e->windows[served.item].left--;
        if (e->windows[served.item].left > 0) /* its next window begins where this one ends */
            ps_heap_push(upcoming, s.upcoming++, served, NULL);
        if (!PS_PUSH(&e->arena, e->hops, (ps_entry){lag + s.slot * service - first, served.item}))
            return false;
    }
    e->links[m] = s;
    return true;
}

/* Sorts the chunk's hops by their starts, which are below `span`, and returns the buffer that holds
 * the result. The radix sort is stable, so the hops of one tick stay in order of machine. */
static const ps_entry *sort_hops(emitter *e, ps_time span)
{
    ps_entry *from = e->hops.items, *to = e->sorted.items;
    for (int shift = 0; shift < 63 && (span - 1) >> shift > 0; shift += DIGIT_BITS) {
        uint32_t places[1 << DIGIT_BITS] = {0}, mask = PS_COUNT_OF(places) - 1;
        for (size_t i = 0; i < e->hops.count; i++)
            places[from[i].key >> shift & mask]++;
        for (uint32_t digit = 0, end = 0; digit <= mask; digit++) {
            end += places[digit];
            places[digit] = end - places[digit];
        }
        for (size_t i = 0; i < e->hops.count; i++)
            to[places[from[i].key >> shift & mask]++] = from[i];
        ps_entry *spare = from;
        from = to;
        to = spare;
    }
    return from;
}

static ps_status emit_chunk(emitter *e, ps_time first, ps_time end)
{
    const ps_engine *engine = e->engine;
    bool fits = true;
    e->hops.count = 0;
    for (uint32_t m = 0; m < engine->shop->machine_count && fits; m++)
        fits = serve_link(e, m, first, end);
    if (!fits || !PS_RESERVE(&e->arena, e->sorted, e->hops.count))
        return ps_out_of_memory(engine->context);
    const ps_entry *hops = sort_hops(e, end - first);
    for (size_t i = 0; i < e->hops.count; i++) {
        if (i + PREFETCH_DISTANCE < e->hops.count) {
            __builtin_prefetch(&engine->classes[hops[i + PREFETCH_DISTANCE].item]);
            __builtin_prefetch(&e->windows[hops[i + PREFETCH_DISTANCE].item].next_job);
        }
        const ps_class *class = &engine->classes[hops[i].item];
        ps_time start = e->flow->start + first + hops[i].key;
        int64_t job = e->windows[hops[i].item].next_job++;
        ps_hop hop = {.start = start,
                      .machine = class->machine,
                      .type = class->type,
                      .stage = class->stage,
                      .class = hops[i].item,
                      .job = job,
                      .end = start + ps_machine_timing(engine->shop, class->machine).service};
        PS_TRY(ps_sink_take(engine->options->sink, &hop));
    }
    return PS_OK;
}

static ps_status emit(emitter *e)
{
    const ps_engine *engine = e->engine;
    const ps_shop *shop = engine->shop;
    const ps_steady_flow *flow = e->flow;
    PS_NEW(&e->arena, e->windows, shop->stage_count);
    PS_NEW(&e->arena, e->open, shop->stage_count);
    PS_NEW(&e->arena, e->upcoming, shop->stage_count);
    PS_NEW(&e->arena, e->links, shop->machine_count);
    PS_TRY(ps_arena_check(&e->arena, engine->context));
    int64_t hops = 0;
    for (uint32_t c = 0; c < shop->stage_count; c++) {
        const ps_class *class = &engine->classes[c];
        int64_t jobs = flow->jobs[class->type],
                slots = flow->length / ps_machine_timing(shop, class->machine).service;
        if (jobs == 0)
            continue;
        e->windows[c] = (window){.whole_step = slots / jobs,
                                 .numerator_step = slots % jobs,
                                 .jobs = jobs,
                                 .left = jobs,
                                 .next_job = shop->types[class->type].first_job + flow->sent[c]};
        ps_entry *upcoming = e->upcoming + engine->machines[class->machine].first;
        upcoming[e->links[class->machine].upcoming++] = (ps_entry){0, c};
        hops += jobs;
    }

    ps_warn_if_slow(engine->context, (double)hops,
                    "use fewer packets, or write no schedule or trace");
    int64_t chunk_hops = HOPS_PER_CHUNK + HOPS_PER_MACHINE * (int64_t)shop->machine_count;
    ps_time span = ps_divide_up((ps_wide)flow->length * chunk_hops, ps_max(1, hops));
    for (ps_time first = 0; first < flow->length; first = ps_add(first, span)) {
        PS_TRY(emit_chunk(e, first, ps_min(ps_add(first, span), flow->length)));
        PS_TRY(ps_progress(engine->context, "scheduling", (double)first / (double)flow->length));
    }
    return PS_OK;
}

ps_status ps_steady_flow_emit(const ps_steady_flow *flow, const ps_engine *engine)
{
    emitter e = {.flow = flow, .engine = engine};
    ps_status status = emit(&e);
    ps_arena_free(&e.arena);
    return status;
}
