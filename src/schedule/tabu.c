/* Tabu search on a disjunctive graph. A critical path falls into blocks on one machine each, and
 * only a change at a block's ends can shorten it. So a step moves an operation to an end of its
 * block, or an end into it. Moves are ranked by Balas and Vazacopoulos's estimate (1998), and for
 * some steps no move may put back in order two operations that an earlier one exchanged. */
#include "schedule/disjunctive.h"

#include "base/clock.h"
#include "base/random.h"

#include <string.h>

enum { FARTHEST = 32, TABU_SLOTS = 1 << 16, TENURE = 6, PATIENCE = 4000 };

/* `op` jumps over its neighbours on one side, as far as `over`. */
typedef struct {
    uint32_t op, over;
    int side;
    ps_time estimate;
} move;

typedef struct {
    ps_disjunctive_graph *graph;
    ps_graph_operation *ops;
    ps_random random;
    int64_t step;
    ps_time makespan, best;
    int64_t
        *tabu_until; /* by a hash of two operations: until when they must not be in that order */
    uint32_t *spare; /* room for a list of operations */
    bool *carried;   /* by operation, within a move */
    uint32_t *best_sorted, *latest;
    move chosen, any; /* the best that is allowed, and one at random */
    uint32_t ties, moves;
} search;

static int64_t *tabu_slot(const search *s, uint32_t op, uint32_t other, int side)
{
    uint32_t first = side == PS_AFTER ? other : op, second = side == PS_AFTER ? op : other;
    return &s->tabu_until[(first * 40503U + second * 2654435761U) >> 16 & (TABU_SLOTS - 1)];
}

/* A cycle needs a path from the job's next operation to `over`, which would show in both
 * reaches. */
static bool is_safe(const search *s, move m)
{
    uint32_t next = s->ops[m.op].in_job[m.side];
    const ps_graph_operation *a = &s->ops[next], *b = &s->ops[m.over];
    return next == 0 || (next != m.over && (a->reach[m.side] < b->reach[m.side] + b->service ||
                                            a->reach[!m.side] + a->service > b->reach[!m.side]));
}

/* The longest path through the operations that change places, if the others' reaches stay. */
static ps_time estimate(const search *s, move m, const uint32_t *jumped, int count)
{
    const ps_graph_operation *ops = s->ops, *edge = &ops[ops[m.op].on_machine[!m.side]];
    ps_time near[FARTHEST + 1], reach = edge->reach[!m.side] + edge->service, longest = 0;
    for (int i = 0; i <= count; i++) {
        const ps_graph_operation *op = &ops[i < count ? jumped[i] : m.op];
        near[i] = ps_max(reach, ps_job_reach(s->graph, op, !m.side));
        reach = ps_add(near[i], op->service);
    }
    edge = &ops[ops[m.over].on_machine[m.side]];
    reach = edge->reach[m.side] + edge->service;
    for (int i = count; i >= 0; i--) {
        const ps_graph_operation *op = &ops[i < count ? jumped[i] : m.op];
        reach = ps_add(ps_max(reach, ps_job_reach(s->graph, op, m.side)), op->service);
        longest = ps_max(longest, ps_add(near[i], reach));
    }
    return longest;
}

static void consider(search *s, move m)
{
    uint32_t jumped[FARTHEST];
    int count = 0;
    bool tabu = false;
    if (!is_safe(s, m))
        return;
    for (uint32_t op = m.op; op != m.over;) {
        jumped[count++] = op = s->ops[op].on_machine[m.side];
        if (s->ops[op].class == s->ops[m.op].class)
            return;
        tabu |= *tabu_slot(s, m.op, op, m.side) > s->step;
    }
    if (ps_random_below(&s->random, ++s->moves) == 0)
        s->any = m;
    m.estimate = estimate(s, m, jumped, count);
    if ((tabu && m.estimate >= s->best) || m.estimate > s->chosen.estimate)
        return;
    s->ties = m.estimate < s->chosen.estimate ? 1 : s->ties + 1;
    if (ps_random_below(&s->random, s->ties) == 0)
        s->chosen = m;
}

/* The moves at one end of a block. They are of no use if the machine could not be at work
 * sooner. */
static void consider_end(search *s, uint32_t end, uint32_t other_end, int side)
{
    const ps_graph_operation *op = &s->ops[end];
    if (op->reach[side] == s->graph->outside[op->machine][side])
        return;
    uint32_t inner = end;
    for (int distance = 1; distance <= FARTHEST && inner != other_end; distance++) {
        inner = s->ops[inner].on_machine[!side];
        consider(s, (move){inner, end, side, 0});
        if (distance > 1)
            consider(s, (move){end, inner, !side, 0});
    }
}

/* Sets the makespan, and returns the start of a critical path. */
static uint32_t find_start(search *s)
{
    uint32_t start = 0, ties = 0;
    s->makespan = -1;
    for (uint32_t i = 1; i <= s->graph->count; i++) {
        const ps_graph_operation *op = &s->ops[i];
        if (op->reach[PS_BEFORE] != op->least[PS_BEFORE] || ps_path_through(op) < s->makespan)
            continue;
        ties = ps_path_through(op) > s->makespan ? 1 : ties + 1;
        s->makespan = ps_path_through(op);
        start = ps_random_below(&s->random, ties) == 0 ? i : start;
    }
    return start;
}

