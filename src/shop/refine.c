/* `refine`, our own algorithm: fsa, with a tabu search at the start and the end of its schedule.
 *
 * In the middle of a long schedule, the fluid order already keeps the bottleneck busy, and fsa
 * loses time only at the two ends. So this takes the order of a paced run of fsa, and searches only
 * a stretch at each end of that order, against the exact times of the rest. The stretches have a
 * limit on their length, so the search does not grow with the jobs. The order takes 8 bytes an
 * operation.
 *
 * If the result ends no sooner than plain fsa, plain fsa is run instead. The guarantee of fsa
 * therefore holds. */
#include "base/effort.h"
#include "base/random.h"
#include "schedule/algorithms.h"
#include "schedule/order.h"
#include "shop/algorithms.h"
#include "shop/disjunctive.h"

#include <math.h>

enum {
    JOBS_PER_CLASS = 6,           /* a stretch starts with this many operations for each class */
    LONGEST_FIRST_STRETCH = 4000, /* in operations */
    LONGEST_STRETCH = 16000,      /* in operations */
    TURNS = 8,                    /* the searches among which the tabu steps are divided */
    MOST_TURNS = 3 * TURNS, /* including those that do not count, having reached their bound */
};

/* A lower bound on the makespan under any order of the stretch. It is the largest, over the
 * machines, of the least head, plus the work in the stretch, plus the least tail, where heads and
 * tails ignore the machine arcs. It is at least the shop's own lower bound. */
static ps_status find_stretch_bound(ps_disjunctive_graph *graph, const ps_engine *engine,
                                    ps_time *bound)
{
    typedef struct {
        ps_time work, least_distance[2];
    } load;
    load *loads;        /* by machine */
    ps_time *distances; /* by operation: its head or tail without machine arcs */
    PS_NEW(&graph->arena, loads, engine->shop->machine_count);
    PS_NEW(&graph->arena, distances, graph->count + 1);
    PS_TRY(ps_arena_check(&graph->arena, engine->context));
    for (int side = PS_BEFORE; side <= PS_AFTER; side++) {
        for (uint32_t m = 0; m < engine->shop->machine_count; m++)
            loads[m].least_distance[side] = PS_OVERFLOW;
        for (uint32_t i = 0; i < graph->count; i++) {
            uint32_t number = graph->sorted[side == PS_BEFORE ? i : graph->count - 1 - i];
            const ps_disjunctive_node *op = &graph->operations[number];
            uint32_t neighbour = op->job_neighbour[side];
            ps_time through_neighbour =
                distances[neighbour] + graph->operations[neighbour].service + op->delay[side];
            distances[number] = ps_max(op->min_distance[side], through_neighbour);
            load *l = &loads[op->machine];
            l->least_distance[side] = ps_min(l->least_distance[side], distances[number]);
            l->work += side == PS_BEFORE ? op->service : 0;
        }
    }
    *bound = engine->shop->lower_bound;
    for (const load *l = loads; l < loads + engine->shop->machine_count; l++)
        if (l->work > 0)
            *bound = ps_max(*bound,
                            l->least_distance[PS_BEFORE] + l->work + l->least_distance[PS_AFTER]);
    return PS_OK;
}

/* Improves `count` entries of the order, from `first` on, by tabu search. Sets the makespan of the
 * whole order, and whether it has reached the stretch's lower bound. */
static ps_status improve_stretch(const ps_engine *engine, uint32_t *order, size_t first,
                                 size_t count, int64_t steps, uint64_t seed, ps_time *makespan,
                                 bool *at_bound)
{
    ps_disjunctive_graph graph;
    ps_time bound;
    ps_status status = ps_disjunctive_init(&graph, engine, order, first, first + count);
    if (status == PS_OK)
        status = find_stretch_bound(&graph, engine, &bound);
    if (status == PS_OK)
        status = ps_tabu_search(&graph, steps, bound, INFINITY, seed, engine);
    if (status == PS_OK) {
        ps_disjunctive_write_order(&graph, order + first);
        *makespan = ps_disjunctive_makespan(&graph);
        *at_bound = *makespan <= bound;
    }
    ps_arena_free(&graph.arena);
    return status;
}

/* Searches the start and the end of the order in turn. A stretch that reaches its lower bound
 * cannot improve, so its length doubles, and that turn does not count towards TURNS. */
static ps_status search_both_ends(const ps_engine *engine, uint32_t *order, ps_time *makespan)
{
    const ps_shop *shop = engine->shop;
    const ps_schedule_options *options = engine->options;
    int64_t first = ps_min(JOBS_PER_CLASS * (int64_t)shop->stage_count, LONGEST_FIRST_STRETCH);
    int64_t stretches[2] = {first, first}; /* the lengths at the start and at the end */
    for (int turn = 0, counted = 0;
         turn < MOST_TURNS && counted < TURNS && shop->lower_bound < *makespan; turn++) {
        int64_t *stretch = &stretches[turn % 2];
        if (shop->operations <= ps_min(2 * *stretch, LONGEST_STRETCH))
            *stretch = shop->operations;
        int64_t steps = options->steps > 0
                            ? options->steps
                            : ps_min(PS_REFINE_STEPS,
                                     ps_scale_effort(PS_REFINE_WORK, ps_effort(engine)) / *stretch);
        ps_warn_if_tabu_is_slow(*stretch, steps, engine->context);
        size_t offset = turn % 2 ? (size_t)(shop->operations - *stretch) : 0;
        bool at_bound;
        PS_TRY(improve_stretch(engine, order, offset, (size_t)*stretch, ps_divide_up(steps, TURNS),
                               ps_mix(options->seed) + (uint64_t)turn, makespan, &at_bound));
        if (at_bound)
            *stretch = ps_min(2 * *stretch, LONGEST_STRETCH);
        else
            counted++;
    }
    return PS_OK;
}

ps_status ps_run_refine(ps_engine *engine)
{
    const ps_shop *shop = engine->shop;
    uint32_t *order;
    ps_outcome plain, paced;
    PS_TRY(ps_order_record(engine, ps_run_fsa, false, NULL, &plain));
    if (plain.makespan == shop->lower_bound)
        return ps_run_fsa(engine);
    if (!PS_NEW(&engine->arena, order, (size_t)shop->operations))
        return ps_out_of_memory(engine->context);
    PS_TRY(ps_order_record(engine, ps_run_fsa, true, order, &paced));
    PS_TRY(search_both_ends(engine, order, &paced.makespan));
    if (paced.makespan >= plain.makespan)
        return ps_run_fsa(engine);
    engine->outcome.guarantee = plain.guarantee;
    return ps_order_follow(engine, order, NULL);
}
