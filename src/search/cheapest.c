/* Each node has a profile: for each tick, the least cost of being there by then. A node whose
 * profile has fallen offers it to its neighbours, as in Bellman and Ford's algorithm. So the inner
 * loop runs along time, over adjacent numbers, several at once.
 *
 * Under a hop limit, a node has one profile for each number of hops. */
#include "search/cheapest.h"

#include <assert.h>
#include <math.h>
#include <string.h>

enum { STATE_WORK = 14, ARC_WORK = 2, OFFER_WORK = 6 };

typedef float lanes __attribute__((vector_size(PS_LANES * sizeof(float))));
typedef int32_t mask __attribute__((vector_size(sizeof(lanes))));

/* A node, reached by so many hops; or by any number, which counts as 0. */
typedef struct {
    uint32_t node, hops;
    uint32_t sibling;    /* the node's next state, or PS_NONE */
    uint32_t next;       /* in the queue */
    ps_tick first, last; /* of the profile: it can be here no sooner, and need be no later */
    size_t profile;
    bool queued;
} state;

struct ps_finder {
    ps_space *space;
    ps_arena *arena;
    const ps_fares *fares;
    PS_VECTOR(state) states; /* the source's is the first */
    PS_VECTOR(float) profiles;
    uint32_t *state_of; /* by node: its first state, or PS_NONE */
    uint32_t queue_front, queue_back;
    ps_leg *legs;

    /* The corridor. */
    const ps_tick *from_source, *to_end;
    ps_tick longest;
    bool counts_hops, on_path;

    /* By node. The first three are set along a given path. */
    ps_tick *path_from, *path_to;
    uint32_t *path_link;
    ps_tick *zeros;
};

void ps_sum_fares(float *fares, const float *prices, ps_tick first, ps_tick last, ps_tick service)
{
    double sum = 0;
    for (ps_tick t = first; t < first + service - 1; t++)
        sum += prices[t];
    for (ps_tick t = first; t <= last; t++) {
        sum += prices[t + service - 1];
        fares[t] = sum > 0 ? (float)sum : 0;
        sum -= prices[t];
    }
}

ps_finder *ps_finder_new(ps_space *space, ps_tick horizon, ps_arena *arena)
{
    uint32_t nodes = space->network->node_count;
    ps_finder *f;
    if (!PS_NEW(arena, f, 1))
        return NULL;
    *f = (ps_finder){.space = space, .arena = arena};
    PS_NEW(arena, f->state_of, nodes);
    PS_NEW(arena, f->legs, (size_t)ps_min(nodes, horizon));
    PS_NEW(arena, f->path_from, nodes);
    PS_NEW(arena, f->path_to, nodes);
    PS_NEW(arena, f->path_link, nodes);
    PS_NEW(arena, f->zeros, nodes);
    if (arena->failed)
        return NULL;
    memset(f->state_of, 0xff, nodes * sizeof *f->state_of);
    return f;
}

static float *profile_at(const ps_finder *f, const state *s, ps_tick tick)
{
    return f->profiles.items + s->profile + (tick - s->first);
}

static uint32_t find_state(const ps_finder *f, uint32_t node, uint32_t hops)
{
    uint32_t s = f->state_of[node];
    while (s != PS_NONE && f->states.items[s].hops != hops)
        s = f->states.items[s].sibling;
    return s;
}

/* Its profile is `cost` throughout. PS_NONE when memory runs out. */
static uint32_t add_state(ps_finder *f, uint32_t node, uint32_t hops, float cost)
{
    state fresh = {node,
                   hops,
                   f->state_of[node],
                   .first = f->from_source[node],
                   .last = f->fares->horizon - f->to_end[node],
                   .profile = f->profiles.count};
    size_t size = (size_t)(fresh.last - fresh.first) + PS_LANES;
    if (!PS_RESERVE(f->arena, f->profiles, size + PS_LANES) || !PS_PUSH(f->arena, f->states, fresh))
        return PS_NONE;
    lanes costs = (lanes){0} + cost;
    for (size_t t = 0; t < size; t += PS_LANES)
        memcpy(f->profiles.items + fresh.profile + t, &costs, sizeof costs);
    f->profiles.count += size;
    return f->state_of[node] = (uint32_t)f->states.count - 1;
}

