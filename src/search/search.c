/* Divides the work among four methods. Negotiation, symmetric negotiation and reinsertion shorten
 * the schedule, and refutation raises the lower bound.
 *
 * It is not known in advance whether the schedule or the bound is the weaker, nor which method
 * suits the instance. So the methods take turns: the next turn goes to the method that has had the
 * least work relative to its share, and turns grow with the total work done. */
#include "search/search.h"

#include "base/clock.h"
#include "base/effort.h"
#include "search/cheapest.h"
#include "search/negotiation.h"
#include "search/refutation.h"
#include "search/reinsertion.h"
#include "symmetry/symmetry.h"

/* The work allowed for a turn is the work so far over TURNS_PER_DOUBLING, within these limits. */
enum { SHORTEST_TURN = 100000, LONGEST_TURN = 50000000, TURNS_PER_DOUBLING = 8 };

/* After LONG_STREAK refutations in a row, the leap to the next horizon doubles. Any other turn of
 * refutation divides the leap by LEAP_DIVISOR. */
enum { LONG_STREAK = 4, LEAP_DIVISOR = 4 };

/* Guesses at work, for each node and link. */
enum {
    SYMMETRY_WORK = 1000, /* of finding a group */
    DISTANCE_WORK = 100,  /* that refutation needs for each source or destination */
};

/* Keeps the search's random numbers apart from those that generate traffic from the same seed. */
enum { SEED_OFFSET = 2 };

enum { GROUP_DIVISOR = 8 }; /* the tries at a semiregular group get the work divided by this */

typedef struct search search;

/* A negotiation, and the horizons that it is set. */
typedef struct {
    ps_negotiation negotiation;
    ps_slotting slotting;
    const ps_group *group; /* NULL until it has started */
    ps_time horizon;       /* at present */
    ps_time step;          /* the next horizon is this far before the best makespan */
    ps_time tolled_bound;  /* the bound of the proof that set the tolls */
} negotiator;

typedef struct {
    /* Works until about `work_limit`. Sets `*ended` if the method should get no more turns. */
    ps_status (*take_turn)(search *s, int64_t work_limit, bool *ended);
    int share; /* of the work, relative to the other methods' shares */
} method;

struct search {
    const ps_search_options *options;
    ps_workspace space;
    ps_group_search groups;
    ps_incumbent *incumbent;
    ps_arena *arena;
    ps_group trivial_group, full_group, semiregular_group;
    negotiator plain, symmetric;
    ps_reinsertion *reinsertion;
    ps_refutation *refutation;
    ps_time negotiated_makespan, reinserted_makespan; /* after that method's last turn */
    ps_time leap;    /* the horizon to refute is the lower bound plus this */
    int streak;      /* consecutive turns of refutation that succeeded */
    bool owns_proof; /* false while the incumbent still holds the caller's proof */
};

bool ps_can_expand(const ps_network *network, ps_time makespan)
{
    return ps_multiply(ps_add(makespan, PS_LANES), ps_point_count(network)) <= PS_SEARCH_SLOTS;
}

static ps_status start_negotiator(search *s, negotiator *n, const ps_group *group)
{
    const ps_trips *trips = s->incumbent->trips;
    if (!n->group)
        PS_TRY(ps_slot_by_tick(s->space.network, group, &n->slotting, &s->space.arena,
                               s->space.context));
    ps_negotiation_free(&n->negotiation);
    *n = (negotiator){.slotting = n->slotting, .group = group, .step = 1};
    ps_trip_rules rules = {&n->slotting, .buffer = PS_UNLIMITED, .pinned = s->options->pinned,
                           .lengths = s->options->lengths};
    return ps_negotiation_init(&n->negotiation, &s->space, &rules, group, trips,
                               (int32_t)trips->makespan);
}

/* The lengths in the proof of the lower bound mark the scarce slots, so they are charged as tolls.
 * The step doubles when a horizon is met in the turn that set it, stays when it is met in a later
 * turn, and halves when a turn ends without meeting it. */
