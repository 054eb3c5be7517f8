/* Our own. In the middle of a long schedule the fluid order already keeps the bottleneck busy; what
 * fsa loses, it loses at the start and the end. So this takes the order of a paced fsa, and
 * searches only a stretch at each end of it, against the exact times of the rest. The stretches do
 * not grow with the jobs, and so neither does the search.
 *
 * Where that ends later than plain fsa, it runs plain fsa, whose guarantee it therefore has. */
#include "base/random.h"
#include "schedule/algorithms.h"
#include "schedule/graph.h"
#include "schedule/order.h"

#include <stdlib.h>
static int64_t knob(const char *name, int64_t v)
{
    return getenv(name) ? atoll(getenv(name)) : v;
}

enum { MOST_OPERATIONS = 200000000 };

/* No order of the stretch ends sooner: a machine has all its work there to do. */
static ps_status find_floor(ps_graph *graph, const ps_engine *engine, ps_time *floor)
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
            const ps_operation *op = &graph->operations[number],
                               *other = &graph->operations[op->in_job[side]];
            alone[number] =
                ps_max(op->least[side], alone[op->in_job[side]] + other->service + op->gap[side]);
            loads[op->machine].margin[side] =
                ps_min(loads[op->machine].margin[side], alone[number]);
            loads[op->machine].work += side == PS_BEFORE ? op->service : 0;
        }
    }
    *floor = engine->shop->lower_bound;
    for (const load *l = loads; l < loads + engine->shop->machine_count; l++)
        if (l->work > 0)
            *floor = ps_max(*floor, l->margin[PS_BEFORE] + l->work + l->margin[PS_AFTER]);
    return PS_OK;
}

static ps_status improve(const ps_engine *engine, uint32_t *order, size_t first, size_t count,
                         int64_t steps, uint64_t seed, ps_time *makespan)
{
    ps_graph graph;
    ps_time floor;
    ps_status status = ps_graph_init(&graph, engine, order, first, first + count);
    if (status == PS_OK)
        status = find_floor(&graph, engine, &floor);
    if (status == PS_OK)
        status = ps_graph_search(&graph, steps, floor, seed, engine);
    if (status == PS_OK) {
        ps_graph_store(&graph, order + first);
        *makespan = ps_graph_makespan(&graph);
    }
    ps_arena_free(&graph.arena);
    return status;
}

ps_status ps_run_refine(ps_engine *engine)
{
    const ps_shop *shop = engine->shop;
    size_t operations = (size_t)shop->operations;
    uint32_t *order;
    ps_outcome plain, paced;
    if (operations > MOST_OPERATIONS)
        return ps_reject(engine->context, "refine has a limit of %d steps or hops; use fsa",
                         MOST_OPERATIONS);
    PS_TRY(ps_order_record(engine, ps_run_fsa, false, NULL, &plain));
    if (plain.makespan == shop->lower_bound)
        return ps_run_fsa(engine);
    if (!PS_NEW(&engine->arena, order, operations))
        return ps_out_of_memory(engine->context);
    PS_TRY(ps_order_record(engine, ps_run_fsa, knob("PACE", 1), order, &paced));

    int64_t stretch = ps_min(
        shop->operations, ps_min(knob("PER", 6) * (int64_t)shop->stage_count, knob("MOST", 4000)));
    int64_t turns = knob("TURNS", 6);
    if (shop->operations <= knob("WHOLE", 1) * stretch)
        stretch = shop->operations, turns = 1;
    int64_t steps = engine->options->steps > 0 ? engine->options->steps
                                               : ps_min(100000, knob("WORK", 200000000) / stretch);
    ps_time makespan = paced.makespan;
    for (int64_t turn = 0; turn < turns && makespan > shop->lower_bound; turn++)
        PS_TRY(improve(engine, order, turn % 2 ? operations - (size_t)stretch : 0, (size_t)stretch,
                       ps_divide_up(steps, turns), ps_mix(engine->options->seed) + (uint64_t)turn,
                       &makespan));
    if (makespan >= plain.makespan)
        return ps_run_fsa(engine);
    engine->outcome.guarantee = plain.guarantee;
    return ps_order_follow(engine, order, NULL);
}
