/* Finds slot lengths that refute a horizon, by column generation on the time-expanded LP with a
 * quadratic penalty in place of its capacity constraints.
 *
 * Each commodity's packets are divided fractionally among trips that end by the horizon, so as to
 * minimize the objective of pools.h, a sum of squared overloads. Take the overloads as lengths. At
 * the minimum, every packet is on a cheapest trip, and together the packets pay the sum of all
 * lengths plus the objective. So if the minimum is positive, the lengths refute the horizon. Nearby
 * lengths refute it too, so the descent need not be exact. Every proof is checked in integers
 * before it is reported.
 *
 * The descent starts with one knot at each end of a link (see pools.h). Whenever the flow fits the
 * pools, the number of knots doubles. */
#include "search/refutation.h"

#include "search/cheapest.h"
#include "search/commodities.h"
#include "search/pools.h"

#include <math.h>
#include <stdlib.h>

enum {
    SLOT_WORK = 6,
    TRIP_WORK = 80,
    MOST_SWEEPS = 20,                 /* over the known trips, after each pricing pass */
    FEWEST_PASSES = 12,               /* the budget must pay for this many pricing passes */
    LARGEST_INTEGER_LENGTH = 1 << 18, /* the largest overload is scaled to this in a proof */
    EXACT_FLOATS = 1 << 24,           /* a float holds every whole number up to this */
};

/* The arc costs are refreshed once pricing has taken this many times the work of a refresh. */
enum { SEARCH_WORK_PER_REFRESH = 4 };

/* Below an objective of FITS_POOLS, the flow counts as fitting the pools, and the knots double.
 * Once every tick is a knot, the horizon is abandoned below an objective of FITS_SLOTS. */
static const double FITS_POOLS = 1e-3, FITS_SLOTS = 1e-5;

/* The *excess cost* is what the packets pay above the cost of their cheapest trips. The lengths are
 * a proof when it is less than the objective. A pricing pass tends to overestimate it, so lengths
 * are checked once the estimate is at most this many times the objective. */
static const double PROMISING_EXCESS_COST = 1.5;

/* Most trips meet no overload, and would tie at length 0. So pricing adds about this share of the
 * largest overload to the length of a full slot, and less to that of an emptier slot. */
static const double TIE_BREAK = 1e-3;

/* The weight of an empty slot in that tie break; see tie_break_weight. */
static const double EMPTY_SLOT_WEIGHT = 0.05;

typedef struct {
    ps_trip_flow *flow;
    double length;
} measured_flow;

struct ps_refutation {
    ps_workspace *space;
    const ps_group *group;
    ps_commodities commodities;
    ps_trip_flow **flows;              /* by commodity: the list of its flows, newest first */
    uint32_t *order;                   /* in which the subproblems are solved */
    PS_VECTOR(measured_flow) measured; /* scratch for equalize_commodity */
    ps_tick knots_per_end;
    double scale; /* multiplies overloads into integer lengths */
    ps_arena arena;

    /* These members are rebuilt whenever the horizon or the number of knots changes. */
    ps_pools pools;
    ps_arc_costs arc_costs;
    float *lengths; /* scratch, for the ticks of one orbit */
    ps_trip_search *trip_search;
    ps_arena horizon_arena;
};

static void drop_flow(ps_trip_flow **list)
{
    ps_trip_flow *flow = *list;
    *list = flow->next;
    free(flow);
}

/* Shifts packets from each of a commodity's trips to another of its trips, if that one is shorter.
 * The target is the shorter of the newest trip and a random one. Trips left without packets are
 * dropped. */
static ps_status equalize_commodity(ps_refutation *r, ps_trip_flow **list)
{
    if (!(*list)->next)
        return PS_OK;
    r->measured.count = 0;
    for (ps_trip_flow *flow = *list; flow; flow = flow->next)
        if (!PS_PUSH(&r->arena, r->measured,
                     (measured_flow){flow, ps_trip_length(&r->pools, flow)}))
            return ps_out_of_memory(r->space->context);
    measured_flow *all = r->measured.items;
    uint32_t count = (uint32_t)r->measured.count;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t other = (i + 1 + ps_random_below(&r->space->random, count - 1)) % count;
        other = i > 0 && all[0].length < all[other].length ? 0 : other;
        if (all[other].length < all[i].length && all[i].flow->packets > 0) {
            ps_pools_shift(&r->pools, all[i].flow, all[other].flow);
            all[other].length = ps_trip_length(&r->pools, all[other].flow);
        }
    }
    while (*list) {
        if ((*list)->packets > 0)
            list = &(*list)->next;
        else
            drop_flow(list);
    }
    return PS_OK;
}