static ps_status resume_negotiator(search *s, negotiator *n, int64_t work_limit)
{
    ps_trips *best = s->incumbent->trips;
    const ps_proof *proof = &s->incumbent->proof;
    ps_time horizon = ps_max(s->incumbent->lower_bound, best->makespan - n->step);
    bool is_new_horizon = horizon != n->horizon;
    int64_t allowance = work_limit - s->space.work; /* setting the horizon does not use it up */
    if (is_new_horizon)
        ps_negotiation_set_limit(&n->negotiation, (int32_t)horizon);
    if (is_new_horizon || proof->bound != n->tolled_bound)
        ps_slots_set_tolls(&n->negotiation.slots, proof, horizon);
    n->horizon = horizon;
    n->tolled_bound = proof->bound;
    PS_TRY(ps_negotiate(&n->negotiation, s->space.work + allowance));
    ps_time step = best->makespan - horizon;
    if (!ps_is_settled(&n->negotiation)) {
        n->step = ps_max(1, step / 2);
        return PS_OK;
    }
    n->step = is_new_horizon ? 2 * step : step;
    return ps_negotiation_save(&n->negotiation, best);
}

/* Negotiation restarts from the best schedule whenever another method has improved it. */
static ps_status negotiate(search *s, int64_t work_limit, bool *ended)
{
    (void)ended;
    if (s->negotiated_makespan != s->incumbent->trips->makespan)
        PS_TRY(start_negotiator(s, &s->plain, &s->trivial_group));
    PS_TRY(resume_negotiator(s, &s->plain, work_limit));
    s->negotiated_makespan = s->incumbent->trips->makespan;
    return PS_OK;
}

/* Reinsertion restarts from the best schedule whenever another method has improved it. */
static ps_status reinsert(search *s, int64_t work_limit, bool *ended)
{
    ps_incumbent *incumbent = s->incumbent;
    (void)ended;
    if (s->reinserted_makespan != incumbent->trips->makespan) {
        ps_reinsertion_free(s->reinsertion);
        PS_TRY(ps_reinsertion_new(&s->space, incumbent->trips, &s->reinsertion));
    }
    PS_TRY(ps_reinsert(s->reinsertion, incumbent->lower_bound, work_limit, incumbent->trips));
    s->reinserted_makespan = incumbent->trips->makespan;
    return PS_OK;
}

/* The first turn only looks for a semiregular group, and ends the method if it finds none. */
static ps_status negotiate_by_symmetry(search *s, int64_t work_limit, bool *ended)
{
    if (s->symmetric.group)
        return resume_negotiator(s, &s->symmetric, work_limit);
    PS_TRY(ps_find_semiregular_group(&s->groups, &s->semiregular_group));
    *ended = s->semiregular_group.generators.count == 0;
    return *ended ? PS_OK : start_negotiator(s, &s->symmetric, &s->semiregular_group);
}

/* The method ends if the budget cannot pay for its distances, or once it abandons the horizon that
 * equals the lower bound, which is the easiest to refute. */
static ps_status refute(search *s, int64_t work_limit, bool *ended)
{
    const ps_network *network = s->space.network;
    ps_incumbent *incumbent = s->incumbent;
    if (!s->refutation) {
        int64_t terminals = ps_min((int64_t)s->space.traffic->demands.count, network->node_count);
        if (s->space.releases) /* each packet may need a search of its own */
            terminals = (int64_t)incumbent->trips->trips.count;
        *ended = terminals * ps_point_count(network) * DISTANCE_WORK > s->space.budget;
        if (*ended)
            return PS_OK;
        if (s->space.releases)
            s->full_group = s->trivial_group;
        else
            PS_TRY(ps_find_full_group(&s->groups, &s->full_group));
        PS_TRY(ps_refutation_new(&s->space, &s->full_group, &s->refutation));
    }
    ps_verdict verdict;
    ps_time horizon = ps_min(incumbent->lower_bound + s->leap, incumbent->trips->makespan - 1);
    PS_TRY(ps_refute(s->refutation, (ps_tick)horizon, work_limit, &verdict));
    *ended = verdict == PS_ABANDONED && horizon == incumbent->lower_bound;
    s->streak = verdict == PS_REFUTED ? s->streak + 1 : 0;
    s->leap = s->streak >= LONG_STREAK ? 2 * s->leap + 1 : s->leap / LEAP_DIVISOR;
    if (verdict != PS_REFUTED)
        return PS_OK;
    if (!s->owns_proof)
        incumbent->proof = (ps_proof){0};
    s->owns_proof = true;
    incumbent->lower_bound = horizon + 1;
    return ps_refutation_prove(s->refutation, &incumbent->proof, s->arena);
}

