/* Ruin and recreate (Schrimpf, Schneider, Stamm-Wilbrandt and Dueck, 2000) on the links' calendars.
 *
 * A move removes a packet that arrives at the makespan, and a few rivals that compete for links
 * with the packets already removed. It reinserts them in random order, each on the trip that
 * arrives first through the links' free intervals. The move is undone if a packet now arrives after
 * the makespan, or if more packets than before arrive at the makespan. So the schedule is valid
 * after every move, and its makespan never rises. */
#include "search/reinsertion.h"

#include "base/heap.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_REMOVED = 8,
    ARC_WORK = 25,
    ENTRY_WORK = 2,
    LEG_WORK = 40,
    SETUP_LEG_WORK = 4 * LEG_WORK, /* of copying a leg and sorting it into its calendar */
    ENTRIES_MOVED_PER_WORK = 2,
};

/* Each of these choices in draw_rival is taken one time in so many. */
enum { OTHER_LINK_ODDS = 3, PREDECESSOR_ODDS = 3 };

typedef struct {
    PS_VECTOR(ps_leg) legs;
    ps_time release, arrival;
    bool fixed;
} packet;

/* The bookings of one link, in order of time. An entry's key is a start, and its item a packet. */
typedef PS_VECTOR(ps_entry) calendar;

struct ps_reinsertion {
    ps_workspace *space;
    const ps_network *network;
    packet *packets;
    uint32_t packet_count;
    calendar *calendars; /* by link */
    ps_time makespan;
    uint32_t last; /* a packet that arrives at the makespan */

    /* The move at hand. */
    uint32_t removed[MOST_REMOVED], removed_count;
    packet fresh[MOST_REMOVED]; /* each new trip until it is booked, and then the old trip */

    /* Scratch space for Dijkstra's algorithm. `arrival` and `via`, the last leg, are by node. */
    ps_time *arrival;
    ps_leg *via;
    ps_entry *heap;
    ps_arena arena;
};

