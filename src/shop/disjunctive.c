/* Building a disjunctive graph from an order, and its longest paths. */
#include "shop/disjunctive.h"

#include <string.h>

/* A pass over the order: from its start if `side` is PS_BEFORE, and from its end if PS_AFTER. */
typedef struct {
    const ps_engine *engine;
    int side;
    int64_t *seen;         /* by class: its operations met so far */
    ps_time *job_distance; /* by job: the longest path through its operations outside the stretch */
} scan;

typedef struct {
    int64_t job; /* its number in the whole shop */
    ps_timing timing;
    ps_time distance; /* the bound on its head or tail that its job gives */
} scanned_operation;

/* Identifies the operation that the scan's next occurrence of class `c` stands for. */
static scanned_operation scan_next(scan *s, uint32_t c)
{
    const ps_class *class = &s->engine->classes[c];
    const ps_job_type *type = &s->engine->shop->types[class->type];
    int64_t seen = s->seen[c]++;
    int64_t job = s->side == PS_BEFORE ? seen : type->jobs - 1 - seen;
    scanned_operation op = {.job = type->first_job + job,
                            .timing =
                                ps_job_timing(s->engine->shop, class->type, class->stage, job)};
    op.distance = s->job_distance[op.job] + (s->side == PS_AFTER ? op.timing.delay : 0);
    if (s->side == PS_BEFORE && class->stage == 0)
        op.distance = ps_engine_release(s->engine, class->type, job);
    return op;
}

/* Adds the arcs into a new node from the last nodes so far of its job and its machine, each 0 if
 * there is none, and makes the new node the last of both. */
static void link_node(ps_disjunctive_graph *graph, uint32_t number, uint32_t *last_of_job,
                      uint32_t *last_on_machine)
{
    ps_disjunctive_node *ops = graph->operations;
    ops[number].job_neighbour[PS_BEFORE] = *last_of_job;
    ops[number].machine_neighbour[PS_BEFORE] = *last_on_machine;
    ops[number].delay[PS_BEFORE] = ops[*last_of_job].delay[PS_AFTER];
    if (*last_of_job)
        ops[*last_of_job].job_neighbour[PS_AFTER] = number;
    if (*last_on_machine)
        ops[*last_on_machine].machine_neighbour[PS_AFTER] = number;
    *last_of_job = number;
    *last_on_machine = number;
}

/* Finds the longest paths through the `skipped` operations between one end of the order and the
 * stretch, and from them each node's `min_distance` on that side. The forward scan also creates the
 * nodes, so it must come first. `latest` is zeroed room for a node by machine, and then one by
 * job. */
static void scan_order(ps_disjunctive_graph *graph, scan *s, const uint32_t *order, size_t skipped,
                       uint32_t *latest)
{
    const ps_shop *shop = s->engine->shop;
    int side = s->side;
    memset(s->seen, 0, shop->stage_count * sizeof *s->seen);
    memset(s->job_distance, 0, (size_t)shop->jobs * sizeof *s->job_distance);
    for (size_t i = 0; i < skipped + graph->count; i++) {
        uint32_t c = order[side == PS_BEFORE ? i : (size_t)shop->operations - 1 - i];
        uint32_t machine = s->engine->classes[c].machine;
        scanned_operation op = scan_next(s, c);
        ps_time *outside = &graph->outside[machine][side];
        ps_time distance = ps_max(op.distance, *outside);
        if (i < skipped) {
            *outside = distance + op.timing.service;
            s->job_distance[op.job] = *outside + (side == PS_BEFORE ? op.timing.delay : 0);
        } else if (side == PS_AFTER) {
            uint32_t number = graph->count - (uint32_t)(i - skipped);
            graph->operations[number].min_distance[PS_AFTER] = distance;
        } else {
            uint32_t position = (uint32_t)(i - skipped), number = position + 1;
            graph->operations[number] = (ps_disjunctive_node){.service = op.timing.service,
                                                              .min_distance[PS_BEFORE] = distance,
                                                              .delay[PS_AFTER] = op.timing.delay,
                                                              .class = c,
                                                              .machine = machine,
                                                              .position = position};
            graph->sorted[position] = number;
            link_node(graph, number, &latest[shop->machine_count + op.job], &latest[machine]);
        }
    }
}