static void enqueue(ps_finder *f, uint32_t s)
{
    state *states = f->states.items;
    if (states[s].queued)
        return;
    states[s].queued = true;
    states[s].next = PS_NONE;
    *(f->queue_front == PS_NONE ? &f->queue_front : &states[f->queue_back].next) = s;
    f->queue_back = s;
}

/* Lowers each of `count` costs, and a few after them, to an earlier cost plus a fare. Returns
 * whether any fell. */
static bool offer(float *costs, const float *earlier, const float *fares, ps_tick count)
{
    mask fell = {0};
    for (ps_tick t = 0; t < count; t += PS_LANES) {
        lanes known, before, fare;
        memcpy(&known, costs + t, sizeof known);
        memcpy(&before, earlier + t, sizeof before);
        memcpy(&fare, fares + t, sizeof fare);
        lanes offered = before + fare;
        mask lower = offered < known;
        known = (lanes)((lower & (mask)offered) | (~lower & (mask)known));
        memcpy(costs + t, &known, sizeof known);
        fell |= lower;
    }
    return fell[0] | fell[1] | fell[2] | fell[3];
}

/* Waiting is free, so a cost never rises with time. */
static void allow_waiting(float *costs, ps_tick count)
{
    float least = costs[0];
    for (ps_tick t = 1; t < count; t++)
        costs[t] = least = least < costs[t] ? least : costs[t];
}

static const float *fares_of(const ps_finder *f, uint32_t link)
{
    return f->fares->rows + f->fares->row_of_link[link] * f->fares->stride;
}

static bool is_allowed(const ps_finder *f, uint32_t from, uint32_t link, uint32_t to)
{
    if (f->on_path)
        return f->path_link[from] == link;
    return f->from_source[from] + f->space->time[link] + f->to_end[to] <= f->longest &&
           to != f->states.items[0].node;
}

/* False when memory runs out. */
static bool scan(ps_finder *f, state here)
{
    ps_space *space = f->space;
    const ps_adjacency *out = &space->network->out;
    ps_tick ticks = here.last - here.first + 1;
    allow_waiting(profile_at(f, &here, here.first), ticks);
    space->work += STATE_WORK + ticks / 2;
    if (f->counts_hops && here.hops == space->max_hops)
        return true;
    space->work += ARC_WORK * (int64_t)(out->first[here.node + 1] - out->first[here.node]);
    for (uint32_t a = out->first[here.node]; a < out->first[here.node + 1]; a++) {
        struct ps_arc arc = out->arcs[a];
        if (!is_allowed(f, here.node, arc.link, arc.node))
            continue;
        uint32_t hops = here.hops + f->counts_hops, s = find_state(f, arc.node, hops);
        if (s == PS_NONE)
            s = add_state(f, arc.node, hops, INFINITY);
        if (s == PS_NONE)
            return false;
        const state *there = &f->states.items[s];
        ps_tick arrival = here.first + space->time[arc.link], starts = there->last - arrival + 1;
        if (offer(profile_at(f, there, arrival), profile_at(f, &here, here.first),
                  fares_of(f, arc.link) + here.first, starts))
            enqueue(f, s);
        space->work += OFFER_WORK + starts / PS_LANES;
    }
    return true;
}

static void follow_path(ps_finder *f, const ps_corridor *corridor)
{
    const ps_link *links = f->space->network->links;
    ps_time whole = 0, done = 0;
    for (uint32_t k = 0; k < corridor->hops; k++)
        whole += f->space->time[corridor->path[k]];
    for (uint32_t k = 0, node = corridor->source; k <= corridor->hops; k++) {
        f->path_from[node] = (ps_tick)ps_min(done, PS_FAR);
        f->path_to[node] = (ps_tick)ps_min(whole - done, PS_FAR);
        f->path_link[node] = k < corridor->hops ? corridor->path[k] : PS_NONE;
        if (k < corridor->hops) {
            done += f->space->time[corridor->path[k]];
            node = links[corridor->path[k]].to;
        }
    }
    f->from_source = f->path_from;
    f->to_end = f->path_to;
}