static int32_t integer_length(const ps_refutation *r, uint32_t orbit, ps_tick tick)
{
    return (int32_t)(ps_slot_length(&r->pools, orbit, tick) * r->scale);
}

/* Grows with the cube of the utilization, which steers new trips away from nearly full slots. */
static double tie_break_weight(double utilization)
{
    return EMPTY_SLOT_WEIGHT + utilization * utilization * utilization;
}

static double perturbed_length(const ps_refutation *r, uint32_t orbit, ps_tick tick,
                               double tie_break)
{
    double utilization = ps_slot_utilization(&r->pools, orbit, tick);
    return ps_slot_length(&r->pools, orbit, tick) + tie_break * tie_break_weight(utilization);
}

/* Sets the arc costs from the perturbed lengths if `tie_break` is positive, and from the integer
 * lengths if it is 0. Returns the work that this took. */
static int64_t set_arc_costs(ps_refutation *r, double tie_break)
{
    ps_tick horizon = r->arc_costs.horizon;
    for (uint32_t orbit = 0; orbit < r->group->orbit_count; orbit++) {
        ps_tick service = ps_service_ticks(r->space, r->group->link_of_orbit[orbit]);
        float *arc_costs = r->arc_costs.rows + orbit * r->arc_costs.stride;
        float *lengths = service == 1 ? arc_costs : r->lengths;
        for (ps_tick t = 0; t < horizon; t++)
            lengths[t] = tie_break > 0 ? (float)perturbed_length(r, orbit, t, tie_break)
                                       : (float)integer_length(r, orbit, t);
        if (service > 1 && service <= horizon)
            ps_sum_slot_prices(arc_costs, lengths, 0, horizon - service, service);
    }
    int64_t work = SLOT_WORK * (int64_t)r->group->orbit_count * horizon;
    r->space->work += work;
    return work;
}

static ps_status solve_subproblem(ps_refutation *r, const ps_subproblem *subproblem)
{
    const ps_orbit_demand *first = &r->commodities.demands.items[subproblem->first];
    const ps_demand *demand = first->demand;
    ps_corridor corridor = {demand->source, subproblem->to_destination,
                            PS_FAR,         demand->links,
                            demand->hops,   first->release};
    return ps_find_trips(r->trip_search, &corridor, &r->arc_costs);
}

/* Puts the commodity's cheapest trip from the latest search at the head of its list. The trip gets
 * all the packets if it is the commodity's only one, and none otherwise. */
static ps_status add_cheapest_trip(ps_refutation *r, uint32_t commodity)
{
    const ps_orbit_demand *orbit_demand = &r->commodities.demands.items[commodity];
    uint32_t hops;
    const ps_leg *legs = ps_cheapest_trip(r->trip_search, orbit_demand->demand->destination, &hops);
    ps_trip_flow *flow = malloc(sizeof *flow + hops * sizeof *flow->legs);
    if (!flow)
        return ps_out_of_memory(r->space->context);
    *flow = (ps_trip_flow){r->flows[commodity], 0, hops};
    for (uint32_t k = 0; k < hops; k++) {
        flow->legs[k].orbit = r->group->orbit_of_link[legs[k].link];
        flow->legs[k].start = (ps_tick)legs[k].start;
        flow->legs[k].end = flow->legs[k].start + ps_service_ticks(r->space, legs[k].link);
    }
    r->flows[commodity] = flow;
    if (!flow->next) {
        flow->packets = (double)orbit_demand->packets;
        ps_pools_load(&r->pools, flow);
    }
    r->space->work += TRIP_WORK;
    return PS_OK;
}

/* Gives each commodity of the subproblem its cheapest trip, unless its packets already pay nothing,
 * and shifts packets to that trip. Adds the commodities' excess cost before the shift to
 * `*excess_cost`. */
static ps_status generate_trips(ps_refutation *r, const ps_subproblem *subproblem,
                                double *excess_cost)
{
    PS_TRY(solve_subproblem(r, subproblem));
    for (uint32_t i = subproblem->first; i < subproblem->end; i++) {
        double paid = 0, packets = (double)r->commodities.demands.items[i].packets;
        for (const ps_trip_flow *flow = r->flows[i]; flow; flow = flow->next)
            paid += flow->packets * ps_trip_length(&r->pools, flow);
        if (r->flows[i] && paid == 0)
            continue;
        PS_TRY(add_cheapest_trip(r, i));
        *excess_cost += fmax(0, paid - packets * ps_trip_length(&r->pools, r->flows[i]));
        PS_TRY(equalize_commodity(r, &r->flows[i]));
    }
    return PS_OK;
}

