/* A label-setting search from each source. A label is a way to reach a node, with its time and its
 * cost. Labels are settled in order of time, and one counts only if it is cheaper than all earlier
 * ones at its node, since waiting is free.
 *
 * From a label, a packet takes each link at once, or waits for a slot that is cheaper than all
 * before it. The next such slot is queued only when the one before it comes out of the queue. */
#include "fluid/pricing.h"

#include "base/heap.h"
#include "base/parallel.h"
#include "model/shortest.h"

#include <math.h>
#include <stdlib.h>

enum { LABEL_WORK = 45, ARC_WORK = 6, SLOT_WORK = 2 };
enum { WORK_WORTH_THREADS = 300000 }; /* starting one takes about a tenth of this */

typedef struct {
    int64_t cost;
    ps_time superseded; /* when a cheaper label reaches the node; PS_OVERFLOW until then */
    uint32_t parent;    /* the label before the last link; PS_NONE at the source */
    uint32_t link, slot, hops;
} label;

typedef struct {
    ps_time time;
    int64_t cost;
} arrival_cost;

/* One thread's memory. */
typedef struct {
    PS_VECTOR(label) labels;
    PS_VECTOR(ps_entry) queue; /* a heap of labels, by time */
    uint32_t *cheapest;        /* by node: its cheapest settled label, or PS_NONE */

    /* By node, and then by hops under a limit on them: the cost that a new label must beat. */
    int64_t *to_beat;
    arrival_cost *queued; /* by node: the cheapest label queued so far, without such a limit */
    const ps_time *to_go; /* by node: the least time to any of the group's destinations */

    PS_VECTOR(uint32_t) found; /* the slots of the offers */
    int64_t work;
    ps_arena arena;
    char padding[64]; /* keeps the threads out of each other's cache lines */
} searcher;

/* Demands that one search serves: those of one source without a path, or one with a path. */
typedef struct {
    size_t first, end;
    ps_time *to_go;
    const searcher *searcher; /* that has served it last */
    size_t found;             /* where its offers' slots begin there */
} group;

struct ps_pricer {
    const ps_instance *instance;
    uint32_t layers; /* of `to_beat` */
    PS_VECTOR(group) groups;
    searcher *searchers;
    unsigned threads;
    int64_t last_work;
    ps_context *context;
    ps_arena arena;

    /* Of the present call. */
    const ps_grid *grid;
    const int64_t *prices;
    PS_VECTOR(uint32_t) next_cheaper; /* by slot: the link's next of a lower price, or PS_NONE */
    ps_offer *offers;
};

static inline int64_t *to_beat(const ps_pricer *p, const searcher *s, uint32_t node, uint32_t hops)
{
    return &s->to_beat[p->layers > 1 ? (size_t)node * p->layers + hops : node];
}

/* Queues the first way over a link, from this slot and start on, that could lower the cost at its
 * far end. Returns false if memory runs out. */
static inline bool cross(const ps_pricer *p, searcher *s, uint32_t parent, uint32_t e,
                         uint32_t slot, ps_time start)
{
    const ps_link *link = &p->instance->network->links[e];
    label from = s->labels.items[parent];
    int64_t most = *to_beat(p, s, link->to, from.hops + 1) - from.cost;
    arrival_cost *rival = &s->queued[link->to];
    ps_time time = ps_link_time(link);
    ps_time latest = ps_min(from.superseded - 1, p->grid->horizon - s->to_go[link->to] - time);
    while (start <= latest &&
           (p->prices[slot] >= most ||
            (start + time >= rival->time && from.cost + p->prices[slot] >= rival->cost))) {
        slot = p->next_cheaper.items[slot];
        if (slot == PS_NONE)
            return true;
        start = ps_slot_beginning(p->grid, e, slot);
        s->work += SLOT_WORK;
    }
    if (start > latest)
        return true;
    if (p->layers == 1 && from.cost + p->prices[slot] <= rival->cost)
        *rival = (arrival_cost){start + time, from.cost + p->prices[slot]};
    label next = {from.cost + p->prices[slot], PS_OVERFLOW, parent, e, slot, from.hops + 1};
    if (!PS_PUSH(&s->arena, s->labels, next) || !PS_RESERVE(&s->arena, s->queue, 1))
        return false;
    ps_entry arrival = {start + time, (uint32_t)s->labels.count - 1};
    ps_heap_push(s->queue.items, s->queue.count++, arrival, NULL);
    s->work += LABEL_WORK;
    return true;
}

/* Makes the label its node's cheapest, and leads on from it. `fixed` is a demand with a path, or
 * NULL. */
