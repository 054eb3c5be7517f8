#include "schedule/disjunctive.h"

#include <string.h>

/* A walk along the order, from one end. */
typedef struct {
    const ps_engine *engine;
    int side;
    int64_t *seen;         /* by class */
    ps_time *job_distance; /* by job: the time from that end, through its last operation seen */
} scan;

typedef struct {
    int64_t job; /* numbered through */
    ps_timing timing;
    ps_time distance; /* by way of its job alone */
} step;

static step meet(scan *w, uint32_t c)
{
    const ps_class *class = &w->engine->classes[c];
    const ps_job_type *type = &w->engine->shop->types[class->type];
    int64_t job = w->side == PS_BEFORE ? w->seen[c]++ : type->jobs - ++w->seen[c];
    step s = {type->first_job + job, ps_job_timing(w->engine->shop, class->type, class->stage, job),
              0};
    s.distance = w->job_distance[s.job] + (w->side == PS_AFTER ? s.timing.delay : 0);
    if (w->side == PS_BEFORE && class->stage == 0)
        s.distance = ps_engine_release(w->engine, class->type, job);
    return s;
}

/* Times the `skipped` entries at one end of the order, and then passes that on to the stretch. */
static void enter(ps_disjunctive_graph *graph, scan *w, const uint32_t *order, size_t skipped,
                  uint32_t *latest)
{
    const ps_shop *shop = w->engine->shop;
    int side = w->side;
    memset(w->seen, 0, shop->stage_count * sizeof *w->seen);
    memset(w->job_distance, 0, (size_t)shop->jobs * sizeof *w->job_distance);
    for (size_t i = 0; i < skipped + graph->count; i++) {
        uint32_t c = order[side == PS_BEFORE ? i : (size_t)shop->operations - 1 - i];
        uint32_t machine = w->engine->classes[c].machine;
        step s = meet(w, c);
        ps_time *outside = &graph->outside[machine][side], distance = ps_max(s.distance, *outside);
        if (i < skipped) {
            *outside = distance + s.timing.service;
            w->job_distance[s.job] = *outside + (side == PS_BEFORE ? s.timing.delay : 0);
            continue;
        }
        uint32_t number = side == PS_BEFORE ? (uint32_t)(i - skipped) + 1
                                            : graph->count - (uint32_t)(i - skipped);
        ps_disjunctive_node *op = &graph->operations[number];
        op->min_distance[side] = distance;
        if (side == PS_AFTER)
            continue;
        *op = (ps_disjunctive_node){s.timing.service,
                                    .min_distance = {distance},
                                    .delay = {0, s.timing.delay},
                                    .class = c,
                                    machine,
                                    number - 1};
        uint32_t *of_job = &latest[shop->machine_count + s.job];
        op->job_neighbour[PS_BEFORE] = *of_job;
        op->machine_neighbour[PS_BEFORE] = latest[machine];
        op->delay[PS_BEFORE] = graph->operations[*of_job].delay[PS_AFTER];
        graph->operations[*of_job].job_neighbour[PS_AFTER] = *of_job ? number : 0;
        graph->operations[latest[machine]].machine_neighbour[PS_AFTER] =
            latest[machine] ? number : 0;
        graph->sorted[number - 1] = *of_job = latest[machine] = number;
    }
}

ps_status ps_disjunctive_init(ps_disjunctive_graph *graph, const ps_engine *engine,
                              const uint32_t *order, size_t first, size_t end)
{
    const ps_shop *shop = engine->shop;
    scan w = {.engine = engine};
    uint32_t *latest; /* operation: by machine, and then by job */
    *graph = (ps_disjunctive_graph){.count = (uint32_t)(end - first)};
    PS_NEW(&graph->arena, graph->operations, graph->count + 1);
    PS_NEW(&graph->arena, graph->sorted, graph->count);
    PS_NEW(&graph->arena, graph->outside, shop->machine_count);
    PS_NEW(&graph->arena, w.seen, shop->stage_count);
    PS_NEW(&graph->arena, w.job_distance, (size_t)shop->jobs);
    PS_NEW(&graph->arena, latest, shop->machine_count + (size_t)shop->jobs);
    PS_TRY(ps_arena_check(&graph->arena, engine->context));
    enter(graph, &w, order, first, latest);
    w.side = PS_AFTER;
    enter(graph, &w, order, (size_t)shop->operations - end, latest);
    ps_release(&graph->arena, w.job_distance);
    ps_release(&graph->arena, latest);
    ps_update_heads_and_tails(graph, 0, graph->count - 1);
    return PS_OK;
}

void ps_disjunctive_write_order(const ps_disjunctive_graph *graph, uint32_t *stretch)
{
    for (uint32_t i = 0; i < graph->count; i++)
        stretch[i] = graph->operations[graph->sorted[i]].class;
}

static inline void update(const ps_disjunctive_graph *graph, uint32_t position, int side)
{
    ps_disjunctive_node *op = &graph->operations[graph->sorted[position]];
    const ps_disjunctive_node *other = &graph->operations[op->machine_neighbour[side]];
    op->distance[side] =
        ps_max(ps_job_distance(graph, op, side), other->distance[side] + other->service);
}

void ps_update_heads_and_tails(ps_disjunctive_graph *graph, uint32_t first, uint32_t last)
{
    for (uint32_t position = first; position < graph->count; position++)
        update(graph, position, PS_BEFORE);
    for (uint32_t position = last + 1; position-- > 0;)
        update(graph, position, PS_AFTER);
}

ps_time ps_disjunctive_makespan(const ps_disjunctive_graph *graph)
{
    ps_time longest = 0;
    for (uint32_t i = 1; i <= graph->count; i++)
        longest = ps_max(longest, ps_path_through(&graph->operations[i]));
    return longest;
}

void ps_disjunctive_set_arcs(ps_disjunctive_graph *graph, const uint32_t *sequence, size_t count,
                             bool linked)
{
    for (size_t i = 0; i < count; i++) {
        ps_disjunctive_node *op = &graph->operations[sequence[i]];
        op->machine_neighbour[PS_BEFORE] = linked && i > 0 ? sequence[i - 1] : 0;
        op->machine_neighbour[PS_AFTER] = linked && i + 1 < count ? sequence[i + 1] : 0;
    }
}

/* Kahn's method. Until an operation is sorted, its `place` counts the arcs that it waits for. */
bool ps_disjunctive_sort(ps_disjunctive_graph *graph)
{
    ps_disjunctive_node *ops = graph->operations;
    uint32_t known = 0, done = 0;
    for (uint32_t i = 1; i <= graph->count; i++) {
        ops[i].position = (uint32_t)(ops[i].job_neighbour[PS_BEFORE] != 0) +
                          (ops[i].machine_neighbour[PS_BEFORE] != 0);
        if (ops[i].position == 0)
            graph->sorted[known++] = i;
    }
    for (; done < known; done++) {
        ps_disjunctive_node *op = &ops[graph->sorted[done]];
        const uint32_t followers[] = {op->job_neighbour[PS_AFTER], op->machine_neighbour[PS_AFTER]};
        op->position = done;
        for (size_t i = 0; i < PS_COUNT_OF(followers); i++)
            if (followers[i] && --ops[followers[i]].position == 0)
                graph->sorted[known++] = followers[i];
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
