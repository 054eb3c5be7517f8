/* Lists the hops of a steady flow, for the sinks. The links do not depend on each other, so the
 * flow is cut into chunks of time. Within a chunk each link is served in turn, which keeps its
 * queues in the cache, and then the hops of all links are sorted by time. */
#include "schedule/steady.h"

#include "base/heap.h"
#include "base/tournament.h"

enum {
    HOPS_PER_CHUNK = 1 << 15, /* on average; one more is added for each class and each machine */
    DIGIT_BITS = 11,          /* of the radix sort */
    PREFETCH_DISTANCE = 4,    /* in hops */
};

/* A class's next window. It begins at slot `whole + numerator / jobs`, rounded up. */
typedef struct {
    int64_t whole, numerator;
    int64_t whole_step, numerator_step; /* a window's length, N / m, in the same form */
    int64_t jobs;                       /* of the class in the flow */
} window;

typedef struct {
    const ps_steady_flow *flow;
    const ps_engine *engine;

    /* By class. */
    window *windows;
    int64_t *beginnings; /* of the next window; or PS_NEVER */
    int64_t *next_jobs;  /* the shop's number for the next job to go to the sinks */

    /* Each machine has a heap of its open windows, which have begun and are not served, keyed by
     * their ends. It starts at the index of the machine's first class. */
    ps_entry *open;
    uint32_t *open_counts;

    /* For the link that is being served: the classes with a window that begins in the chunk, and
     * room for a tournament among those beginnings. */
    uint32_t *players;
    int64_t *tree;

    PS_VECTOR(ps_entry) hops;   /* of a chunk: each hop's start within the chunk, and its class */
    PS_VECTOR(ps_entry) sorted; /* the second buffer of the radix sort */
    ps_arena arena;
} emitter;

/* One link in one chunk. */
typedef struct {
    int64_t first_slot, end_slot;
    ps_tournament beginnings; /* a key is a slot from `first_slot`, followed by a player's bits */
    int player_bits;
    ps_entry *open;
    uint32_t open_count;
} link_turn;

/* Opens the class's next window, and returns its end. */
static inline int64_t next_window(emitter *e, uint32_t c)
{
    window *w = &e->windows[c];
    bool carries = w->numerator >= w->jobs - w->numerator_step;
    w->whole += w->whole_step + carries;
    w->numerator += w->numerator_step - ps_select(carries, w->jobs, 0);
    return e->beginnings[c] = w->whole + (w->numerator > 0);
}

static inline int64_t key_of(const link_turn *t, uint32_t player, int64_t beginning)
{
    uint64_t slot = (uint64_t)(ps_min(beginning, t->end_slot) - t->first_slot);
    return (int64_t)(slot << t->player_bits | player);
}

/* The slot in which the next window begins; or `end_slot` if none does in this chunk. */
static inline int64_t next_beginning(const link_turn *t)
{
    return t->first_slot + (ps_least_key(t->beginnings) >> t->player_bits);
}

static inline ps_entry open_window(emitter *e, const link_turn *t)
{
    uint32_t player = (uint32_t)ps_least_key(t->beginnings) & ((UINT32_C(1) << t->player_bits) - 1);
    ps_entry opened = {next_window(e, e->players[player]), e->players[player]};
    ps_set_key(t->beginnings, player, key_of(t, player, opened.key));
    return opened;
}

static void list_beginnings(emitter *e, const ps_machine *machine, link_turn *t)
{
    uint32_t count = 0;
    for (uint32_t c = machine->first; c < machine->end; c++) {
        e->players[count] = c;
        count += e->beginnings[c] < t->end_slot;
    }
    t->beginnings = (ps_tournament){e->tree, count + (count == 0)};
    t->player_bits = ps_player_bits(count);
    int64_t *leaves = ps_leaves(t->beginnings);
    leaves[0] = key_of(t, 0, PS_NEVER);
    for (uint32_t player = 0; player < count; player++)
        leaves[player] = key_of(t, player, e->beginnings[e->players[player]]);
    ps_play_all(t->beginnings);
}

/* Opens the windows that begin in the slot, and takes out the open one that ends first. There must
 * be one. It is usually a new one, which then never enters the heap. */
