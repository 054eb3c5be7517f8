/* The bound that a length for each link and tick proves, in whole numbers throughout. docs/model.md
 * has the theorem. */
#include "verify/cells.h"
#include "verify/trips.h"

#include <inttypes.h>
#include <stdlib.h>

enum { LINK, FIRST, LAST, LENGTH };
enum { MOST_ROWS = 50000000 };

/* The releases are read once for each batch of demands whose curves have this many points. */
enum { BATCH_POINTS = 1 << 22 };

static const ps_column columns[] = {"link", "first", "last", "length"};

/* No trip's cost may come near it. */
#define COST_LIMIT (INT64_C(1) << 61)

typedef struct {
    int64_t link;
    ps_time first, end; /* the latter is one past the last tick */
    int64_t length;
    size_t line;
    ps_wide earlier; /* the sum of the link's lengths in all ticks before the first */
} row;

typedef struct {
    const ps_instance *instance;
    const ps_network *network;
    ps_context *context;
    const char *path;
    PS_VECTOR(row) rows;
    ps_time horizon;
    ps_wide all_lengths;
    ps_curve *fares; /* by link */
    ps_trip_pricer *trips;
    ps_wide paid; /* by the packets so far */
    ps_arena arena;
} checker;

static ps_status take_row(void *state, const ps_table *cells)
{
    checker *c = state;
    row r = {.line = cells->line};
    ps_time last;
    PS_TRY(ps_claimed_count(cells, LINK, &r.link));
    PS_TRY(ps_claimed_count(cells, FIRST, &r.first));
    PS_TRY(ps_claimed_count(cells, LAST, &last));
    PS_TRY(ps_claimed_count(cells, LENGTH, &r.length));
    if (r.link >= c->network->link_count)
        return ps_violation(c->context, "there is no link %" PRId64, r.link);
    if (last < r.first)
        return ps_violation(c->context, "the last tick, %" PRId64 ", is before the first", last);
    if (last >= PS_OVERFLOW - 2)
        return ps_reject(c->context, "the time overflows 64 bits");
    if (c->rows.count == MOST_ROWS)
        return ps_reject(c->context, "the proof exceeds the limit of %d rows", MOST_ROWS);
    r.end = last + 1;
    c->horizon = ps_max(c->horizon, r.end);
    return PS_PUSH(&c->arena, c->rows, r) ? PS_OK : ps_out_of_memory(c->context);
}

static int by_link_and_time(const void *left, const void *right)
{
    const row *a = left, *b = right;
    return a->link != b->link     ? PS_COMPARE(a->link, b->link)
           : a->first != b->first ? PS_COMPARE(a->first, b->first)
                                  : PS_COMPARE(a->line, b->line);
}

/* Reads one link's rows at ticks that never go back. */
typedef struct {
    const row *next, *end; /* the former is the first that has not ended; or the last of all */
} cursor;

/* The sum of the lengths in all ticks before this one. */
static ps_wide lengths_before(cursor *c, ps_time tick)
{
    while (c->next + 1 < c->end && c->next->end <= tick)
        c->next++;
    const row *r = c->next;
    return r->earlier + (ps_wide)r->length * ps_max(0, ps_min(tick, r->end) - r->first);
}

/* The next tick, after the one last read, at which the length may change. */
static ps_time next_change(const cursor *c, ps_time tick)
{
    return tick < c->next->first ? c->next->first
           : tick < c->next->end ? c->next->end
                                 : PS_OVERFLOW;
}

/* A start pays for the ticks of its service, so its fare bends where either end of those passes a
 * change. */
static bool draw_fare(checker *c, uint32_t e, const row *rows, size_t count)
{
    const ps_link *link = &c->network->links[e];
    static const row nothing = {0};
    cursor head = {count > 0 ? rows : &nothing, count > 0 ? rows + count : &nothing + 1},
           tail = head;
    ps_time last_start = c->horizon - ps_link_time(link);
    for (ps_time start = 0; start <= last_start;) {
        ps_time done = start + link->service;
        ps_wide fare = lengths_before(&tail, done) - lengths_before(&head, start);
        if (!ps_curve_extend(&c->fares[e], (ps_point){start, (int64_t)fare}, &c->arena))
            return false;
        ps_time bend = ps_min(next_change(&head, start), next_change(&tail, done) - link->service);
        start = ps_max(start + 1, ps_min(bend, last_start));
    }
    return true;
}

static ps_status draw_fares(checker *c)
{
    int64_t dearest_trip = 0;
    if (c->rows.count > 0)
        qsort(c->rows.items, c->rows.count, sizeof *c->rows.items, by_link_and_time);
    for (size_t e = 0, next = 0; e < c->network->link_count; e++) {
        size_t first = next;
        int64_t longest = 0;
        ps_wide sum = 0;
        for (; next < c->rows.count && c->rows.items[next].link == (int64_t)e; next++) {
            row *r = &c->rows.items[next];
            if (next > first && r->first < r[-1].end)
                return ps_at(c->context, c->path, r->line,
                             ps_violation(c->context,
                                          "line %zu gives link %zu a length at tick %" PRId64
                                          " already",
                                          r[-1].line, e, r->first));
            r->earlier = sum;
            sum += (ps_wide)r->length * (r->end - r->first);
            longest = ps_max(longest, r->length);
        }
        dearest_trip = ps_add(dearest_trip, ps_multiply(longest, c->network->links[e].service));
        if (dearest_trip >= COST_LIMIT)
            return ps_reject(c->context, "%s: the sum of the lengths overflows; scale them down",
                             c->path);
        c->all_lengths += sum;
        const row *rows = first < next ? c->rows.items + first : NULL;
        if (!draw_fare(c, (uint32_t)e, rows, next - first))
            return ps_out_of_memory(c->context);
    }
    return PS_OK;
}

