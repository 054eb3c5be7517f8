/* Our own. In the middle of a long schedule the fluid order already keeps the bottleneck busy; what
 * fsa loses, it loses at the start and the end. So this takes the order of a paced fsa, and
 * searches only a stretch at each end of it, against the exact times of the rest. The stretches
 * have a limit, so the search does not grow with the jobs. The order takes 8 bytes an operation.
 *
 * Where that ends no sooner than plain fsa, it runs plain fsa, whose guarantee it therefore has. */
#include "base/effort.h"
#include "base/random.h"
#include "schedule/algorithms.h"
#include "schedule/disjunctive.h"
#include "schedule/order.h"

#include <math.h>

enum {
    JOBS_PER_CLASS = 6, /* in a stretch at first, up to FIRST_STRETCH operations */
    FIRST_STRETCH = 4000,
    LONGEST_STRETCH = 16000,
    TURNS = 8,
};

/* No order of the stretch ends sooner: a machine has all its work there to do. */
static ps_status find_stretch_bound(ps_disjunctive_graph *graph, const ps_engine *engine,
                                    ps_time *bound)
{
    typedef struct {
        ps_time work, margin[2];
    } load;
    load *loads;
    ps_time *alone; /* by operation: its reach if no machine were shared */
    PS_NEW(&graph->arena, loads, engine->shop->machine_count);
    PS_NEW(&graph->arena, alone, graph->count + 1);
    PS_TRY(ps_arena_check(&graph->arena, engine->context));
    for (int side = PS_BEFORE; side <= PS_AFTER; side++) {
        for (uint32_t m = 0; m < engine->shop->machine_count; m++)
            loads[m].margin[side] = PS_OVERFLOW;
        for (uint32_t i = 0; i < graph->count; i++) {
            uint32_t number = graph->sorted[side == PS_BEFORE ? i : graph->count - 1 - i];
            const ps_disjunctive_node *op = &graph->operations[number],
                                      *other = &graph->operations[op->job_neighbour[side]];
            alone[number] = ps_max(op->min_distance[side], alone[op->job_neighbour[side]] +
                                                               other->service + op->delay[side]);
            loads[op->machine].margin[side] =
                ps_min(loads[op->machine].margin[side], alone[number]);
            loads[op->machine].work += side == PS_BEFORE ? op->service : 0;
        }
    }
    *bound = engine->shop->lower_bound;
    for (const load *l = loads; l < loads + engine->shop->machine_count; l++)
        if (l->work > 0)
            *bound = ps_max(*bound, l->margin[PS_BEFORE] + l->work + l->margin[PS_AFTER]);
    return PS_OK;
}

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

/* The ends take turns. A stretch that reaches its floor has no more to give, so it doubles, and
 * that turn is not counted. */
static ps_status search(const ps_engine *engine, uint32_t *order, ps_time *makespan)
{
    const ps_shop *shop = engine->shop;
    const ps_schedule_options *options = engine->options;
    int64_t first = ps_min(JOBS_PER_CLASS * (int64_t)shop->stage_count, FIRST_STRETCH);
    int64_t stretches[2] = {first, first};
    for (int turn = 0, counted = 0;
         turn < 3 * TURNS && counted < TURNS && shop->lower_bound < *makespan; turn++) {
        int64_t *stretch = &stretches[turn % 2];
        if (shop->operations <= ps_min(2 * *stretch, LONGEST_STRETCH))
            *stretch = shop->operations;
        int64_t steps = options->steps > 0
                            ? options->steps
                            : ps_min(PS_REFINE_STEPS,
                                     ps_scale_effort(PS_REFINE_WORK, ps_effort(engine)) / *stretch);
        ps_warn_if_tabu_is_slow(*stretch, steps, engine->context);
        bool at_bound;
        PS_TRY(improve_stretch(engine, order, turn % 2 ? (size_t)(shop->operations - *stretch) : 0,
                               (size_t)*stretch, ps_divide_up(steps, TURNS),
                               ps_mix(options->seed) + (uint64_t)turn, makespan, &at_bound));
        counted += !at_bound;
        *stretch = at_bound ? ps_min(2 * *stretch, LONGEST_STRETCH) : *stretch;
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
    PS_TRY(search(engine, order, &paced.makespan));
    if (paced.makespan >= plain.makespan)
        return ps_run_fsa(engine);
    engine->outcome.guarantee = plain.guarantee;
    return ps_order_follow(engine, order, NULL);
}
