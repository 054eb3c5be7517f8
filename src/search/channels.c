/* Each channel has a record: a list of its bookings, in order.
 *
 * A fast link with few packets would have far more channels than bookings. Its channels then share
 * records, by their numbers modulo a power of two. That may hide a free channel, but never a
 * booking.
 */
#include "search/channels.h"

#include <string.h>

enum { HOP_WORK = 70, CHANNEL_WORK = 16, RECORD_WORK = 4 };
enum { RECORDS_PER_TRIP = 4, FEWEST_RECORDS = 256 };

struct ps_link_channels {
    int64_t count;      /* in a lap */
    int64_t mask;       /* takes a channel's number to its record's */
    uint32_t *records;  /* each is the index of its first booking, or 0 */
    uint64_t *closed;   /* a bit for each record without a free lap that a route could use */
    ps_time head, tail; /* the least time on any route before a start, and from a start on */
    double trips;       /* expected */
};

struct ps_channel_booking {
    ps_laps laps;
    uint32_t next; /* or 0; booking 0 is not used */
};

/* The state of the search at one link of the path. */
struct ps_channel_hop {
    ps_time earliest; /* start that has not been ruled out */
    ps_laps free;     /* of the trip up to here */
};

static void note_route(ps_channels *c, const ps_demand *route)
{
    ps_time head = 0, time = 0;
    for (uint32_t k = 0; k < route->hops; k++)
        time += ps_link_time(&c->network->links[route->links[k]]);
    double trips = 1 + (double)route->packets / (double)ps_max(1, (c->horizon - time) / c->period);
    for (uint32_t k = 0; k < route->hops; k++) {
        struct ps_link_channels *own = &c->links[route->links[k]];
        own->head = own->trips > 0 ? ps_min(own->head, head) : head;
        own->tail = own->trips > 0 ? ps_min(own->tail, time - head) : time - head;
        own->trips += trips;
        head += ps_link_time(&c->network->links[route->links[k]]);
    }
}

ps_status ps_channels_init(ps_channels *c, const ps_traffic *routes, ps_arena *arena,
                           ps_context *context)
{
    PS_NEW(arena, c->links, c->network->link_count);
    PS_NEW(arena, c->hops, c->network->node_count);
    PS_NEW(arena, c->legs, c->network->node_count);
    PS_TRY(ps_arena_check(arena, context));
    for (size_t i = 0; i < routes->demands.count; i++)
        note_route(c, &routes->demands.items[i]);
    for (uint32_t e = 0; e < c->network->link_count; e++) {
        struct ps_link_channels *own = &c->links[e];
        if (own->trips == 0)
            continue;
        int64_t records = FEWEST_RECORDS;
        own->count = c->period / c->network->links[e].service;
        while (records < own->count && (double)records < RECORDS_PER_TRIP * own->trips)
            records *= 2;
        own->mask = records - 1;
        PS_NEW(arena, own->records, (size_t)ps_min(records, own->count));
        PS_NEW(arena, own->closed, (size_t)records / 64);
        c->work += RECORD_WORK * records;
    }
    c->arena = arena;
    if (!PS_PUSH(arena, c->bookings, (struct ps_channel_booking){0}))
        return ps_out_of_memory(context);
    return ps_arena_check(arena, context);
}

static int64_t length_of(ps_laps laps)
{
    return laps.end - laps.first;
}

/* The longest part of `wanted` that is free, where its lap 0 is the record's lap `lap`. */
static ps_laps free_part(ps_channels *c, uint32_t record, int64_t lap, ps_laps wanted)
{
    ps_laps best = {0};
    for (uint32_t next = record; next != 0 && length_of(wanted) > length_of(best);) {
        const struct ps_channel_booking *b = &c->bookings.items[next];
        ps_laps before = {wanted.first, ps_min(wanted.end, b->laps.first - lap)};
        best = length_of(before) > length_of(best) ? before : best;
        wanted.first = ps_max(wanted.first, b->laps.end - lap);
        next = b->next;
        c->work += CHANNEL_WORK;
    }
    return length_of(wanted) > length_of(best) ? wanted : best;
}

static void close_if_full(ps_channels *c, uint32_t e, int64_t record)
{
    struct ps_link_channels *own = &c->links[e];
    if (own->records[record] == 0)
        return;
    bool is_shared = own->mask + 1 < own->count;
    ps_time phase = record * c->network->links[e].service;
    ps_laps usable = {(own->head + (is_shared ? 0 : c->period - 1 - phase)) / c->period,
                      (c->horizon - own->tail + c->period - phase) / c->period};
    if (length_of(free_part(c, own->records[record], 0, usable)) <= 0)
        own->closed[record / 64] |= UINT64_C(1) << record % 64;
}

void ps_channels_raise_horizon(ps_channels *c, ps_time horizon)
{
    c->horizon = horizon;
    for (uint32_t e = 0; e < c->network->link_count; e++) {
        struct ps_link_channels *own = &c->links[e];
        if (!own->records)
            continue;
        int64_t records = ps_min(own->mask + 1, own->count);
        memset(own->closed, 0, (size_t)(own->mask + 1) / 8);
        for (int64_t record = 0; record < records; record++)
            close_if_full(c, e, record);
        c->work += RECORD_WORK * records;
    }
}