static inline uint32_t serve_slot(emitter *e, link_turn *t, int64_t slot)
{
    if (next_beginning(t) > slot)
        return ps_heap_pop(t->open, t->open_count--, NULL).item;
    ps_entry best = open_window(e, t);
    while (next_beginning(t) <= slot) {
        ps_entry other = open_window(e, t);
        bool is_better = ps_precedes(other, best, NULL);
        ps_heap_push(t->open, t->open_count++, is_better ? best : other, NULL);
        best = is_better ? other : best;
    }
    if (t->open_count == 0 || ps_precedes(best, t->open[0], NULL))
        return best.item;
    uint32_t served = t->open[0].item;
    ps_heap_replace(t->open, t->open_count, best, NULL);
    return served;
}

/* Adds to `hops` the machine's hops that start from `first` to before `end`, in ticks from the
 * flow's start. Returns false if memory runs out. */
static bool serve_link(emitter *e, uint32_t m, ps_time first, ps_time end)
{
    const ps_machine *machine = &e->engine->machines[m];
    ps_time service = ps_machine_timing(e->engine->shop, m).service, lag = e->flow->lags[m];
    int64_t slots = e->flow->length / service;
    link_turn t = {.first_slot = ps_min(slots, ps_max(0, ps_divide_up(first - lag, service))),
                   .end_slot = ps_min(slots, ps_max(0, ps_divide_up(end - lag, service))),
                   .open = e->open + machine->first,
                   .open_count = e->open_counts[m]};
    list_beginnings(e, machine, &t);
    for (int64_t slot = t.first_slot;; slot++) {
        slot = ps_select(t.open_count > 0, slot, next_beginning(&t));
        if (slot >= t.end_slot)
            break;
        ps_entry hop = {lag + slot * service - first, serve_slot(e, &t, slot)};
        if (!PS_PUSH(&e->arena, e->hops, hop))
            return false;
    }
    e->open_counts[m] = t.open_count;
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
            __builtin_prefetch(&e->next_jobs[hops[i + PREFETCH_DISTANCE].item]);
        }
        const ps_class *class = &engine->classes[hops[i].item];
        ps_time start = e->flow->start + first + hops[i].key;
        int64_t job = e->next_jobs[hops[i].item]++;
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
    PS_NEW(&e->arena, e->beginnings, shop->stage_count);
    PS_NEW(&e->arena, e->next_jobs, shop->stage_count);
    PS_NEW(&e->arena, e->open_counts, shop->machine_count);
    PS_NEW(&e->arena, e->players, engine->most_classes);
    PS_NEW(&e->arena, e->tree, 2 * (size_t)engine->most_classes);
    PS_TRY(ps_arena_check(&e->arena, engine->context));
    int64_t hops = 0;
    for (uint32_t c = 0; c < shop->stage_count; c++) {
        const ps_class *class = &engine->classes[c];
        int64_t jobs = flow->jobs[class->type],
                slots = flow->length / ps_machine_timing(shop, class->machine).service;
        if (jobs > 0)
            e->windows[c] = (window){0, 0, slots / jobs, slots % jobs, jobs};
        e->beginnings[c] = jobs > 0 ? 0 : PS_NEVER;
        e->next_jobs[c] = shop->types[class->type].first_job + flow->sent[c];
        hops += jobs;
    }

    ps_time sink_end = engine->options->sink_end;
    ps_time end = sink_end > 0 ? ps_min(flow->length, sink_end - flow->start) : flow->length;
    ps_warn_if_slow(engine->context, (double)hops * (double)end / (double)flow->length,
                    "use fewer packets, or write no schedule or trace");
    int64_t chunk_hops = HOPS_PER_CHUNK + (int64_t)shop->stage_count + shop->machine_count;
    ps_time longest = ps_key_range(engine->most_classes) / 2; /* so that a slot in it fits a key */
    ps_time span =
        ps_min(longest, ps_divide_up((ps_wide)flow->length * chunk_hops, ps_max(1, hops)));
    for (ps_time first = 0; first < end; first = ps_add(first, span)) {
        PS_TRY(emit_chunk(e, first, ps_min(ps_add(first, span), flow->length)));
        PS_TRY(ps_progress(engine->context, "scheduling", (double)first / (double)end));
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