static bool is_proven(const checker *c)
{
    return c->paid > c->all_lengths;
}

/* Packets without a trip in time pay more than all the lengths. */
static void pay(checker *c, int64_t packets, int64_t cost)
{
    c->paid += cost == PS_OVERFLOW ? c->all_lengths + 1 : (ps_wide)packets * cost;
}

static ps_status pay_for_demands(checker *c)
{
    const ps_traffic *traffic = c->instance->traffic;
    for (size_t i = 0; i < traffic->demands.count && !is_proven(c); i++) {
        const ps_curve *curve;
        PS_TRY(ps_price_trips(c->trips, &traffic->demands.items[i], &curve, c->context));
        pay(c, traffic->demands.items[i].packets,
            ps_curve_at(curve->items, curve->count, c->horizon));
    }
    return PS_OK;
}

/* Where a demand's curve is among the points of its batch. */
typedef struct {
    uint32_t batch; /* from 1; or 0 until its turn */
    uint32_t first;
    size_t count;
} kept_curve;

typedef struct {
    uint32_t number;
    kept_curve *curves; /* by demand */
    PS_VECTOR(ps_point) points;
} batch;

static ps_status add_to_batch(checker *c, batch *b, uint32_t index)
{
    const ps_demand *demand = &c->instance->releases->traffic.demands.items[index];
    const ps_curve *curve;
    if (demand->packets == 0)
        return PS_OK;
    PS_TRY(ps_price_trips(c->trips, demand, &curve, c->context));
    b->curves[index] = (kept_curve){b->number, (uint32_t)b->points.count, curve->count};
    for (size_t i = 0; i < curve->count; i++)
        if (!PS_PUSH(&c->arena, b->points, curve->items[i]))
            return ps_out_of_memory(c->context);
    return PS_OK;
}

static ps_status pay_for_batch(checker *c, const batch *b)
{
    ps_burst_reader reader;
    PS_TRY(ps_bursts_open(&reader, c->instance->releases, &c->arena, c->context));
    for (; reader.next.time < PS_OVERFLOW && !is_proven(c); ps_bursts_advance(&reader)) {
        const kept_curve *curve = &b->curves[reader.next.demand];
        if (curve->batch == b->number)
            pay(c, reader.next.packets,
                ps_curve_at(b->points.items + curve->first, curve->count,
                            c->horizon - reader.next.time));
    }
    return ps_check_cancelled(c->context);
}

static ps_status pay_for_releases(checker *c)
{
    const ps_traffic *traffic = &c->instance->releases->traffic;
    size_t count = traffic->demands.count;
    ps_entry *by_destination;
    batch b = {0};
    if (!PS_NEW(&c->arena, by_destination, count) || !PS_NEW(&c->arena, b.curves, count) ||
        !PS_RESERVE(&c->arena, b.points, count + 1))
        return ps_out_of_memory(c->context);
    for (uint32_t i = 0; i < count; i++)
        by_destination[i] = (ps_entry){traffic->demands.items[i].destination, i};
    ps_sort_entries(by_destination, count);
    for (size_t next = 0; next < count && !is_proven(c);) {
        b.number++;
        b.points.count = 0;
        for (; next < count && b.points.count < BATCH_POINTS; next++)
            PS_TRY(add_to_batch(c, &b, by_destination[next].item));
        PS_TRY(pay_for_batch(c, &b));
    }
    return PS_OK;
}

static ps_status add_up_trips(checker *c)
{
    bool has_releases = c->instance->releases != NULL;
    c->trips = ps_new_trip_pricer(c->instance, c->fares, c->horizon, has_releases, &c->arena);
    if (!c->trips)
        return ps_out_of_memory(c->context);
    PS_TRY(has_releases ? pay_for_releases(c) : pay_for_demands(c));
    if (is_proven(c))
        return PS_OK;
    return ps_violation(c->context,
                        "%s: the packets' cheapest trips cost %.15g, which is no more than all the "
                        "lengths, %.15g; so this does not rule out a makespan of %" PRId64,
                        c->path, (double)c->paid, (double)c->all_lengths, c->horizon);
}

static ps_status check(checker *c, ps_findings *findings)
{
    if (!PS_NEW(&c->arena, c->fares, c->network->link_count))
        return ps_out_of_memory(c->context);
    ps_table_layout layout = {columns, PS_COUNT_OF(columns), PS_COUNT_OF(columns), .wary = true};
    PS_TRY(ps_table_read_file(c->path, &layout, take_row, c, c->context));
    bool is_empty = c->rows.count == 0 && c->instance->traffic->demands.count == 0;
    PS_TRY(draw_fares(c));
    if (!is_empty)
        PS_TRY(add_up_trips(c));
    findings->lower_bound = ps_max(findings->lower_bound, is_empty ? 0 : c->horizon + 1);
    return PS_OK;
}

ps_status ps_verify_proof(const char *path, const ps_instance *instance, ps_findings *findings,
                          ps_context *context)
{
    checker c = {instance, instance->network, context, path, .horizon = 0};
    ps_status status = check(&c, findings);
    ps_arena_free(&c.arena);
    return status;
}