/* The first channel from this one on that is not closed; or one at or past `end`. */
static int64_t next_open(ps_channels *c, const struct ps_link_channels *own, int64_t channel,
                         int64_t end)
{
    for (; channel < end; channel = (channel | 63) + 1, c->work++) {
        uint64_t open = ~own->closed[(channel & own->mask) / 64] >> channel % 64;
        if (open != 0)
            return channel + __builtin_ctzll(open);
    }
    return channel;
}

/* Returns the first start on the link from `from` on that leaves enough of `*free`, and narrows
 * that. Past `last` it returns any start that is not closed, or a time at which it has given up. */
static ps_time next_start(ps_channels *c, uint32_t e, ps_time from, ps_time last, int64_t laps,
                          ps_laps *free)
{
    const struct ps_link_channels *own = &c->links[e];
    ps_time service = c->network->links[e].service;
    int64_t lap = from / c->period, channel = (from - lap * c->period + service - 1) / service;
    c->work += HOP_WORK;
    for (; lap * c->period <= last; lap++, channel = 0) {
        for (; (channel = next_open(c, own, channel, own->count)) < own->count; channel++) {
            ps_time start = lap * c->period + channel * service;
            if (start > last)
                return start;
            ps_laps left = free_part(c, own->records[channel & own->mask], lap, *free);
            c->work += CHANNEL_WORK;
            if (length_of(left) >= laps) {
                *free = left;
                return start;
            }
        }
    }
    return ps_max(from, lap * c->period);
}

/* A lap may end with less than a service to spare. A packet that arrives then can always wait for
 * the first channel of the next lap, since no other starts in between. */
static ps_time longest_wait(const ps_channels *c, uint32_t e, ps_time arrival)
{
    ps_time service = c->network->links[e].service;
    if (c->buffer > 1)
        return ps_min(ps_multiply(c->buffer, service), c->period);
    ps_time phase = arrival % c->period;
    return phase > (c->links[e].count - 1) * service ? ps_max(service, c->period - phase) : service;
}

/* Where a link has no channel within the longest wait, the packet must arrive later, and so the
 * search goes back a hop. Each hop's start only ever moves on. */
bool ps_channels_find(ps_channels *c, const ps_demand *route, ps_time first, ps_time last,
                      int64_t laps, int64_t most)
{
    const ps_link *links = c->network->links;
    ps_time to_go = 0;
    for (uint32_t k = 0; k < route->hops; k++) {
        c->hops[k].earliest = first;
        to_go += ps_link_time(&links[route->links[k]]);
    }
    for (uint32_t k = 0; k < route->hops;) {
        struct ps_channel_hop *hop = &c->hops[k];
        const ps_link *link = &links[route->links[k]];
        ps_time arrival = k > 0 ? ps_leg_arrival(c->network, &c->legs[k - 1]) : first;
        ps_time wait = longest_wait(c, route->links[k], arrival);
        hop->free =
            k > 0
                ? hop[-1].free
                : (ps_laps){0, ps_min(most, (c->horizon - to_go - hop->earliest) / c->period + 1)};
        ps_time in_time = c->horizon - to_go - (hop->free.first + laps - 1) * c->period;
        ps_time latest = ps_min(k > 0 ? arrival + wait : last, in_time);
        ps_time start = next_start(c, route->links[k], ps_max(arrival, hop->earliest), latest, laps,
                                   &hop->free);
        if (start <= latest) {
            hop->earliest = start;
            hop->free.end = ps_min(hop->free.end, (c->horizon - to_go - start) / c->period + 1);
            if (length_of(hop->free) < laps) {
                hop->earliest++;
                continue;
            }
            c->legs[k] = (ps_leg){start, route->links[k]};
            to_go -= ps_link_time(link);
            k++;
        } else if (k == 0 || start > c->horizon - to_go - (laps - 1) * c->period) {
            return false;
        } else {
            hop->earliest = start;
            k--;
            c->hops[k].earliest += ps_max(1, start - wait - arrival);
            to_go += ps_link_time(&links[route->links[k]]);
        }
    }
    c->free = c->hops[route->hops - 1].free;
    return true;
}

/* There must be room for one more booking. */
static void insert_booking(ps_channels *c, uint32_t *next, ps_laps laps)
{
    struct ps_channel_booking *all = c->bookings.items;
    while (*next != 0 && all[*next].laps.end < laps.first)
        next = &all[*next].next;
    if (*next != 0 && all[*next].laps.end == laps.first) {
        all[*next].laps.end = laps.end;
    } else if (*next != 0 && all[*next].laps.first == laps.end) {
        all[*next].laps.first = laps.first;
    } else {
        all[c->bookings.count] = (struct ps_channel_booking){laps, *next};
        *next = (uint32_t)c->bookings.count++;
    }
}

bool ps_channels_book(ps_channels *c, uint32_t hops, ps_laps laps)
{
    if (c->bookings.count + hops >= PS_NONE || !PS_RESERVE(c->arena, c->bookings, hops))
        return false;
    for (const ps_leg *leg = c->legs; leg < c->legs + hops; leg++) {
        struct ps_link_channels *own = &c->links[leg->link];
        int64_t lap = leg->start / c->period;
        int64_t record =
            (leg->start - lap * c->period) / c->network->links[leg->link].service & own->mask;
        insert_booking(c, &own->records[record], (ps_laps){lap + laps.first, lap + laps.end});
        close_if_full(c, leg->link, record);
        c->work += HOP_WORK;
    }
    return true;
}