enum { NEGOTIATE, REINSERT, NEGOTIATE_BY_SYMMETRY, REFUTE, METHODS };

static const method methods[METHODS] = {
    [NEGOTIATE] = {negotiate, 3},
    [REINSERT] = {reinsert, 2},
    [NEGOTIATE_BY_SYMMETRY] = {negotiate_by_symmetry, 2},
    [REFUTE] = {refute, 2},
};

/* Returns the method whose turn is next, or METHODS if none can run. `spent` holds the work of each
 * method divided by its share. A method that cannot run yet has its entry raised to that of the
 * chosen method, so that it does not save up turns while it waits. */
static int next_method(const search *s, const bool *ended, int64_t *spent)
{
    bool can_expand = ps_can_expand(s->space.network, s->incumbent->trips->makespan);
    int next = METHODS;
    for (int m = 0; m < METHODS; m++)
        if (!ended[m] && (can_expand || m == REINSERT) &&
            (next == METHODS || spent[m] < spent[next]))
            next = m;
    for (int m = 0; m < METHODS && next < METHODS; m++)
        spent[m] = ps_max(spent[m], spent[next]);
    return next;
}

/* Why the search must stop before the next method's turn, or NULL if it may go on. */
static const char *reason_to_stop(const ps_workspace *space, int next, double deadline)
{
    if (next == METHODS)
        return "size";
    if (space->work >= space->budget)
        return "effort";
    return ps_seconds() >= deadline ? "time-limit" : NULL;
}

static ps_status take_turns(search *s)
{
    const ps_search_options *options = s->options;
    ps_workspace *space = &s->space;
    ps_incumbent *incumbent = s->incumbent;
    bool ended[METHODS] = {[REINSERT] =
                               ps_network_is_unit(space->network) || options->schedule_only,
                           [REFUTE] = options->schedule_only,
                           [NEGOTIATE_BY_SYMMETRY] = space->releases || options->pinned > 0};
    /* The methods that must first find a group start as if they had already done some work. */
    int64_t handicap = SYMMETRY_WORK * (int64_t)ps_point_count(space->network);
    int64_t spent[METHODS] = {[NEGOTIATE_BY_SYMMETRY] = handicap, [REFUTE] = handicap / 2};
    while (incumbent->lower_bound < incumbent->trips->makespan) {
        int m = next_method(s, ended, spent);
        incumbent->stopped_by = reason_to_stop(space, m, options->deadline);
        if (incumbent->stopped_by)
            break;
        int64_t start = space->work;
        int64_t turn = ps_min(ps_max(start / TURNS_PER_DOUBLING, SHORTEST_TURN), LONGEST_TURN);
        PS_TRY(methods[m].take_turn(s, start + turn, &ended[m]));
        spent[m] += 1 + (space->work - start) / methods[m].share;
        PS_TRY(
            ps_progress(space->context, "searching", (double)space->work / (double)space->budget));
    }
    return PS_OK;
}

ps_status ps_search(const ps_search_options *options, ps_incumbent *incumbent, ps_arena *arena,
                    ps_context *context)
{
    const ps_instance *instance = options->instance;
    search s = {options,
                .space = {instance->network, instance->traffic, instance->max_hops, context,
                          .random = {ps_mix(options->seed + SEED_OFFSET)},
                          .releases = instance->releases, .budget = options->work},
                .incumbent = incumbent, .arena = arena};
    s.groups = (ps_group_search){instance->network,
                                 instance->traffic,
                                 &s.space.random,
                                 &s.space.work,
                                 options->work / GROUP_DIVISOR,
                                 &s.space.arena,
                                 context};
    incumbent->stopped_by = NULL;
    ps_status status = ps_workspace_init(&s.space);
    if (status == PS_OK)
        status =
            ps_make_trivial_group(instance->network, &s.trivial_group, &s.space.arena, context);
    if (status == PS_OK)
        status = take_turns(&s);
    incumbent->work = s.space.work;
    ps_negotiation_free(&s.plain.negotiation);
    ps_negotiation_free(&s.symmetric.negotiation);
    ps_reinsertion_free(s.reinsertion);
    ps_refutation_free(s.refutation);
    ps_workspace_free(&s.space);
    return status;
}