static bool settle(const ps_pricer *p, searcher *s, ps_entry arrival, uint32_t node,
                   const ps_demand *fixed)
{
    const ps_network *network = p->instance->network;
    label own = s->labels.items[arrival.item];
    uint32_t rival = s->cheapest[node];
    if (rival != PS_NONE && p->layers == 1)
        s->labels.items[rival].superseded = arrival.key;
    if (rival == PS_NONE || own.cost < s->labels.items[rival].cost)
        s->cheapest[node] = arrival.item;
    for (int64_t *cost = to_beat(p, s, node, own.hops); cost <= to_beat(p, s, node, p->layers - 1);
         cost++)
        *cost = ps_min(*cost, own.cost);
    if ((own.hops > 0 && !ps_relays(network, node)) || (fixed && own.hops == fixed->hops) ||
        (p->layers > 1 && own.hops + 1 == p->layers))
        return true;
    for (uint32_t a = network->out.first[node]; a < network->out.first[node + 1]; a++) {
        struct ps_arc arc = network->out.arcs[a];
        s->work += ARC_WORK;
        if (own.cost >= *to_beat(p, s, arc.node, own.hops + 1) ||
            arrival.key > ps_last_start(p->grid, arc.link) ||
            (fixed && arc.link != fixed->links[own.hops]))
            continue;
        if (!cross(p, s, arrival.item, arc.link, ps_slot_at(p->grid, arc.link, arrival.key),
                   arrival.key))
            return false;
    }
    return true;
}

/* Finds all labels that cost less than the ceiling. */
static bool search(const ps_pricer *p, searcher *s, const ps_demand *demand, int64_t ceiling)
{
    const ps_network *network = p->instance->network;
    const ps_demand *fixed = demand->links ? demand : NULL;
    for (size_t i = 0; i < (size_t)network->node_count * p->layers; i++)
        s->to_beat[i] = ceiling;
    for (uint32_t v = 0; v < network->node_count; v++) {
        s->cheapest[v] = PS_NONE;
        s->queued[v].cost = PS_OVERFLOW;
    }
    s->work += (int64_t)network->node_count * p->layers;
    s->labels.count = 0;
    bool fits = PS_PUSH(&s->arena, s->labels, (label){0, PS_OVERFLOW, .parent = PS_NONE}) &&
                settle(p, s, (ps_entry){0, 0}, demand->source, fixed);
    while (fits && s->queue.count > 0) {
        ps_entry arrival = ps_heap_pop(s->queue.items, s->queue.count--, NULL);
        label own = s->labels.items[arrival.item];
        uint32_t e = own.link, node = network->links[e].to;
        uint32_t later = p->next_cheaper.items[own.slot];
        if (own.cost < *to_beat(p, s, node, own.hops))
            fits = settle(p, s, arrival, node, fixed);
        if (fits && later != PS_NONE)
            fits = cross(p, s, own.parent, e, later, ps_slot_beginning(p->grid, e, later));
    }
    return fits;
}

static bool make_offer(searcher *s, uint32_t last, ps_offer *offer)
{
    if (last == PS_NONE || s->labels.items[last].cost >= offer->cost)
        return true;
    const label *own = &s->labels.items[last];
    *offer = (ps_offer){own->cost, .hops = own->hops};
    if (!PS_RESERVE(&s->arena, s->found, 2 * (size_t)own->hops))
        return false;
    uint32_t *slots = s->found.items + s->found.count, *links = slots + own->hops;
    for (; own->parent != PS_NONE; own = &s->labels.items[own->parent]) {
        slots[own->hops - 1] = own->slot;
        links[own->hops - 1] = own->link;
    }
    s->found.count += 2 * (size_t)offer->hops;
    return true;
}

/* A lack of memory is left in the searcher's arena. */
static void serve_group(void *shared, unsigned worker, size_t index)
{
    ps_pricer *p = shared;
    searcher *s = &p->searchers[worker];
    group *g = &p->groups.items[index];
    const ps_demand *demands = p->instance->traffic->demands.items;
    int64_t ceiling = 0;
    g->searcher = s;
    g->found = s->found.count;
    for (size_t i = g->first; i < g->end; i++) {
        ceiling = ps_max(ceiling, p->offers[i].cost);
        p->offers[i].hops = 0;
    }
    if (ceiling == 0 || s->arena.failed || ps_is_cancelled(p->context))
        return;
    s->to_go = g->to_go;
    bool fits = search(p, s, &demands[g->first], ceiling);
    for (size_t i = g->first; i < g->end && fits; i++)
        fits = make_offer(s, s->cheapest[demands[i].destination], &p->offers[i]);
}

