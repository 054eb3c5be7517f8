/* A label-correcting search, as in Bellman and Ford's algorithm, in which a node's label is a
 * *profile*: for each tick, the least cost of being at the node by then. Whenever a profile falls,
 * the links out of its node are relaxed for all ticks together. The inner loop thus runs along
 * time, over adjacent floats, PS_LANES at once.
 *
 * Under a limit on hops, a node has one label for each number of hops. */
#include "search/cheapest.h"

#include <assert.h>
#include <math.h>
#include <string.h>

enum {
    LABEL_WORK = 14,
    ARC_WORK = 2,
    RELAX_WORK = 6,
    TICKS_PER_WORK = 2,
    LEG_WORK = 3 * LABEL_WORK,
};

typedef float float_lanes __attribute__((vector_size(PS_LANES * sizeof(float))));
typedef int32_t lane_mask __attribute__((vector_size(sizeof(float_lanes))));

/* The label of a node that is reached in `hops` hops. Where hops are not counted, `hops` is 0. */
typedef struct {
    uint32_t node, hops;
    uint32_t sibling;    /* the next label of the same node, or PS_NONE */
    uint32_t next;       /* in the queue */
    ps_tick first, last; /* the earliest arrival; the last tick that can meet the horizon */
    size_t profile;      /* the offset in `profiles` of the cost at tick `first` */
    bool queued;
} label;

struct ps_trip_search {
    ps_workspace *space;
    ps_arena *arena;
    const ps_arc_costs *arc_costs;
    PS_VECTOR(label) labels; /* label 0 is the source's */
    PS_VECTOR(float) profiles;
    uint32_t *first_label; /* by node: the head of its list of labels, or PS_NONE */
    uint32_t queue_front, queue_back;
    ps_leg *legs; /* the trip that ps_cheapest_trip returns, filled from the end */

    /* The corridor. */
    const ps_tick *from_source, *to_destination; /* by node: lower bounds on time */
    ps_tick release, max_time;
    bool counts_hops, path_is_fixed;

    /* By node of a fixed path: the time along it from the source and to the destination, and the
     * link by which it leaves the node. */
    ps_tick *path_time_from, *path_time_to;
    uint32_t *path_next_link;

    ps_tick *zeros; /* by node: stands in where the corridor has no `to_destination` */
};

void ps_sum_slot_prices(float *arc_costs, const float *prices, ps_tick first, ps_tick last,
                        ps_tick service)
{
    double sum = 0;
    for (ps_tick t = first; t < first + service - 1; t++)
        sum += prices[t];
    for (ps_tick t = first; t <= last; t++) {
        sum += prices[t + service - 1];
        arc_costs[t] = sum > 0 ? (float)sum : 0;
        sum -= prices[t];
    }
}

ps_trip_search *ps_trip_search_new(ps_workspace *space, ps_tick horizon, ps_arena *arena)
{
    uint32_t nodes = space->network->node_count;
    ps_trip_search *search;
    if (!PS_NEW(arena, search, 1))
        return NULL;
    *search = (ps_trip_search){.space = space, .arena = arena};
    PS_NEW(arena, search->first_label, nodes);
    PS_NEW(arena, search->legs, (size_t)ps_min(nodes, horizon));
    PS_NEW(arena, search->path_time_from, nodes);
    PS_NEW(arena, search->path_time_to, nodes);
    PS_NEW(arena, search->path_next_link, nodes);
    PS_NEW(arena, search->zeros, nodes);
    if (arena->failed)
        return NULL;
    memset(search->first_label, 0xff, nodes * sizeof *search->first_label); /* PS_NONE */
    return search;
}

static float *profile_at(const ps_trip_search *search, const label *s, ps_tick tick)
{
    return search->profiles.items + s->profile + (tick - s->first);
}

static uint32_t find_label(const ps_trip_search *search, uint32_t node, uint32_t hops)
{
    uint32_t s = search->first_label[node];
    while (s != PS_NONE && search->labels.items[s].hops != hops)
        s = search->labels.items[s].sibling;
    return s;
}

/* Adds a label whose profile is `cost` at every tick. Returns its index, or PS_NONE when memory
 * runs out. */
static uint32_t add_label(ps_trip_search *search, uint32_t node, uint32_t hops, float cost)
{
    label added = {node,
                   hops,
                   search->first_label[node],
                   .first = search->release + search->from_source[node],
                   .last = search->arc_costs->horizon - search->to_destination[node],
                   .profile = search->profiles.count};
    size_t size = (size_t)(added.last - added.first) + PS_LANES;
    if (!PS_RESERVE(search->arena, search->profiles, size + PS_LANES) ||
        !PS_PUSH(search->arena, search->labels, added))
        return PS_NONE;
    float_lanes costs = (float_lanes){0} + cost;
    for (size_t t = 0; t < size; t += PS_LANES)
        memcpy(search->profiles.items + added.profile + t, &costs, sizeof costs);
    search->profiles.count += size;
    search->first_label[node] = (uint32_t)search->labels.count - 1;
    return search->first_label[node];
}

