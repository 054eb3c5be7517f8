/* Tabu search on a disjunctive graph. A critical path falls into blocks on one machine each, and
 * only a change at a block's ends can shorten it. So a step moves an operation to an end of its
 * block, or an end into it. Moves are ranked by Balas and Vazacopoulos's estimate (1998), and for
 * some steps no move may put back in order two operations that an earlier one exchanged. */
#include "schedule/disjunctive.h"

#include "base/clock.h"
#include "base/random.h"

#include <string.h>

enum { MAX_JUMP = 32, TABU_SLOTS = 1 << 16, MIN_TENURE = 6, MAX_STALLED_STEPS = 4000 };

/* `op` jumps over its neighbours on one side, as far as `over`. */
typedef struct {
    uint32_t op, target;
    int side;
    ps_time estimate;
} move;

typedef struct {
    ps_disjunctive_graph *graph;
    ps_disjunctive_node *ops;
    ps_random random;
    int64_t step;
    ps_time makespan, best_makespan;
    int64_t
        *tabu_until; /* by a hash of two operations: until when they must not be in that order */
    uint32_t *carried_list; /* room for a list of operations */
    bool *is_carried;       /* by operation, within a move */
    uint32_t *best_sorted, *last_on_machine;
    move best_move, random_move; /* the best that is allowed, and one at random */
    uint32_t ties, moves;
} search;

static int64_t *tabu_slot(const search *s, uint32_t op, uint32_t other, int side)
{
    uint32_t first = side == PS_AFTER ? other : op, second = side == PS_AFTER ? op : other;
    return &s->tabu_until[(first * 40503U + second * 2654435761U) >> 16 & (TABU_SLOTS - 1)];
}

/* A cycle needs a path from the job's next operation to `over`, which would show in both
 * reaches. */
static bool stays_acyclic(const search *s, move m)
{
    uint32_t next = s->ops[m.op].job_neighbour[m.side];
    const ps_disjunctive_node *a = &s->ops[next], *b = &s->ops[m.target];
    return next == 0 ||
           (next != m.target && (a->distance[m.side] < b->distance[m.side] + b->service ||
                                 a->distance[!m.side] + a->service > b->distance[!m.side]));
}

/* The longest path through the operations that change places, if the others' reaches stay. */
static ps_time estimate(const search *s, move m, const uint32_t *jumped, int count)
{
    const ps_disjunctive_node *ops = s->ops, *edge = &ops[ops[m.op].machine_neighbour[!m.side]];
    ps_time near[MAX_JUMP + 1], distance = edge->distance[!m.side] + edge->service, longest = 0;
    for (int i = 0; i <= count; i++) {
        const ps_disjunctive_node *op = &ops[i < count ? jumped[i] : m.op];
        near[i] = ps_max(distance, ps_job_distance(s->graph, op, !m.side));
        distance = ps_add(near[i], op->service);
    }
    edge = &ops[ops[m.target].machine_neighbour[m.side]];
    distance = edge->distance[m.side] + edge->service;
    for (int i = count; i >= 0; i--) {
        const ps_disjunctive_node *op = &ops[i < count ? jumped[i] : m.op];
        distance = ps_add(ps_max(distance, ps_job_distance(s->graph, op, m.side)), op->service);
        longest = ps_max(longest, ps_add(near[i], distance));
    }
    return longest;
}

static void consider_move(search *s, move m)
{
    uint32_t jumped[MAX_JUMP];
    int count = 0;
    bool tabu = false;
    if (!stays_acyclic(s, m))
        return;
    for (uint32_t op = m.op; op != m.target;) {
        jumped[count++] = op = s->ops[op].machine_neighbour[m.side];
        if (s->ops[op].class == s->ops[m.op].class)
            return;
        tabu |= *tabu_slot(s, m.op, op, m.side) > s->step;
    }
    if (ps_random_below(&s->random, ++s->moves) == 0)
        s->random_move = m;
    m.estimate = estimate(s, m, jumped, count);
    if ((tabu && m.estimate >= s->best_makespan) || m.estimate > s->best_move.estimate)
        return;
    s->ties = m.estimate < s->best_move.estimate ? 1 : s->ties + 1;
    if (ps_random_below(&s->random, s->ties) == 0)
        s->best_move = m;
}

/* The moves at one end of a block. They are of no use if the machine could not be at work
 * sooner. */
static void consider_block_end(search *s, uint32_t end, uint32_t other_end, int side)
{
    const ps_disjunctive_node *op = &s->ops[end];
    if (op->distance[side] == s->graph->outside[op->machine][side])
        return;
    uint32_t inner = end;
    for (int distance = 1; distance <= MAX_JUMP && inner != other_end; distance++) {
        inner = s->ops[inner].machine_neighbour[!side];
        consider_move(s, (move){inner, end, side, 0});
        if (distance > 1)
            consider_move(s, (move){end, inner, !side, 0});
    }
}

/* Sets the makespan, and returns the start of a critical path. */
static uint32_t find_critical_start(search *s)
{
    uint32_t start = 0, ties = 0;
    s->makespan = -1;
    for (uint32_t i = 1; i <= s->graph->count; i++) {
        const ps_disjunctive_node *op = &s->ops[i];
        if (op->distance[PS_BEFORE] != op->min_distance[PS_BEFORE] ||
            ps_path_through(op) < s->makespan)
            continue;
        ties = ps_path_through(op) > s->makespan ? 1 : ties + 1;
        s->makespan = ps_path_through(op);
        start = ps_random_below(&s->random, ties) == 0 ? i : start;
    }
    return start;
}