/* Generates trips for all subproblems, in random order. Abandons the horizon if the pass takes more
 * than 1 / FEWEST_PASSES of the budget. */
static ps_status pricing_pass(ps_refutation *r, double tie_break, double *excess_cost,
                              ps_verdict *verdict)
{
    ps_workspace *space = r->space;
    int64_t limit = space->work + space->budget / FEWEST_PASSES, next_refresh = 0;
    uint32_t count = (uint32_t)r->commodities.subproblems.count;
    ps_shuffle(&space->random, r->order, count);
    for (uint32_t i = 0; i < count; i++) {
        if (space->work > limit) {
            *verdict = PS_ABANDONED;
            break;
        }
        if (space->work >= next_refresh) {
            int64_t work = set_arc_costs(r, tie_break);
            next_refresh = space->work + SEARCH_WORK_PER_REFRESH * work;
        }
        PS_TRY(generate_trips(r, &r->commodities.subproblems.items[r->order[i]], excess_cost));
    }
    return PS_OK;
}

/* Equalizes random commodities without generating trips, in sweeps of as many draws as there are
 * commodities. It makes one sweep, and further ones while the work is below the limit. */
static ps_status equalize_known_trips(ps_refutation *r, int64_t work_limit)
{
    uint32_t count = (uint32_t)r->commodities.demands.count;
    for (int n = 0; n < MOST_SWEEPS && (n == 0 || r->space->work < work_limit); n++) {
        for (uint32_t i = 0; i < count; i++) {
            uint32_t commodity = ps_random_below(&r->space->random, count);
            PS_TRY(equalize_commodity(r, &r->flows[commodity]));
        }
        r->space->work += SLOT_WORK * (int64_t)count;
    }
    return PS_OK;
}

/* Checks whether the packets' cheapest trips, under the integer lengths, cost more than the sum of
 * all lengths. The search adds floats, but a sum of integers is exact up to EXACT_FLOATS, and a sum
 * that passes EXACT_FLOATS never rounds below it. Capping each cost there means that no cost is
 * overstated. */
static ps_status check_proof(ps_refutation *r, ps_verdict *verdict)
{
    ps_wide paid = 0, all_lengths = 0;
    set_arc_costs(r, 0);
    for (size_t b = 0; b < r->commodities.subproblems.count; b++) {
        const ps_subproblem *subproblem = &r->commodities.subproblems.items[b];
        PS_TRY(solve_subproblem(r, subproblem));
        for (uint32_t i = subproblem->first; i < subproblem->end; i++) {
            const ps_orbit_demand *orbit_demand = &r->commodities.demands.items[i];
            float cost = ps_cheapest_cost(r->trip_search, orbit_demand->demand->destination);
            paid += (ps_wide)orbit_demand->packets * (int64_t)fminf(cost, EXACT_FLOATS);
        }
    }
    for (uint32_t orbit = 0; orbit < r->group->orbit_count; orbit++)
        for (ps_tick t = 0; t < r->arc_costs.horizon; t++)
            all_lengths += (int64_t)integer_length(r, orbit, t) * r->group->orbit_sizes[orbit];
    *verdict = paid > all_lengths ? PS_REFUTED : PS_UNDECIDED;
    return PS_OK;
}

ps_status ps_refutation_prove(const ps_refutation *r, ps_proof *proof, ps_arena *arena)
{
    const ps_network *network = r->space->network;
    ps_tick horizon = r->arc_costs.horizon;
    proof->bound = horizon + 1;
    proof->stretches.count = 0;
    for (uint32_t e = 0; e < network->link_count; e++) {
        uint32_t orbit = r->group->orbit_of_link[e];
        for (ps_tick first = 0, end; first < horizon; first = end) {
            int32_t length = integer_length(r, orbit, first);
            end = first + 1;
            while (end < horizon && integer_length(r, orbit, end) == length)
                end++;
            if (length > 0 &&
                !PS_PUSH(arena, proof->stretches, (ps_stretch){e, first, end - 1, length}))
                return ps_out_of_memory(r->space->context);
        }
    }
    r->space->work += SLOT_WORK * (int64_t)network->link_count * horizon;
    return PS_OK;
}

static void forget_trips(ps_refutation *r)
{
    for (size_t i = 0; r->flows && i < r->commodities.demands.count; i++)
        while (r->flows[i])
            drop_flow(&r->flows[i]);
}