static void consider_path(search *s, uint32_t start)
{
    s->chosen = (move){.estimate = PS_OVERFLOW};
    s->ties = s->moves = 0;
    for (uint32_t at = start, first = start; at != 0;) {
        const ps_graph_operation *op = &s->ops[at], *line = &s->ops[op->on_machine[PS_AFTER]],
                                 *job = &s->ops[op->in_job[PS_AFTER]];
        bool stays = line != s->ops && op->reach[PS_AFTER] == line->reach[PS_AFTER] + line->service;
        bool leaves = job != s->ops && op->reach[PS_AFTER] ==
                                           job->reach[PS_AFTER] + job->service + op->gap[PS_AFTER];
        if (stays && (!leaves || ps_random_below(&s->random, 2) == 0)) {
            at = op->on_machine[PS_AFTER];
            continue;
        }
        consider_end(s, first, at, PS_BEFORE);
        consider_end(s, at, first, PS_AFTER);
        first = at = leaves ? op->in_job[PS_AFTER] : 0;
    }
}

static void join(ps_graph_operation *ops, uint32_t a, uint32_t b, int side)
{
    ops[a].on_machine[side] = a ? b : 0;
    ops[b].on_machine[!side] = b ? a : 0;
}

/* In `sorted`, whatever depends on the operation is carried along past `over`. */
static void sort_again(search *s, move m)
{
    ps_graph_operation *ops = s->ops;
    uint32_t *sorted = s->graph->sorted, from = ops[m.op].place, to = ops[m.over].place;
    uint32_t forward = m.side == PS_AFTER ? 1 : UINT32_MAX, free_place = from, count = 0;
    for (uint32_t place = from; place != to + forward; place += forward) {
        uint32_t op = sorted[place];
        s->carried[op] = op == m.op || s->carried[ops[op].in_job[!m.side]] ||
                         s->carried[ops[op].on_machine[!m.side]];
        if (s->carried[op]) {
            s->spare[count++] = op;
        } else {
            sorted[ops[op].place = free_place] = op;
            free_place += forward;
        }
    }
    for (uint32_t i = 0; i < count; i++, free_place += forward) {
        s->carried[s->spare[i]] = false;
        sorted[ops[s->spare[i]].place = free_place] = s->spare[i];
    }
    ps_graph_time(s->graph, from < to ? from : to, from < to ? to : from);
}

static void make(search *s, move m)
{
    ps_graph_operation *ops = s->ops;
    int64_t until = s->step + TENURE + ps_random_below(&s->random, TENURE);
    for (uint32_t op = m.op; op != m.over;) {
        op = ops[op].on_machine[m.side];
        *tabu_slot(s, m.op, op, !m.side) = until;
    }
    join(ops, ops[m.op].on_machine[!m.side], ops[m.op].on_machine[m.side], m.side);
    join(ops, m.op, ops[m.over].on_machine[m.side], m.side);
    join(ops, m.over, m.op, m.side);
    sort_again(s, m);
}

static void return_to_best(search *s)
{
    ps_disjunctive_graph *graph = s->graph;
    for (uint32_t i = 1; i <= graph->count; i++)
        s->latest[s->ops[i].machine] = 0;
    for (uint32_t place = 0; place < graph->count; place++) {
        uint32_t op = graph->sorted[place] = s->best_sorted[place];
        s->ops[op].place = place;
        s->ops[op].on_machine[PS_AFTER] = 0;
        join(s->ops, s->latest[s->ops[op].machine], op, PS_AFTER);
        s->latest[s->ops[op].machine] = op;
    }
    ps_graph_time(graph, 0, graph->count - 1);
}

ps_status ps_graph_search(ps_disjunctive_graph *graph, int64_t steps, ps_time enough,
                          double deadline, uint64_t seed, const ps_engine *engine)
{
    search s = {graph, graph->operations, {seed}, .best = PS_OVERFLOW};
    PS_NEW(&graph->arena, s.tabu_until, TABU_SLOTS);
    PS_NEW(&graph->arena, s.spare, graph->count);
    PS_NEW(&graph->arena, s.carried, graph->count + 1);
    PS_NEW(&graph->arena, s.best_sorted, graph->count);
    PS_NEW(&graph->arena, s.latest, engine->shop->machine_count);
    PS_TRY(ps_arena_check(&graph->arena, engine->context));
    for (int64_t improved = 0;; s.step++) {
        uint32_t start = find_start(&s);
        if (s.makespan < s.best)
            improved = s.step;
        if (s.makespan <= s.best) {
            s.best = s.makespan;
            memcpy(s.best_sorted, graph->sorted, graph->count * sizeof *graph->sorted);
        }
        if (s.step >= steps || s.best <= enough || (s.step % 256 == 255 && ps_seconds() > deadline))
            break;
        if (s.step % 1024 == 0)
            PS_TRY(ps_progress(engine->context, "searching", (double)s.step / (double)steps));
        consider_path(&s, start);
        if (s.moves == 0 && s.makespan == s.best)
            break;
        if (s.moves == 0 || s.step - improved > PATIENCE) {
            return_to_best(&s);
            improved = s.step;
        } else {
            make(&s, s.chosen.op ? s.chosen : s.any);
        }
    }
    return_to_best(&s);
    return PS_OK;
}
