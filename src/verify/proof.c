/* The bound that a length for each link and tick proves, in whole numbers throughout. docs/model.md
 * has the theorem. A node's curve is the least cost of being there by each tick. */
#include "verify/cells.h"
#include "verify/curve.h"
#include "verify/verify.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { LINK, FIRST, LAST, LENGTH };
enum { MOST_ROWS = 50000000 };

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

    /* Bellman and Ford's algorithm. A round offers the curves that fell in the one before, as they
     * were at its end. */
    ps_curve *curves, *offered; /* by node */
    bool *has_fallen;
    uint32_t *fallen, *offering;
    ps_curve crossed, lowered;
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

static void swap(ps_curve *a, ps_curve *b)
{
    ps_curve kept = *a;
    *a = *b;
    *b = kept;
}

/* The functions that return a truth value are false when memory runs out. */

static bool copy(checker *c, const ps_curve *from, ps_curve *to)
{
    to->count = 0;
    if (!PS_RESERVE(&c->arena, *to, from->count))
        return false;
    memcpy(to->items, from->items, from->count * sizeof *to->items);
    to->count = from->count;
    return true;
}

/* That of a packet's source. */
static bool set_free(checker *c, ps_curve *curve)
{
    curve->count = 0;
    return ps_curve_extend(curve, (ps_point){0, 0}, &c->arena) &&
           ps_curve_extend(curve, (ps_point){c->horizon, 0}, &c->arena);
}

static bool cross(checker *c, const ps_curve *before, uint32_t link)
{
    return ps_curve_cross(before, &c->fares[link], ps_link_time(&c->network->links[link]),
                          &c->crossed, &c->arena);
}

static bool offer_neighbours(checker *c, uint32_t node, uint32_t *fallen_count)
{
    const ps_adjacency *out = &c->network->out;
    for (uint32_t a = out->first[node]; a < out->first[node + 1]; a++) {
        uint32_t to = out->arcs[a].node;
        bool fell;
        if (!cross(c, &c->offered[node], out->arcs[a].link) ||
            !ps_curve_minimum(&c->curves[to], &c->crossed, &c->lowered, &fell, &c->arena))
            return false;
        if (!fell)
            continue;
        swap(&c->curves[to], &c->lowered);
        if (!c->has_fallen[to])
            c->fallen[(*fallen_count)++] = to;
        c->has_fallen[to] = true;
    }
    return true;
}

static bool search_from(checker *c, uint32_t source)
{
    uint32_t count = 1, rounds = c->instance->max_hops > 0 ? c->instance->max_hops : UINT32_MAX;
    for (uint32_t v = 0; v < c->network->node_count; v++) {
        c->curves[v].count = 0;
        c->has_fallen[v] = false;
    }
    c->fallen[0] = source;
    bool fits = set_free(c, &c->curves[source]);
    for (; count > 0 && rounds > 0 && fits; rounds--) {
        uint32_t offering = count;
        for (uint32_t i = 0; i < offering && fits; i++) {
            uint32_t node = c->offering[i] = c->fallen[i];
            c->has_fallen[node] = false;
            fits = copy(c, &c->curves[node], &c->offered[node]);
        }
        count = 0;
        for (uint32_t i = 0; i < offering && fits; i++)
            fits = offer_neighbours(c, c->offering[i], &count);
    }
    return fits;
}

/* Leaves the curve of the path's end in `lowered`. */
static bool follow_path(checker *c, const ps_demand *demand)
{
    bool fits = set_free(c, &c->lowered);
    for (uint32_t k = 0; k < demand->hops && fits; k++) {
        fits = cross(c, &c->lowered, demand->links[k]);
        swap(&c->lowered, &c->crossed);
    }
    return fits;
}

static ps_status add_up_trips(checker *c)
{
    const ps_traffic *traffic = c->instance->traffic;
    ps_wide paid = 0;
    uint32_t searched = PS_NONE;
    for (size_t i = 0; i < traffic->demands.count; i++) {
        const ps_demand *demand = &traffic->demands.items[i];
        if (c->instance->max_hops > 0 && demand->hops > c->instance->max_hops)
            return ps_reject(c->context, "the path from \"%s\" to \"%s\" is longer than --max-hops",
                             ps_node_name(c->network, demand->source),
                             ps_node_name(c->network, demand->destination));
        bool fits = demand->links ? follow_path(c, demand)
                                  : searched == demand->source || search_from(c, demand->source);
        if (!fits)
            return ps_out_of_memory(c->context);
        searched = demand->links ? searched : demand->source;
        const ps_curve *arrival = demand->links ? &c->lowered : &c->curves[demand->destination];
        if (arrival->count == 0)
            return PS_OK; /* it has no trip in time */
        paid += (ps_wide)demand->packets * arrival->items[arrival->count - 1].value;
        if (paid > c->all_lengths)
            return PS_OK;
    }
    return ps_violation(c->context,
                        "%s: the packets' cheapest trips cost %.15g, which is no more than all the "
                        "lengths, %.15g; so this does not rule out a makespan of %" PRId64,
                        c->path, (double)paid, (double)c->all_lengths, c->horizon);
}

static ps_status check(checker *c, ps_findings *findings)
{
    uint32_t nodes = c->network->node_count;
    PS_NEW(&c->arena, c->fares, c->network->link_count);
    PS_NEW(&c->arena, c->curves, nodes);
    PS_NEW(&c->arena, c->offered, nodes);
    PS_NEW(&c->arena, c->has_fallen, nodes);
    PS_NEW(&c->arena, c->fallen, nodes);
    PS_NEW(&c->arena, c->offering, nodes);
    PS_TRY(ps_arena_check(&c->arena, c->context));
    ps_layout layout = {columns, PS_COUNT_OF(columns), PS_COUNT_OF(columns), .wary = true};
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