/* Makes new pools for the horizon and loads them with the known flows. An earlier horizon discards
 * the flows. A later horizon inserts its extra ticks in the middle, which delays the legs of the
 * second half. */
static ps_status rebuild_pools(ps_refutation *r, ps_tick horizon)
{
    ps_tick middle = r->arc_costs.horizon / 2, growth = horizon - r->arc_costs.horizon;
    if (growth < 0)
        forget_trips(r);
    ps_arena_free(&r->horizon_arena);
    r->arc_costs =
        (ps_arc_costs){NULL, ps_arc_cost_stride(horizon), r->group->orbit_of_link, horizon};
    r->trip_search = ps_trip_search_new(r->space, horizon, &r->horizon_arena);
    PS_NEW(&r->horizon_arena, r->arc_costs.rows, r->group->orbit_count * r->arc_costs.stride);
    PS_NEW(&r->horizon_arena, r->lengths, (size_t)horizon);
    PS_TRY(
        ps_pools_init(&r->pools, r->space, r->group, horizon, r->knots_per_end, &r->horizon_arena));
    for (size_t i = 0; i < r->commodities.demands.count; i++) {
        for (ps_trip_flow *flow = r->flows[i]; flow; flow = flow->next) {
            for (uint32_t k = 0; k < flow->hops; k++) {
                ps_tick delay = flow->legs[k].start >= middle ? growth : 0;
                flow->legs[k].start += delay;
                flow->legs[k].end += delay;
            }
            ps_pools_load(&r->pools, flow);
        }
    }
    return PS_OK;
}

/* One iteration: a pricing pass, then about as much work on the known trips. After that it doubles
 * the knots or abandons the horizon if the flow fits, and checks the lengths if they look
 * promising. */
static ps_status descend(ps_refutation *r, ps_verdict *verdict)
{
    int64_t start = r->space->work;
    double excess_cost = 0;
    double largest = ps_pools_measure(&r->pools).largest;
    PS_TRY(pricing_pass(r, TIE_BREAK * (largest > 0 ? largest : 1), &excess_cost, verdict));
    if (*verdict != PS_UNDECIDED)
        return PS_OK;
    int64_t pricing_work = r->space->work - start;
    PS_TRY(equalize_known_trips(r, r->space->work + pricing_work));

    ps_overloads overloads = ps_pools_measure(&r->pools);
    if (overloads.squares < FITS_POOLS && (ps_tick)r->pools.knots < r->arc_costs.horizon) {
        r->knots_per_end *= 2;
        return rebuild_pools(r, r->arc_costs.horizon);
    }
    if (overloads.squares < FITS_SLOTS) {
        *verdict = PS_ABANDONED;
        return PS_OK;
    }
    r->scale = LARGEST_INTEGER_LENGTH / overloads.largest;
    bool promising = largest > 0 && excess_cost <= PROMISING_EXCESS_COST * overloads.squares;
    return promising ? check_proof(r, verdict) : PS_OK;
}

ps_status ps_refute(ps_refutation *r, ps_tick horizon, int64_t work_limit, ps_verdict *verdict)
{
    if (horizon != r->arc_costs.horizon)
        PS_TRY(rebuild_pools(r, horizon));
    *verdict = PS_UNDECIDED;
    do
        PS_TRY(descend(r, verdict));
    while (*verdict == PS_UNDECIDED && r->space->work < work_limit);
    return PS_OK;
}

ps_status ps_refutation_new(ps_workspace *space, const ps_group *group, ps_refutation **refutation)
{
    ps_refutation *r = calloc(1, sizeof *r);
    *refutation = r;
    if (!r)
        return ps_out_of_memory(space->context);
    *r = (ps_refutation){.space = space, .group = group, .knots_per_end = 1};
    PS_TRY(ps_list_commodities(space, group, &r->commodities, &r->arena));
    r->flows = ps_alloc(&r->arena, r->commodities.demands.count, sizeof(ps_trip_flow *));
    PS_NEW(&r->arena, r->order, r->commodities.subproblems.count);
    PS_TRY(ps_arena_check(&r->arena, space->context));
    for (uint32_t b = 0; b < r->commodities.subproblems.count; b++)
        r->order[b] = b;
    return PS_OK;
}

void ps_refutation_free(ps_refutation *r)
{
    if (!r)
        return;
    forget_trips(r);
    ps_arena_free(&r->horizon_arena);
    ps_arena_free(&r->arena);
    free(r);
}