/* The index of the first entry that starts at or after `time`. */
static size_t index_of_time(const calendar *c, ps_time time)
{
    size_t low = 0, high = c->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (c->items[middle].key < time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The first time, from `ready` on, at which the link is free for a whole service. */
static ps_time first_free_start(ps_reinsertion *r, uint32_t link, ps_time ready)
{
    const calendar *c = &r->calendars[link];
    ps_time service = r->network->links[link].service;
    size_t first = index_of_time(c, ready - service + 1), i = first;
    for (; i < c->count && c->items[i].key < ready + service; i++)
        ready = c->items[i].key + service;
    r->space->work += ARC_WORK + ENTRY_WORK * (int64_t)(i - first);
    return ready;
}

/* Enters a packet's legs in the calendars. Returns false when memory runs out. */
static bool book(ps_reinsertion *r, uint32_t index)
{
    const packet *p = &r->packets[index];
    for (size_t k = 0; k < p->legs.count; k++) {
        calendar *c = &r->calendars[p->legs.items[k].link];
        size_t position = index_of_time(c, p->legs.items[k].start);
        if (!PS_RESERVE(&r->arena, *c, 1))
            return false;
        memmove(c->items + position + 1, c->items + position,
                (c->count - position) * sizeof *c->items);
        c->count++;
        c->items[position] = (ps_entry){p->legs.items[k].start, index};
        r->space->work += LEG_WORK + (int64_t)(c->count - position) / ENTRIES_MOVED_PER_WORK;
    }
    return true;
}

static void cancel(ps_reinsertion *r, uint32_t index)
{
    const packet *p = &r->packets[index];
    for (size_t k = 0; k < p->legs.count; k++) {
        calendar *c = &r->calendars[p->legs.items[k].link];
        size_t position = index_of_time(c, p->legs.items[k].start);
        c->count--;
        memmove(c->items + position, c->items + position + 1,
                (c->count - position) * sizeof *c->items);
        r->space->work += LEG_WORK + (int64_t)(c->count - position) / ENTRIES_MOVED_PER_WORK;
    }
}

/* Finds the trip that arrives first, by Dijkstra's algorithm on arrival times, and leaves its legs
 * in `via`. Returns its number of hops, or 0 if no trip arrives by the makespan. */
static uint32_t search_earliest(ps_reinsertion *r, uint32_t source, ps_time release,
                                uint32_t destination)
{
    const ps_network *network = r->network;
    for (uint32_t v = 0; v < network->node_count; v++)
        r->arrival[v] = r->makespan + 1;
    r->space->work += network->node_count;
    size_t queued = 0;
    r->arrival[source] = release;
    ps_heap_push(r->heap, queued++, (ps_entry){release, source}, NULL);
    while (queued > 0 && r->heap[0].key < r->arrival[destination]) {
        ps_entry here = ps_heap_pop(r->heap, queued--, NULL);
        if (here.key > r->arrival[here.item] ||
            (here.item != source && !ps_relays(network, here.item)))
            continue;
        for (uint32_t a = network->out.first[here.item]; a < network->out.first[here.item + 1];
             a++) {
            struct ps_arc arc = network->out.arcs[a];
            ps_time time = ps_link_time(&network->links[arc.link]);
            r->space->work += ENTRY_WORK;
            if (here.key + time >= r->arrival[arc.node])
                continue;
            ps_time start = first_free_start(r, arc.link, here.key);
            if (start + time < r->arrival[arc.node]) {
                r->arrival[arc.node] = start + time;
                r->via[arc.node] = (ps_leg){start, arc.link};
                ps_heap_push(r->heap, queued++, (ps_entry){start + time, arc.node}, NULL);
            }
        }
    }
    uint32_t hops = 0;
    for (uint32_t v = destination; v != source && r->arrival[v] <= r->makespan; hops++)
        v = network->links[r->via[v].link].from;
    return hops;
}

/* Sets `fresh` to the trip that arrives first. The packet keeps its old path, with the earliest
 * free starts, if that path is fixed, if no trip arrives by the makespan, or if the earliest trip
 * has too many hops. Returns false when memory runs out. */
static bool plan_trip(ps_reinsertion *r, const packet *old, packet *fresh)
{
    const ps_link *links = r->network->links;
    uint32_t node = links[old->legs.items[old->legs.count - 1].link].to;
    uint32_t hops =
        old->fixed ? 0 : search_earliest(r, links[old->legs.items->link].from, old->release, node);
    bool keeps_path = hops == 0 || (r->space->max_hops > 0 && hops > r->space->max_hops);
    size_t count = keeps_path ? old->legs.count : hops;
    fresh->legs.count = 0;
    if (!PS_RESERVE(&r->arena, fresh->legs, count))
        return false;
    fresh->legs.count = count;
    fresh->fixed = old->fixed;
    fresh->release = old->release;
    fresh->arrival = keeps_path ? old->release : r->arrival[node];
    for (size_t k = 0; k < count; k++) {
        if (keeps_path) {
            uint32_t link = old->legs.items[k].link;
            fresh->legs.items[k] = (ps_leg){first_free_start(r, link, fresh->arrival), link};
            fresh->arrival = fresh->legs.items[k].start + ps_link_time(&links[link]);
        } else {
            fresh->legs.items[count - 1 - k] = r->via[node];
            node = links[r->via[node].link].from;
        }
    }
    return true;
}

static void remove_packet(ps_reinsertion *r, uint32_t index)
{
    cancel(r, index);
    r->removed[r->removed_count++] = index;
}

/* Draws a packet to remove next. It picks a random leg of a removed packet, and sometimes replaces
 * the leg's link by a random link out of the same node. On that link it takes either the last
 * packet to start before the leg, or a random packet. Returns PS_NONE if the link has no
 * packets. */
static uint32_t draw_rival(ps_reinsertion *r)
{
    ps_random *random = &r->space->random;
    const packet *p = &r->packets[r->removed[ps_random_below(random, r->removed_count)]];
    ps_leg leg = p->legs.items[ps_random_below(random, (uint32_t)p->legs.count)];
    if (ps_random_below(random, OTHER_LINK_ODDS) == 0) {
        const uint32_t *first = &r->network->out.first[r->network->links[leg.link].from];
        uint32_t degree = first[1] - first[0];
        leg.link = r->network->out.arcs[first[0] + ps_random_below(random, degree)].link;
    }
    const calendar *c = &r->calendars[leg.link];
    size_t earlier = index_of_time(c, leg.start);
    if (earlier > 0 && ps_random_below(random, PREDECESSOR_ODDS) == 0)
        return c->items[earlier - 1].item;
    return c->count > 0 ? c->items[ps_random_below(random, (uint32_t)c->count)].item : PS_NONE;
}

static void swap_trips(ps_reinsertion *r, uint32_t i)
{
    packet other = r->fresh[i];
    r->fresh[i] = r->packets[r->removed[i]];
    r->packets[r->removed[i]] = other;
}

/* Computes the makespan, and draws `last` uniformly from the packets that arrive then, by reservoir
 * sampling. */
static void find_last(ps_reinsertion *r)
{
    uint32_t ties = 0;
    r->makespan = 0;
    for (uint32_t i = 0; i < r->packet_count; i++) {
        ties = r->packets[i].arrival > r->makespan ? 0 : ties;
        r->makespan = ps_max(r->makespan, r->packets[i].arrival);
        if (r->packets[i].arrival != r->makespan)
            continue;
        ties++;
        if (ps_random_below(&r->space->random, ties) == 0)
            r->last = i;
    }
    r->space->work += ENTRY_WORK * (int64_t)r->packet_count;
}

/* Cancels the first `placed` new trips, and books the old trips of all removed packets. Returns
 * false when memory runs out. */
static bool undo(ps_reinsertion *r, uint32_t placed)
{
    for (uint32_t i = 0; i < placed; i++) {
        cancel(r, r->removed[i]);
        swap_trips(r, i);
    }
    for (uint32_t i = 0; i < r->removed_count; i++)
        if (!book(r, r->removed[i]))
            return false;
    return true;
}

/* Makes one move, and keeps or undoes it. Returns false when memory runs out. */
static bool move(ps_reinsertion *r)
{
    ps_random *random = &r->space->random;
    r->removed_count = 0;
    remove_packet(r, r->last);
    for (uint32_t more = ps_random_below(random, MOST_REMOVED); more > 0; more--) {
        uint32_t rival = draw_rival(r);
        if (rival != PS_NONE)
            remove_packet(r, rival);
    }
    ps_shuffle(random, r->removed, r->removed_count);

    int last_arrivals = 0; /* the change in the number of packets that arrive at the makespan */
    for (uint32_t i = 0; i < r->removed_count; i++) {
        const packet *old = &r->packets[r->removed[i]];
        if (!plan_trip(r, old, &r->fresh[i]))
            return false;
        if (r->fresh[i].arrival > r->makespan)
            return undo(r, i);
        last_arrivals += (r->fresh[i].arrival == r->makespan) - (old->arrival == r->makespan);
        swap_trips(r, i);
        if (!book(r, r->removed[i]))
            return false;
    }
    if (last_arrivals > 0)
        return undo(r, r->removed_count);
    find_last(r);
    return true;
}

ps_status ps_reinsert(ps_reinsertion *r, ps_time bound, int64_t work_limit, ps_trips *best)
{
    while (r->makespan > bound && r->space->work < work_limit)
        if (!move(r))
            return ps_out_of_memory(r->space->context);
    if (r->makespan >= best->makespan)
        return PS_OK;
    ps_trips_clear(best);
    for (const packet *p = r->packets; p < r->packets + r->packet_count; p++)
        if (!ps_trips_add(best, r->network,
                          (ps_trip){0, (uint32_t)p->legs.count, p->fixed, p->release},
                          p->legs.items))
            return ps_out_of_memory(r->space->context);
    r->space->work += LEG_WORK * (int64_t)r->packet_count;
    return PS_OK;
}

/* Copies a trip, and appends its starts to the calendars, which the caller must then sort. Returns
 * false when memory runs out. */
static bool add_packet(ps_reinsertion *r, const ps_trips *start, uint32_t index)
{
    const ps_trip *trip = &start->trips.items[index];
    packet *p = &r->packets[index];
    p->fixed = trip->fixed;
    p->release = trip->release;
    for (size_t k = trip->first; k < trip->first + trip->hops; k++) {
        ps_leg leg = start->legs.items[k];
        p->arrival = leg.start + ps_link_time(&r->network->links[leg.link]);
        if (!PS_PUSH(&r->arena, p->legs, leg) ||
            !PS_PUSH(&r->arena, r->calendars[leg.link], (ps_entry){leg.start, index}))
            return false;
    }
    return true;
}

ps_status ps_reinsertion_new(ps_workspace *space, const ps_trips *start,
                             ps_reinsertion **reinsertion)
{
    const ps_network *network = space->network;
    ps_reinsertion *r = calloc(1, sizeof *r);
    *reinsertion = r;
    if (!r)
        return ps_out_of_memory(space->context);
    *r = (ps_reinsertion){space, network, .packet_count = (uint32_t)start->trips.count};
    PS_NEW(&r->arena, r->packets, r->packet_count);
    PS_NEW(&r->arena, r->calendars, network->link_count);
    PS_NEW(&r->arena, r->arrival, network->node_count);
    PS_NEW(&r->arena, r->via, network->node_count);
    PS_NEW(&r->arena, r->heap, (size_t)network->link_count + 1);
    PS_TRY(ps_arena_check(&r->arena, space->context));
    for (uint32_t i = 0; i < r->packet_count; i++)
        if (!add_packet(r, start, i))
            return ps_out_of_memory(space->context);
    for (uint32_t e = 0; e < network->link_count; e++)
        if (r->calendars[e].count > 1)
            ps_sort_entries(r->calendars[e].items, r->calendars[e].count);
    space->work += SETUP_LEG_WORK * (int64_t)start->legs.count;
    find_last(r);
    return PS_OK;
}

void ps_reinsertion_free(ps_reinsertion *r)
{
    if (r)
        ps_arena_free(&r->arena);
    free(r);
}