static void link_cheaper_slots(ps_pricer *p)
{
    uint32_t *next = p->next_cheaper.items;
    for (uint32_t orbit = 0; orbit < p->grid->group->orbit_count; orbit++) {
        uint32_t e = p->grid->group->link_of_orbit[orbit], end = ps_open_end(p->grid, e);
        for (uint32_t slot = end; slot-- > p->grid->links[e].first;) {
            uint32_t later = slot + 1 < end && p->prices[slot] > 0 ? slot + 1 : PS_NONE;
            while (later != PS_NONE && p->prices[later] >= p->prices[slot])
                later = next[later];
            next[slot] = later;
        }
    }
}

ps_status ps_find_cheapest_trips(ps_pricer *p, const ps_grid *grid, const int64_t *prices,
                                 ps_offer *offers, int64_t *work)
{
    p->grid = grid;
    p->prices = prices;
    p->offers = offers;
    if (!PS_RESERVE(&p->arena, p->next_cheaper, grid->slot_count))
        return ps_out_of_memory(p->context);
    link_cheaper_slots(p);
    for (searcher *s = p->searchers; s < p->searchers + p->threads; s++) {
        s->found.count = 0;
        s->work = 0;
    }
    ps_parallel(p->last_work > WORK_WORTH_THREADS ? p->threads : 1, p->groups.count, serve_group,
                p);
    p->last_work = 0;
    for (const searcher *s = p->searchers; s < p->searchers + p->threads; s++) {
        PS_TRY(ps_arena_check(&s->arena, p->context));
        p->last_work += s->work;
    }
    *work += p->last_work + (int64_t)SLOT_WORK * grid->slot_count;
    for (const group *g = p->groups.items; g < p->groups.items + p->groups.count; g++)
        for (size_t i = g->first, found = g->found; i < g->end;
             found += 2 * (size_t)offers[i++].hops)
            offers[i].slots = offers[i].hops > 0 ? g->searcher->found.items + found : NULL;
    return ps_check_cancelled(p->context);
}

static ps_status measure_times_to_go(ps_pricer *p, ps_tree *tree)
{
    const ps_network *network = p->instance->network;
    double *times;
    if (!PS_NEW(&p->arena, times, network->link_count))
        return ps_out_of_memory(p->context);
    for (uint32_t e = 0; e < network->link_count; e++)
        times[e] = (double)ps_link_time(&network->links[e]);
    PS_TRY(ps_tree_init(tree, network, 0, p->context));
    tree->adjacency = &network->in;
    for (group *g = p->groups.items; g < p->groups.items + p->groups.count; g++) {
        ps_tree_reset(tree);
        for (size_t i = g->first; i < g->end; i++)
            ps_tree_add_root(tree, p->instance->traffic->demands.items[i].destination);
        if (!PS_NEW(&p->arena, g->to_go, network->node_count) || !ps_tree_grow(tree, times))
            return ps_out_of_memory(p->context);
        for (uint32_t v = 0; v < network->node_count; v++)
            g->to_go[v] = (ps_time)fmin(tree->distance[v], 0x1p52);
        PS_TRY(ps_check_cancelled(p->context));
    }
    return PS_OK;
}

ps_status ps_pricer_new(const ps_instance *instance, ps_pricer **pricer, ps_context *context)
{
    const ps_demand *demands = instance->traffic->demands.items;
    uint32_t nodes = instance->network->node_count;
    ps_pricer *p = *pricer = calloc(1, sizeof *p);
    if (!p)
        return ps_out_of_memory(context);
    *p = (ps_pricer){instance, instance->max_hops < nodes ? instance->max_hops + 1 : 1,
                     .context = context};
    for (size_t i = 0; i < instance->traffic->demands.count; i++) {
        bool joins = i > 0 && demands[i].source == demands[i - 1].source && !demands[i].links &&
                     !demands[i - 1].links;
        if (!joins && !PS_PUSH(&p->arena, p->groups, (group){.first = i}))
            return ps_out_of_memory(context);
        p->groups.items[p->groups.count - 1].end = i + 1;
    }
    unsigned threads = (unsigned)ps_max(1, ps_min(context->threads, (int64_t)p->groups.count));
    if (!PS_NEW(&p->arena, p->searchers, threads))
        return ps_out_of_memory(context);
    p->threads = threads;
    for (searcher *s = p->searchers; s < p->searchers + threads; s++) {
        PS_NEW(&s->arena, s->cheapest, nodes);
        PS_NEW(&s->arena, s->queued, nodes);
        PS_NEW(&s->arena, s->to_beat, (size_t)nodes * p->layers);
        PS_TRY(ps_arena_check(&s->arena, context));
    }
    ps_tree tree = {0};
    ps_status status = measure_times_to_go(p, &tree);
    ps_tree_free(&tree);
    return status;
}

void ps_pricer_free(ps_pricer *p)
{
    if (!p)
        return;
    for (unsigned i = 0; i < p->threads; i++)
        ps_arena_free(&p->searchers[i].arena);
    ps_arena_free(&p->arena);
    free(p);
}
