/* Dynamic programming over the corridor's steps, for PS_PRICE_LANES shifts at once. */
#include "timetable/pricing.h"

#include <string.h>

enum { STEP_WORK = 8, TRACE_WORK = 10 };

/* A cost is capped here, which leaves room in a ps_price for a step with its waits. */
enum { TOO_DEAR = 16000 };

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

/* Each profile follows a run of TOO_DEAR, which stands for the shifts before the window. */
static ps_price *profile_of(const ps_pricing *p, uint32_t station)
{
    return p->profiles.items + station * p->stride + PS_PRICE_LANES;
}

/* What a step reads, each by shift within the window. */
typedef struct {
    const ps_price *before;  /* the profile of its first station */
    const ps_price *start;   /* the cost of starting on its link */
    const ps_price *wait;    /* the cost of its buffer in the slot before that start */
    int must_wait, may_wait; /* in slots; the latter is on top of the former */
} step_costs;

static inline step_costs costs_of(const ps_pricing *p, const ps_corridor_step *step)
{
    const ps_board *board = p->board;
    const ps_station *from = &p->corridors->stations.items[step->from];
    uint32_t row = board->slotting->links[step->link].row;
    int64_t slot = from->slot + p->window.first;
    step_costs costs = {profile_of(p, step->from), .start = ps_costs_from(board, row, slot)};
    costs.wait = costs.start;
    if (board->buffer > 0 && step->from > 0) {
        costs.wait = ps_costs_from(board, ps_buffer_row(board, row), slot - 1);
        costs.must_wait = from->is_early;
        costs.may_wait = p->longest_wait;
    }
    return costs;
}

static void relax(const ps_pricing *p, const ps_corridor_step *step)
{
    step_costs c = costs_of(p, step);
    ps_price *after = profile_of(p, step->to);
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
    *p->board->work += STEP_WORK + (int64_t)(width / PS_PRICE_LANES + 1) * (1 + c.may_wait);
}

static void choose_end(ps_pricing *p, uint32_t station)
{
    ps_time spare = p->window.end - p->corridors->stations.items[station].arrival;
    int64_t shifts = spare < 0 ? 0 : spare / p->board->slotting->ticks - p->window.first;
    shifts = spare < 0 ? 0 : ps_min(shifts, p->window.width - 1) + 1;
    const ps_price *profile = profile_of(p, station);
    for (int32_t i = 0; i < shifts; i++) {
        if (profile[i] < p->cost) {
            p->cost = profile[i];
            p->best_station = station;
            p->best_shift = i;
        }
    }
    *p->board->work += p->window.width;
}

bool ps_price_corridor(ps_pricing *p, ps_shift_window window)
{
    const ps_corridors *corridors = p->corridors;
    p->window = window;
    p->stride = (size_t)(ps_divide_up(window.width, PS_PRICE_LANES) + 1) * PS_PRICE_LANES;
    size_t size = corridors->stations.count * p->stride;
    if (!PS_RESERVE(p->arena, p->profiles, size))
        return false;
    lanes unreached = (lanes){0} + TOO_DEAR;
    for (size_t i = 0; i < size; i += PS_PRICE_LANES)
        memcpy(p->profiles.items + i, &unreached, sizeof unreached);
    memset(profile_of(p, 0), 0, (p->stride - PS_PRICE_LANES) * sizeof(ps_price));
    for (size_t s = 0; s < corridors->steps.count; s++)
        relax(p, &corridors->steps.items[s]);
    p->cost = PS_OVERFLOW;
    for (uint32_t s = 0; s < corridors->stations.count; s++)
        if (corridors->stations.items[s].node == corridors->destination)
            choose_end(p, s);
    return true;
}

/* Finds the leg by which a station is cheapest at a shift. It moves both back to before that leg.
 */
static ps_slotted_leg step_back(const ps_pricing *p, uint32_t *station, int32_t *shift)
{
    const ps_corridors *corridors = p->corridors;
    ps_slotted_leg leg = {0};
    int32_t i = *shift, least = INT32_MAX;
    for (uint32_t s = corridors->stations.items[*station].last_step; s != PS_NONE;) {
        const ps_corridor_step *step = &corridors->steps.items[s];
        step_costs c = costs_of(p, step);
        int32_t paid = c.start[i] + (c.must_wait ? c.wait[i] : 0);
        for (int d = 0; d <= ps_min(c.may_wait, i); d++) {
            paid += d > 0 ? c.wait[i - d + 1 - c.must_wait] : 0;
            if (paid + c.before[i - d] >= least)
                continue;
            least = paid + c.before[i - d];
            leg = (ps_slotted_leg){corridors->stations.items[step->from].slot + p->window.first + i,
                                   d + c.must_wait, step->link};
            *station = step->from;
            *shift = i - d;
        }
        s = step->sibling;
        *p->board->work += TRACE_WORK;
    }
    return leg;
}

uint32_t ps_trace_cheapest(const ps_pricing *p, ps_slotted_leg *end)
{
    ps_slotted_leg *leg = end;
    int32_t shift = p->best_shift;
    for (uint32_t station = p->best_station; station > 0;)
        *--leg = step_back(p, &station, &shift);
    return (uint32_t)(end - leg);
}
