/* Dynamic programming over the graph's arcs, for PS_PRICE_LANES shifts at once. */
#include "search/window_search.h"

#include <string.h>

enum { GRAPH_ARC_WORK = 8, TRACE_WORK = 10 };

/* A cost is capped here, which leaves room in a ps_price for an arc with its waits. */
enum { UNREACHED = 16000 };

typedef ps_price lanes __attribute__((vector_size(PS_PRICE_LANES * sizeof(ps_price))));

static inline lanes load(const ps_price *prices)
{
    lanes loaded;
    memcpy(&loaded, prices, sizeof loaded);
    return loaded;
}

/* Compilers turn this loop into one instruction. */
static inline lanes lower(lanes a, lanes b)
{
    for (int lane = 0; lane < PS_PRICE_LANES; lane++)
        a[lane] = (ps_price)(b[lane] < a[lane] ? b[lane] : a[lane]);
    return a;
}

/* Each profile follows a run of UNREACHED, which stands for the shifts before the window. */
static ps_price *profile_of(const ps_window_search *p, uint32_t vertex)
{
    return p->profiles.items + vertex * p->stride + PS_PRICE_LANES;
}

/* What an arc reads, each by shift within the window. */
typedef struct {
    const ps_price *before;  /* the profile of its first vertex */
    const ps_price *start;   /* the cost of starting on its link */
    const ps_price *wait;    /* the cost of its buffer in the slot before that start */
    int must_wait, may_wait; /* in slots; the latter is on top of the former */
} arc_costs;

static inline arc_costs costs_of(const ps_window_search *p, const ps_graph_arc *arc)
{
    const ps_slots *slots = p->slots;
    const ps_graph_vertex *from = &p->graph->vertices.items[arc->from];
    uint32_t row = slots->slotting->links[arc->link].row;
    int64_t slot = from->slot + p->window.first;
    arc_costs costs = {profile_of(p, arc->from), .start = ps_costs_from(slots, row, slot)};
    costs.wait = costs.start;
    if (slots->buffer > 0 && arc->from > 0) {
        costs.wait = ps_costs_from(slots, ps_buffer_row(slots, row), slot - 1);
        costs.must_wait = from->is_early;
        costs.may_wait = p->longest_wait;
    }
    return costs;
}

static void relax(const ps_window_search *p, const ps_graph_arc *arc)
{
    arc_costs c = costs_of(p, arc);
    ps_price *after = profile_of(p, arc->to);
    int32_t width = p->window.width;
    for (int32_t i = 0; i < width; i += PS_PRICE_LANES) {
        lanes waits = c.must_wait ? load(c.wait + i) : (lanes){0};
        lanes ready = load(c.before + i) + waits;
        for (int d = 1; d <= c.may_wait; d++) {
            waits += load(c.wait + i - d + 1 - c.must_wait);
            ready = lower(ready, load(c.before + i - d) + waits);
        }
        lanes least = lower(load(after + i), ready + load(c.start + i));
        memcpy(after + i, &least, sizeof least);
    }
    p->slots->space->work +=
        GRAPH_ARC_WORK + (int64_t)(width / PS_PRICE_LANES + 1) * (1 + c.may_wait);
}

static void choose_end(ps_window_search *p, uint32_t vertex)
{
    ps_time spare = p->window.end - p->graph->vertices.items[vertex].arrival;
    int64_t shifts = spare < 0 ? 0 : spare / p->slots->slotting->ticks - p->window.first;
    shifts = spare < 0 ? 0 : ps_min(shifts, p->window.width - 1) + 1;
    const ps_price *profile = profile_of(p, vertex);
    for (int32_t i = 0; i < shifts; i++) {
        if (profile[i] < p->cost) {
            p->cost = profile[i];
            p->best_vertex = vertex;
            p->best_shift = i;
        }
    }
    p->slots->space->work += p->window.width;
}

bool ps_search_window(ps_window_search *p, ps_shift_window window)
{
    const ps_path_graph *graph = p->graph;
    p->window = window;
    p->stride = (size_t)(ps_divide_up(window.width, PS_PRICE_LANES) + 1) * PS_PRICE_LANES;
    size_t size = graph->vertices.count * p->stride;
    if (!PS_RESERVE(p->arena, p->profiles, size))
        return false;
    lanes unreached = (lanes){0} + UNREACHED;
    for (size_t i = 0; i < size; i += PS_PRICE_LANES)
        memcpy(p->profiles.items + i, &unreached, sizeof unreached);
    memset(profile_of(p, 0), 0, (p->stride - PS_PRICE_LANES) * sizeof(ps_price));
    for (size_t s = 0; s < graph->arcs.count; s++)
        relax(p, &graph->arcs.items[s]);
    p->cost = PS_OVERFLOW;
    for (uint32_t s = 0; s < graph->vertices.count; s++)
        if (graph->vertices.items[s].node == graph->destination)
            choose_end(p, s);
    return true;
}

/* Finds the leg by which a vertex is cheapest at a shift. It moves both back to before that leg.
 */
static ps_slotted_leg step_back(const ps_window_search *p, uint32_t *vertex, int32_t *shift)
{
    const ps_path_graph *graph = p->graph;
    ps_slotted_leg leg = {0};
    int32_t i = *shift, least = INT32_MAX;
    for (uint32_t s = graph->vertices.items[*vertex].last_arc; s != PS_NONE;) {
        const ps_graph_arc *arc = &graph->arcs.items[s];
        arc_costs c = costs_of(p, arc);
        int32_t paid = c.start[i] + (c.must_wait ? c.wait[i] : 0);
        for (int d = 0; d <= ps_min(c.may_wait, i); d++) {
            paid += d > 0 ? c.wait[i - d + 1 - c.must_wait] : 0;
            if (paid + c.before[i - d] >= least)
                continue;
            least = paid + c.before[i - d];
            leg = (ps_slotted_leg){graph->vertices.items[arc->from].slot + p->window.first + i,
                                   d + c.must_wait, arc->link};
            *vertex = arc->from;
            *shift = i - d;
        }
        s = arc->sibling;
        p->slots->space->work += TRACE_WORK;
    }
    return leg;
}

uint32_t ps_trace_cheapest(const ps_window_search *p, ps_slotted_leg *end)
{
    ps_slotted_leg *leg = end;
    int32_t shift = p->best_shift;
    for (uint32_t vertex = p->best_vertex; vertex > 0;)
        *--leg = step_back(p, &vertex, &shift);
    return (uint32_t)(end - leg);
}