ps_status ps_disjunctive_init(ps_disjunctive_graph *graph, const ps_engine *engine,
                              const uint32_t *order, size_t first, size_t end)
{
    const ps_shop *shop = engine->shop;
    scan s = {.engine = engine, .side = PS_BEFORE};
    uint32_t *latest;
    *graph = (ps_disjunctive_graph){.count = (uint32_t)(end - first)};
    PS_NEW(&graph->arena, graph->operations, graph->count + 1);
    PS_NEW(&graph->arena, graph->sorted, graph->count);
    PS_NEW(&graph->arena, graph->outside, shop->machine_count);
    PS_NEW(&graph->arena, s.seen, shop->stage_count);
    PS_NEW(&graph->arena, s.job_distance, (size_t)shop->jobs);
    PS_NEW(&graph->arena, latest, shop->machine_count + (size_t)shop->jobs);
    PS_TRY(ps_arena_check(&graph->arena, engine->context));
    scan_order(graph, &s, order, first, latest);
    s.side = PS_AFTER;
    scan_order(graph, &s, order, (size_t)shop->operations - end, latest);
    ps_release(&graph->arena, s.job_distance);
    ps_release(&graph->arena, latest);
    ps_update_heads_and_tails(graph, 0, graph->count - 1);
    return PS_OK;
}

void ps_disjunctive_write_order(const ps_disjunctive_graph *graph, uint32_t *stretch)
{
    for (uint32_t i = 0; i < graph->count; i++)
        stretch[i] = graph->operations[graph->sorted[i]].class;
}

static inline void update_distance(const ps_disjunctive_graph *graph, uint32_t position, int side)
{
    ps_disjunctive_node *op = &graph->operations[graph->sorted[position]];
    const ps_disjunctive_node *other = &graph->operations[op->machine_neighbour[side]];
    op->distance[side] =
        ps_max(ps_job_distance(graph, op, side), other->distance[side] + other->service);
}

void ps_update_heads_and_tails(ps_disjunctive_graph *graph, uint32_t first, uint32_t last)
{
    for (uint32_t position = first; position < graph->count; position++)
        update_distance(graph, position, PS_BEFORE);
    for (uint32_t position = last + 1; position-- > 0;)
        update_distance(graph, position, PS_AFTER);
}

ps_time ps_disjunctive_makespan(const ps_disjunctive_graph *graph)
{
    ps_time longest = 0;
    for (uint32_t i = 1; i <= graph->count; i++)
        longest = ps_max(longest, ps_path_through(&graph->operations[i]));
    return longest;
}

void ps_add_machine_arcs(ps_disjunctive_graph *graph, const uint32_t *sequence, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        ps_disjunctive_node *op = &graph->operations[sequence[i]];
        op->machine_neighbour[PS_BEFORE] = i > 0 ? sequence[i - 1] : 0;
        op->machine_neighbour[PS_AFTER] = i + 1 < count ? sequence[i + 1] : 0;
    }
}

void ps_remove_machine_arcs(ps_disjunctive_graph *graph, const uint32_t *operations, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        ps_disjunctive_node *op = &graph->operations[operations[i]];
        op->machine_neighbour[PS_BEFORE] = 0;
        op->machine_neighbour[PS_AFTER] = 0;
    }
}

/* Kahn's algorithm, with `sorted` as its queue. Until an operation leaves the queue, its `position`
 * counts its predecessors that have not left it. */
bool ps_disjunctive_sort(ps_disjunctive_graph *graph)
{
    ps_disjunctive_node *ops = graph->operations;
    uint32_t queued = 0, done = 0;
    for (uint32_t i = 1; i <= graph->count; i++) {
        ops[i].position = (uint32_t)(ops[i].job_neighbour[PS_BEFORE] != 0) +
                          (ops[i].machine_neighbour[PS_BEFORE] != 0);
        if (ops[i].position == 0)
            graph->sorted[queued++] = i;
    }
    for (; done < queued; done++) {
        ps_disjunctive_node *op = &ops[graph->sorted[done]];
        const uint32_t successors[] = {op->job_neighbour[PS_AFTER],
                                       op->machine_neighbour[PS_AFTER]};
        op->position = done;
        for (size_t i = 0; i < PS_COUNT_OF(successors); i++)
            if (successors[i] && --ops[successors[i]].position == 0)
                graph->sorted[queued++] = successors[i];
    }
    if (done == graph->count)
        ps_update_heads_and_tails(graph, 0, graph->count - 1);
    return done == graph->count;
}

uint32_t ps_disjunctive_list_machine(const ps_disjunctive_graph *graph, uint32_t machine,
                                     uint32_t *sequence)
{
    uint32_t count = 0;
    for (uint32_t position = 0; position < graph->count; position++)
        if (graph->operations[graph->sorted[position]].machine == machine)
            sequence[count++] = graph->sorted[position];
    return count;
}
