/* The shifting bottleneck procedure (Adams, Balas and Zawack 1988). Each machine that is not yet
 * sequenced is solved as a one-machine problem, with the heads and tails of the disjunctive graph.
 * The machine with the largest makespan is the bottleneck, and gets the sequence that was found for
 * it. Then each sequenced machine is reoptimized, with the others' sequences fixed. There is no
 * guarantee. */
#include "shop/algorithms.h"

#include "base/effort.h"
#include "model/one_machine.h"
#include "schedule/algorithms.h"
#include "schedule/order.h"
#include "shop/disjunctive.h"

enum {
    MOST_WORK = 50000000,      /* operations times the square of the machines that have work */
    REOPTIMIZATION_PASSES = 3, /* at most, after each new bottleneck */
    FINAL_REOPTIMIZATION_PASSES = 20, /* at most, once every machine is sequenced */
};

typedef struct {
    ps_engine *engine;
    ps_disjunctive_graph graph;
    uint32_t *machines; /* the `used` machines that have work, the `sequenced` ones first */
    uint32_t used, sequenced;
    uint32_t *sequence;       /* the solution of the latest one-machine problem */
    uint32_t *old_sequence;   /* of the machine that is being reoptimized */
    ps_operation *operations; /* room for a one-machine problem */
} procedure;

/* Solves the one-machine problem of a machine that has no arcs, into `sequence`. An operation's id
 * is its topological position, so that Schrage's rule keeps operations of length 0 in the graph's
 * order. */
static ps_status solve_one_machine(procedure *s, uint32_t machine, int64_t nodes, uint32_t *count,
                                   ps_time *makespan)
{
    const ps_disjunctive_graph *graph = &s->graph;
    *count = ps_disjunctive_list_machine(graph, machine, s->sequence);
    for (uint32_t i = 0; i < *count; i++) {
        const ps_disjunctive_node *op = &graph->operations[s->sequence[i]];
        s->operations[i] = (ps_operation){ps_head(op), op->service, ps_tail(op), op->position};
    }
    PS_TRY(ps_one_machine_solve(s->operations, *count, nodes, makespan, s->engine->context));
    for (uint32_t i = 0; i < *count; i++)
        s->sequence[i] = graph->sorted[s->operations[i].id];
    return PS_OK;
}

/* Gives a machine that has no arcs the sequence from Carlier's algorithm. That sequence may
 * contradict a path through other machines, and so make a cycle. Schrage's sequence, which is
 * Carlier's first node, never does, and is the fallback. */
static ps_status sequence_machine(procedure *s, uint32_t machine)
{
    for (int64_t nodes = PS_ONE_MACHINE_NODES;; nodes = 1) {
        uint32_t count;
        ps_time makespan;
        PS_TRY(solve_one_machine(s, machine, nodes, &count, &makespan));
        ps_add_machine_arcs(&s->graph, s->sequence, count);
        if (ps_disjunctive_sort(&s->graph))
            return PS_OK;
        if (nodes == 1)
            return ps_fail(s->engine->context,
                           "a machine's order has a cycle; this is a fault in pktsync");
        ps_remove_machine_arcs(&s->graph, s->sequence, count);
        ps_disjunctive_sort(&s->graph);
    }
}

/* Sequences the machine anew, and restores its old sequence if the makespan grows. */
static ps_status reoptimize_machine(procedure *s, uint32_t machine)
{
    ps_time before = ps_disjunctive_makespan(&s->graph);
    uint32_t count = ps_disjunctive_list_machine(&s->graph, machine, s->old_sequence);
    ps_remove_machine_arcs(&s->graph, s->old_sequence, count);
    ps_disjunctive_sort(&s->graph);
    PS_TRY(sequence_machine(s, machine));
    if (ps_disjunctive_makespan(&s->graph) > before) {
        ps_add_machine_arcs(&s->graph, s->old_sequence, count);
        ps_disjunctive_sort(&s->graph);
    }
    return PS_OK;
}

static ps_status add_bottleneck(procedure *s)
{
    uint32_t bottleneck = s->sequenced;
    ps_time largest = -1;
    for (uint32_t i = s->sequenced; i < s->used; i++) {
        uint32_t count;
        ps_time makespan;
        PS_TRY(solve_one_machine(s, s->machines[i], PS_ONE_MACHINE_NODES, &count, &makespan));
        bottleneck = makespan > largest ? i : bottleneck;
        largest = ps_max(largest, makespan);
    }
    uint32_t machine = s->machines[bottleneck];
    s->machines[bottleneck] = s->machines[s->sequenced];
    s->machines[s->sequenced++] = machine;
    PS_TRY(sequence_machine(s, machine));

    ps_time before = PS_NEVER;
    int passes = s->sequenced < s->used ? REOPTIMIZATION_PASSES : FINAL_REOPTIMIZATION_PASSES;
    for (int pass = 0; pass < passes && ps_disjunctive_makespan(&s->graph) < before; pass++) {
        before = ps_disjunctive_makespan(&s->graph);
        for (uint32_t i = 0; i < s->sequenced; i++)
            PS_TRY(reoptimize_machine(s, s->machines[i]));
    }
    return PS_OK;
}

static ps_status plan(procedure *s, uint32_t *order)
{
    ps_engine *engine = s->engine;
    /* Any valid order serves to build the graph, since its machine arcs are removed at once. */
    ps_outcome unused;
    PS_TRY(ps_order_record(engine, ps_run_fifo, false, order, &unused));
    PS_TRY(ps_disjunctive_init(&s->graph, engine, order, 0, engine->shop->stage_count));
    ps_remove_machine_arcs(&s->graph, s->graph.sorted, s->graph.count);
    ps_disjunctive_sort(&s->graph);
    while (s->sequenced < s->used) {
        PS_TRY(ps_progress(engine->context, "ordering machines", (double)s->sequenced / s->used));
        PS_TRY(add_bottleneck(s));
    }
    ps_disjunctive_write_order(&s->graph, order);
    return PS_OK;
}

ps_status ps_run_shifting_bottleneck(ps_engine *engine)
{
    const ps_shop *shop = engine->shop;
    procedure s = {.engine = engine};
    uint32_t *order;
    PS_NEW(&engine->arena, s.machines, shop->machine_count);
    PS_NEW(&engine->arena, s.sequence, shop->stage_count);
    PS_NEW(&engine->arena, s.old_sequence, shop->stage_count);
    PS_NEW(&engine->arena, s.operations, shop->stage_count);
    PS_NEW(&engine->arena, order, shop->stage_count);
    PS_TRY(ps_arena_check(&engine->arena, engine->context));
    for (uint32_t m = 0; m < shop->machine_count; m++)
        if (engine->machines[m].first < engine->machines[m].end)
            s.machines[s.used++] = m;
    if ((int64_t)s.used * s.used * shop->operations > MOST_WORK)
        return ps_reject(engine->context,
                         "shifting-bottleneck has a limit of %d for the steps times the square of "
                         "the machines; use refine",
                         MOST_WORK);
    ps_status status = plan(&s, order);
    ps_arena_free(&s.graph.arena);
    return status == PS_OK ? ps_order_follow(engine, order, NULL) : status;
}