static void enqueue(ps_trip_search *search, uint32_t s)
{
    label *labels = search->labels.items;
    if (labels[s].queued)
        return;
    labels[s].queued = true;
    labels[s].next = PS_NONE;
    if (search->queue_front == PS_NONE)
        search->queue_front = s;
    else
        labels[search->queue_back].next = s;
    search->queue_back = s;
}

/* Sets costs[t] to min(costs[t], tail_costs[t] + arc_costs[t]) for each t below `count`, which is
 * rounded up to a multiple of PS_LANES. Returns whether any cost fell. */
static bool relax(float *costs, const float *tail_costs, const float *arc_costs, ps_tick count)
{
    lane_mask fell = {0};
    for (ps_tick t = 0; t < count; t += PS_LANES) {
        float_lanes known, before, arc_cost;
        memcpy(&known, costs + t, sizeof known);
        memcpy(&before, tail_costs + t, sizeof before);
        memcpy(&arc_cost, arc_costs + t, sizeof arc_cost);
        float_lanes candidate = before + arc_cost;
        lane_mask lower = candidate < known;
        known = (float_lanes)((lower & (lane_mask)candidate) | (~lower & (lane_mask)known));
        memcpy(costs + t, &known, sizeof known);
        fell |= lower;
    }
    return fell[0] | fell[1] | fell[2] | fell[3];
}

/* Waiting is free, so a cost never rises with time. */
static void allow_waiting(float *costs, ps_tick count)
{
    float least = costs[0];
    for (ps_tick t = 1; t < count; t++) {
        least = least < costs[t] ? least : costs[t];
        costs[t] = least;
    }
}

static const float *arc_costs_of(const ps_trip_search *search, uint32_t link)
{
    return search->arc_costs->rows +
           search->arc_costs->row_of_link[link] * search->arc_costs->stride;
}

/* Whether the link is in the corridor. No link may lead back to the source. A node that does not
 * relay can only begin or end a trip. */
static bool is_allowed(const ps_trip_search *search, uint32_t from, uint32_t link, uint32_t to)
{
    if (search->path_is_fixed)
        return search->path_next_link[from] == link;
    const ps_network *network = search->space->network;
    if ((!ps_relays(network, from) && from != search->labels.items[0].node) ||
        (!ps_relays(network, to) && search->to_destination[to] > 0))
        return false;
    ps_tick quickest_via_link =
        search->from_source[from] + search->space->link_time[link] + search->to_destination[to];
    return quickest_via_link <= search->max_time && to != search->labels.items[0].node;
}

/* Relaxes the links out of a label. The label is passed by value, since adding labels may move the
 * array. Returns false when memory runs out. */
static bool scan(ps_trip_search *search, label tail)
{
    ps_workspace *space = search->space;
    const ps_adjacency *out = &space->network->out;
    ps_tick ticks = tail.last - tail.first + 1;
    allow_waiting(profile_at(search, &tail, tail.first), ticks);
    space->work += LABEL_WORK + ticks / TICKS_PER_WORK;
    if (search->counts_hops && tail.hops == space->max_hops)
        return true;
    space->work += ARC_WORK * (int64_t)(out->first[tail.node + 1] - out->first[tail.node]);
    for (uint32_t a = out->first[tail.node]; a < out->first[tail.node + 1]; a++) {
        struct ps_arc arc = out->arcs[a];
        if (!is_allowed(search, tail.node, arc.link, arc.node))
            continue;
        uint32_t hops = tail.hops + search->counts_hops;
        uint32_t s = find_label(search, arc.node, hops);
        if (s == PS_NONE)
            s = add_label(search, arc.node, hops, INFINITY);
        if (s == PS_NONE)
            return false;
        const label *head = &search->labels.items[s];
        ps_tick arrival = tail.first + space->link_time[arc.link];
        ps_tick starts = head->last - arrival + 1;
        if (relax(profile_at(search, head, arrival), profile_at(search, &tail, tail.first),
                  arc_costs_of(search, arc.link) + tail.first, starts))
            enqueue(search, s);
        space->work += RELAX_WORK + starts / PS_LANES;
    }
    return true;
}

static void restrict_to_path(ps_trip_search *search, const ps_corridor *corridor)
{
    const ps_link *links = search->space->network->links;
    ps_time path_time = 0, elapsed = 0;
    for (uint32_t k = 0; k < corridor->hops; k++)
        path_time += search->space->link_time[corridor->path[k]];
    for (uint32_t k = 0, node = corridor->source; k <= corridor->hops; k++) {
        search->path_time_from[node] = (ps_tick)ps_min(elapsed, PS_FAR);
        search->path_time_to[node] = (ps_tick)ps_min(path_time - elapsed, PS_FAR);
        search->path_next_link[node] = k < corridor->hops ? corridor->path[k] : PS_NONE;
        if (k < corridor->hops) {
            elapsed += search->space->link_time[corridor->path[k]];
            node = links[corridor->path[k]].to;
        }
    }
    search->from_source = search->path_time_from;
    search->to_destination = search->path_time_to;
}