ps_status ps_find_trips(ps_finder *f, const ps_corridor *corridor, const ps_fares *fares)
{
    ps_space *space = f->space;
    for (size_t s = 0; s < f->states.count; s++)
        f->state_of[f->states.items[s].node] = PS_NONE;
    f->states.count = f->profiles.count = 0;
    f->fares = fares;
    f->longest = (ps_tick)ps_min(corridor->longest, fares->horizon);
    f->on_path = corridor->path != NULL;
    f->counts_hops = !f->on_path && space->max_hops > 0 &&
                     space->max_hops <
                         ps_min(space->network->node_count - 1, fares->horizon / space->least_time);
    if (f->on_path) {
        follow_path(f, corridor);
    } else {
        f->from_source = ps_times_from(space, corridor->source);
        f->to_end = corridor->to_end ? corridor->to_end : f->zeros;
    }
    if (f->to_end[corridor->source] > fares->horizon)
        return PS_OK;
    if (!f->from_source || add_state(f, corridor->source, 0, 0) == PS_NONE)
        return ps_out_of_memory(space->context);

    f->queue_front = PS_NONE;
    for (enqueue(f, 0); f->queue_front != PS_NONE;) {
        state *front = &f->states.items[f->queue_front];
        f->queue_front = front->next;
        front->queued = false;
        if (!scan(f, *front))
            return ps_out_of_memory(space->context);
    }
    return PS_OK;
}

static float cost_by(const ps_finder *f, const state *s, ps_tick tick)
{
    return tick < s->first ? INFINITY : *profile_at(f, s, tick < s->last ? tick : s->last);
}

/* Of equally cheap states it takes that of the fewest hops, whose trip can have no loop. */
static const state *cheapest_state(const ps_finder *f, uint32_t node)
{
    const state *best = NULL;
    for (uint32_t i = f->state_of[node]; i != PS_NONE; i = f->states.items[i].sibling) {
        const state *s = &f->states.items[i];
        float cost = cost_by(f, s, s->last), least = best ? cost_by(f, best, best->last) : INFINITY;
        if (cost < least || (best && cost == least && s->hops < best->hops))
            best = s;
    }
    return best;
}

float ps_cheapest_cost(const ps_finder *f, uint32_t destination)
{
    const state *best = cheapest_state(f, destination);
    return best ? cost_by(f, best, best->last) : INFINITY;
}

/* The first tick by which the state is reached as cheaply as by this one. */
static ps_tick earliest_arrival(const ps_finder *f, const state *s, ps_tick tick)
{
    float cost = cost_by(f, s, tick);
    ps_tick low = s->first;
    while (low < tick) {
        ps_tick middle = low + (tick - low) / 2;
        if (cost_by(f, s, middle) > cost)
            low = middle + 1;
        else
            tick = middle;
    }
    return tick;
}

/* Finds the leg that gives the state its cost at this arrival, and returns the state before it. */
static const state *step_back(const ps_finder *f, const state *s, ps_tick arrival, ps_leg *leg)
{
    const ps_adjacency *in = &f->space->network->in;
    for (uint32_t a = in->first[s->node];; a++) {
        assert(a < in->first[s->node + 1]);
        struct ps_arc arc = in->arcs[a];
        uint32_t before = find_state(f, arc.node, s->hops - f->counts_hops);
        ps_tick start = arrival - f->space->time[arc.link];
        if (before == PS_NONE || start < 0 || !is_allowed(f, arc.node, arc.link, s->node))
            continue;
        float cost = cost_by(f, &f->states.items[before], start) + fares_of(f, arc.link)[start];
        if (cost == cost_by(f, s, arrival)) {
            *leg = (ps_leg){start, arc.link};
            return &f->states.items[before];
        }
    }
}

const ps_leg *ps_cheapest_trip(ps_finder *f, uint32_t destination, uint32_t *hops)
{
    const state *s = cheapest_state(f, destination);
    ps_leg *end = f->legs + ps_min(f->space->network->node_count, f->fares->horizon), *leg = end;
    for (ps_tick tick = s->last; s != f->states.items; tick = (ps_tick)leg->start)
        s = step_back(f, s, earliest_arrival(f, s, tick), --leg);
    *hops = (uint32_t)(end - leg);
    f->space->work += 3 * STATE_WORK * (end - leg);
    return leg;
}