static void consider_critical_path(search *s, uint32_t start)
{
    s->best_move = (move){.estimate = PS_OVERFLOW};
    s->ties = s->moves = 0;
    for (uint32_t at = start, first = start; at != 0;) {
        const ps_disjunctive_node *op = &s->ops[at],
                                  *line = &s->ops[op->machine_neighbour[PS_AFTER]],
                                  *job = &s->ops[op->job_neighbour[PS_AFTER]];
        bool stays =
            line != s->ops && op->distance[PS_AFTER] == line->distance[PS_AFTER] + line->service;
        bool leaves =
            job != s->ops &&
            op->distance[PS_AFTER] == job->distance[PS_AFTER] + job->service + op->delay[PS_AFTER];
        if (stays && (!leaves || ps_random_below(&s->random, 2) == 0)) {
            at = op->machine_neighbour[PS_AFTER];
            continue;
        }
        consider_block_end(s, first, at, PS_BEFORE);
        consider_block_end(s, at, first, PS_AFTER);
        first = at = leaves ? op->job_neighbour[PS_AFTER] : 0;
    }
}

static void link_on_machine(ps_disjunctive_node *ops, uint32_t a, uint32_t b, int side)
{
    ops[a].machine_neighbour[side] = a ? b : 0;
    ops[b].machine_neighbour[!side] = b ? a : 0;
}

/* In `sorted`, whatever depends on the operation is carried along past `over`. */
static void restore_topological_order(search *s, move m)
{
    ps_disjunctive_node *ops = s->ops;
    uint32_t *sorted = s->graph->sorted, from = ops[m.op].position, to = ops[m.target].position;
    uint32_t forward = m.side == PS_AFTER ? 1 : UINT32_MAX, free_place = from, count = 0;
    for (uint32_t position = from; position != to + forward; position += forward) {
        uint32_t op = sorted[position];
        s->is_carried[op] = op == m.op || s->is_carried[ops[op].job_neighbour[!m.side]] ||
                            s->is_carried[ops[op].machine_neighbour[!m.side]];
        if (s->is_carried[op]) {
            s->carried_list[count++] = op;
        } else {
            sorted[ops[op].position = free_place] = op;
            free_place += forward;
        }
    }
    for (uint32_t i = 0; i < count; i++, free_place += forward) {
        s->is_carried[s->carried_list[i]] = false;
        sorted[ops[s->carried_list[i]].position = free_place] = s->carried_list[i];
    }
    ps_update_heads_and_tails(s->graph, from < to ? from : to, from < to ? to : from);
}

static void apply_move(search *s, move m)
{
    ps_disjunctive_node *ops = s->ops;
    int64_t until = s->step + MIN_TENURE + ps_random_below(&s->random, MIN_TENURE);
    for (uint32_t op = m.op; op != m.target;) {
        op = ops[op].machine_neighbour[m.side];
        *tabu_slot(s, m.op, op, !m.side) = until;
    }
    link_on_machine(ops, ops[m.op].machine_neighbour[!m.side], ops[m.op].machine_neighbour[m.side],
                    m.side);
    link_on_machine(ops, m.op, ops[m.target].machine_neighbour[m.side], m.side);
    link_on_machine(ops, m.target, m.op, m.side);
    restore_topological_order(s, m);
}

static void return_to_best(search *s)
{
    ps_disjunctive_graph *graph = s->graph;
    for (uint32_t i = 1; i <= graph->count; i++)
        s->last_on_machine[s->ops[i].machine] = 0;
    for (uint32_t position = 0; position < graph->count; position++) {
        uint32_t op = graph->sorted[position] = s->best_sorted[position];
        s->ops[op].position = position;
        s->ops[op].machine_neighbour[PS_AFTER] = 0;
        link_on_machine(s->ops, s->last_on_machine[s->ops[op].machine], op, PS_AFTER);
        s->last_on_machine[s->ops[op].machine] = op;
    }
    ps_update_heads_and_tails(graph, 0, graph->count - 1);
}

ps_status ps_tabu_search(ps_disjunctive_graph *graph, int64_t steps, ps_time lower_bound,
                         double deadline, uint64_t seed, const ps_engine *engine)
{
    search s = {graph, graph->operations, {seed}, .best_makespan = PS_OVERFLOW};
    PS_NEW(&graph->arena, s.tabu_until, TABU_SLOTS);
    PS_NEW(&graph->arena, s.carried_list, graph->count);
    PS_NEW(&graph->arena, s.is_carried, graph->count + 1);
    PS_NEW(&graph->arena, s.best_sorted, graph->count);
    PS_NEW(&graph->arena, s.last_on_machine, engine->shop->machine_count);
    PS_TRY(ps_arena_check(&graph->arena, engine->context));
    for (int64_t last_improvement = 0;; s.step++) {
        uint32_t start = find_critical_start(&s);
        if (s.makespan < s.best_makespan)
            last_improvement = s.step;
        if (s.makespan <= s.best_makespan) {
            s.best_makespan = s.makespan;
            memcpy(s.best_sorted, graph->sorted, graph->count * sizeof *graph->sorted);
        }
        if (s.step >= steps || s.best_makespan <= lower_bound ||
            (s.step % 256 == 255 && ps_seconds() > deadline))
            break;
        if (s.step % 1024 == 0)
            PS_TRY(ps_progress(engine->context, "searching", (double)s.step / (double)steps));
        consider_critical_path(&s, start);
        if (s.moves == 0 && s.makespan == s.best_makespan)
            break;
        if (s.moves == 0 || s.step - last_improvement > MAX_STALLED_STEPS) {
            return_to_best(&s);
            last_improvement = s.step;
        } else {
            apply_move(&s, s.best_move.op ? s.best_move : s.random_move);
        }
    }
    return_to_best(&s);
    return PS_OK;
}