/* Whether the limit on hops can exclude a simple path that ends by the horizon. */
static bool hop_limit_binds(const ps_workspace *space, ps_tick horizon)
{
    return space->max_hops > 0 && space->max_hops < ps_min(space->network->node_count - 1,
                                                           horizon / space->least_link_time);
}

ps_status ps_find_trips(ps_trip_search *search, const ps_corridor *corridor,
                        const ps_arc_costs *arc_costs)
{
    ps_workspace *space = search->space;
    for (size_t s = 0; s < search->labels.count; s++)
        search->first_label[search->labels.items[s].node] = PS_NONE;
    search->labels.count = search->profiles.count = 0;
    search->arc_costs = arc_costs;
    search->release = corridor->release;
    search->max_time = (ps_tick)ps_min(corridor->max_time, arc_costs->horizon - corridor->release);
    search->path_is_fixed = corridor->path != NULL;
    search->counts_hops = !search->path_is_fixed && hop_limit_binds(space, arc_costs->horizon);
    if (search->path_is_fixed) {
        restrict_to_path(search, corridor);
    } else {
        search->from_source = ps_times_from(space, corridor->source);
        search->to_destination =
            corridor->to_destination ? corridor->to_destination : search->zeros;
    }
    if (search->to_destination[corridor->source] > arc_costs->horizon - corridor->release)
        return PS_OK;
    if (!search->from_source || add_label(search, corridor->source, 0, 0) == PS_NONE)
        return ps_out_of_memory(space->context);

    search->queue_front = PS_NONE;
    enqueue(search, 0);
    while (search->queue_front != PS_NONE) {
        label *front = &search->labels.items[search->queue_front];
        search->queue_front = front->next;
        front->queued = false;
        if (!scan(search, *front))
            return ps_out_of_memory(space->context);
    }
    return PS_OK;
}

static float cost_by(const ps_trip_search *search, const label *s, ps_tick tick)
{
    return tick < s->first ? INFINITY : *profile_at(search, s, tick < s->last ? tick : s->last);
}

/* Returns the node's cheapest label, or NULL if no trip reaches the node. Ties go to the label with
 * the fewest hops, whose trip cannot contain a loop. */
static const label *cheapest_label(const ps_trip_search *search, uint32_t node)
{
    const label *best = NULL;
    for (uint32_t i = search->first_label[node]; i != PS_NONE;
         i = search->labels.items[i].sibling) {
        const label *s = &search->labels.items[i];
        float cost = cost_by(search, s, s->last);
        float least = best ? cost_by(search, best, best->last) : INFINITY;
        if (cost < least || (best && cost == least && s->hops < best->hops))
            best = s;
    }
    return best;
}

float ps_cheapest_cost(const ps_trip_search *search, uint32_t destination)
{
    const label *best = cheapest_label(search, destination);
    return best ? cost_by(search, best, best->last) : INFINITY;
}

/* The first tick at which the label's cost is as low as it is at `tick`. */
static ps_tick earliest_arrival(const ps_trip_search *search, const label *s, ps_tick tick)
{
    float cost = cost_by(search, s, tick);
    ps_tick low = s->first;
    while (low < tick) {
        ps_tick middle = low + (tick - low) / 2;
        if (cost_by(search, s, middle) > cost)
            low = middle + 1;
        else
            tick = middle;
    }
    return tick;
}

/* Finds the leg that gives the label its cost at tick `arrival`, and returns the label at that
 * leg's tail. Floats can be compared exactly here, since the sum repeats the one in relax. */
static const label *step_back(const ps_trip_search *search, const label *s, ps_tick arrival,
                              ps_leg *leg)
{
    const ps_adjacency *in = &search->space->network->in;
    for (uint32_t a = in->first[s->node];; a++) {
        assert(a < in->first[s->node + 1]);
        struct ps_arc arc = in->arcs[a];
        uint32_t before = find_label(search, arc.node, s->hops - search->counts_hops);
        ps_tick start = arrival - search->space->link_time[arc.link];
        if (before == PS_NONE || start < 0 || !is_allowed(search, arc.node, arc.link, s->node))
            continue;
        float cost = cost_by(search, &search->labels.items[before], start) +
                     arc_costs_of(search, arc.link)[start];
        if (cost == cost_by(search, s, arrival)) {
            *leg = (ps_leg){start, arc.link};
            return &search->labels.items[before];
        }
    }
}

const ps_leg *ps_cheapest_trip(ps_trip_search *search, uint32_t destination, uint32_t *hops)
{
    const label *s = cheapest_label(search, destination);
    ps_leg *end =
        search->legs + ps_min(search->space->network->node_count, search->arc_costs->horizon);
    ps_leg *leg = end;
    const label *source = &search->labels.items[0];
    ps_tick tick = s->last;
    while (s != source) {
        leg--;
        s = step_back(search, s, earliest_arrival(search, s, tick), leg);
        tick = (ps_tick)leg->start;
    }
    *hops = (uint32_t)(end - leg);
    search->space->work += LEG_WORK * (end - leg);
    return leg;
}
