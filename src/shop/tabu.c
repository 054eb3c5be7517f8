/* Tabu search on a disjunctive graph. It has no guarantee.
 *
 * A critical path falls into blocks, each a run of operations on one machine, and only a change at
 * an end of a block can shorten the path. So a move takes an operation to an end of its block, or
 * takes the operation at an end into the block. Each step makes the move with the best estimated
 * makespan (Balas and Vazacopoulos 1998).
 *
 * For some steps after a move, it is tabu to restore the order of any two operations that the move
 * exchanged. A tabu move is still allowed if its estimate beats the best makespan (aspiration). If
 * no move is allowed, a random one is made. After many steps without improvement, the search
 * restarts from the best schedule. */
#include "shop/disjunctive.h"

#include "base/clock.h"
#include "base/random.h"

#include <string.h>

enum {
    MAX_JUMP = 32,  /* the most operations that a move jumps over */
    TABU_BITS = 16, /* of the hash of a pair of operations */
    TABU_SLOTS = 1 << TABU_BITS,
    MIN_TENURE = 6, /* a tenure is drawn from this many steps to just under twice as many */
    MAX_STALLED_STEPS = 4000, /* without a new best makespan, before a restart */
    STEPS_PER_CLOCK_CHECK = 256,
    STEPS_PER_REPORT = 1024,
};

/* `op` jumps over its machine neighbours on one side, up to and including `target`. */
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
    int64_t *tabu_until;   /* by hash of an ordered pair: the step until which that order is tabu */
    uint32_t *best_sorted; /* the topological order of the best schedule */

    /* The candidates of the current step. */
    move best_move;   /* among the allowed moves; its `op` is 0 if there is none */
    move random_move; /* among all moves, tabu or not */
    uint32_t ties;    /* the allowed moves that are as good as `best_move` */
    uint32_t moves;   /* all moves */

    /* Scratch space. */
    uint32_t *carried_list;
    bool *is_carried;          /* by operation */
    uint32_t *last_on_machine; /* by machine */
} search;

/* The entry of `tabu_until` for having `op` on the given side of `other`. Pairs may collide in this
 * multiplicative hash, whose factors are close to 2^16 and 2^32 divided by the golden ratio. */
static int64_t *tabu_slot(const search *s, uint32_t op, uint32_t other, int side)
{
    uint32_t first = side == PS_AFTER ? other : op, second = side == PS_AFTER ? op : other;
    uint32_t hash = first * 40503U + second * 2654435761U;
    return &s->tabu_until[hash >> (32 - TABU_BITS)];
}

/* Reservoir sampling: whether the latest of `count` candidates replaces the one that is held. */
static bool takes_latest(search *s, uint32_t count)
{
    return ps_random_below(&s->random, count) == 0;
}

/* A sufficient test that the move makes no cycle. Moving `op` later makes a cycle only if a path
 * leads from its job successor to `target`, and the heads and the tails of those two must both
 * leave room for such a path. Moving it earlier is the mirror image. */
static bool stays_acyclic(const search *s, move m)
{
    uint32_t neighbour = s->ops[m.op].job_neighbour[m.side];
    if (neighbour == 0)
        return true;
    if (neighbour == m.target)
        return false;
    const ps_disjunctive_node *from = &s->ops[neighbour], *to = &s->ops[m.target];
    return from->distance[m.side] < to->distance[m.side] + to->service ||
           from->distance[!m.side] + from->service > to->distance[!m.side];
}

/* Balas and Vazacopoulos's estimate of the makespan after a move: the longest path through `op` and
 * the `jumped` operations in their new order, if all other heads and tails stay the same. For a
 * move to a later place, the first loop finds the new heads and the second loop the new tails. */
static ps_time estimate_makespan(const search *s, move m, const uint32_t *jumped, int count)
{
    const ps_disjunctive_node *ops = s->ops;
    const ps_disjunctive_node *border = &ops[ops[m.op].machine_neighbour[!m.side]];
    ps_time new_distances[MAX_JUMP + 1]; /* on the side that `op` moves away from */
    ps_time distance = border->distance[!m.side] + border->service;
    for (int i = 0; i <= count; i++) {
        const ps_disjunctive_node *op = &ops[i < count ? jumped[i] : m.op];
        new_distances[i] = ps_max(distance, ps_job_distance(s->graph, op, !m.side));
        distance = ps_add(new_distances[i], op->service);
    }

    ps_time longest = 0;
    border = &ops[ops[m.target].machine_neighbour[m.side]];
    distance = border->distance[m.side] + border->service;
    for (int i = count; i >= 0; i--) {
        const ps_disjunctive_node *op = &ops[i < count ? jumped[i] : m.op];
        distance = ps_add(ps_max(distance, ps_job_distance(s->graph, op, m.side)), op->service);
        longest = ps_max(longest, ps_add(new_distances[i], distance));
    }
    return longest;
}

/* Makes the move a candidate of this step, unless it might make a cycle or reorders a class's
 * jobs. */
static void consider_move(search *s, move m)
{
    uint32_t jumped[MAX_JUMP];
    int count = 0;
    bool tabu = false;
    if (!stays_acyclic(s, m))
        return;
    for (uint32_t op = m.op; op != m.target;) {
        op = s->ops[op].machine_neighbour[m.side];
        jumped[count++] = op;
        if (s->ops[op].class == s->ops[m.op].class)
            return;
        tabu |= *tabu_slot(s, m.op, op, m.side) > s->step;
    }
    s->moves++;
    if (takes_latest(s, s->moves))
        s->random_move = m;
    m.estimate = estimate_makespan(s, m, jumped, count);
    bool is_allowed = !tabu || m.estimate < s->best_makespan;
    if (!is_allowed || m.estimate > s->best_move.estimate)
        return;
    s->ties = m.estimate < s->best_move.estimate ? 1 : s->ties + 1;
    if (takes_latest(s, s->ties))
        s->best_move = m;
}

/* Considers the moves at one end of a block. None can help at the front of a block that starts as
 * soon as the work outside the stretch frees the machine, or in the mirror case at its back. */
static void consider_block_end(search *s, uint32_t end, uint32_t other_end, int side)
{
    const ps_disjunctive_node *op = &s->ops[end];
    if (op->distance[side] == s->graph->outside[op->machine][side])
        return;
    uint32_t inner = end;
    for (int jump = 1; jump <= MAX_JUMP && inner != other_end; jump++) {
        inner = s->ops[inner].machine_neighbour[!side];
        consider_move(s, (move){inner, end, side, 0});
        if (jump > 1) /* for neighbours, the two moves are the same swap */
            consider_move(s, (move){end, inner, !side, 0});
    }
}

/* Sets the makespan, and returns the first operation of a critical path, chosen at random. */
static uint32_t find_critical_start(search *s)
{
    uint32_t start = 0, ties = 0;
    s->makespan = -1;
    for (uint32_t i = 1; i <= s->graph->count; i++) {
        const ps_disjunctive_node *op = &s->ops[i];
        if (ps_head(op) != op->min_distance[PS_BEFORE] || ps_path_through(op) < s->makespan)
            continue;
        ties = ps_path_through(op) > s->makespan ? 1 : ties + 1;
        s->makespan = ps_path_through(op);
        start = takes_latest(s, ties) ? i : start;
    }
    return start;
}

/* Follows a critical path from `start`, and considers the moves of each block. Where both
 * successors of an operation are critical, it follows one at random. */
static void consider_critical_path(search *s, uint32_t start)
{
    s->best_move = (move){.estimate = PS_OVERFLOW};
    s->ties = 0;
    s->moves = 0;
    for (uint32_t at = start, block_start = start; at != 0;) {
        const ps_disjunctive_node *op = &s->ops[at];
        uint32_t machine_next = op->machine_neighbour[PS_AFTER];
        uint32_t job_next = op->job_neighbour[PS_AFTER];
        const ps_disjunctive_node *on_machine = &s->ops[machine_next], *in_job = &s->ops[job_next];
        bool machine_arc_is_critical =
            machine_next != 0 && ps_tail(op) == ps_tail(on_machine) + on_machine->service;
        bool job_arc_is_critical =
            job_next != 0 && ps_tail(op) == ps_tail(in_job) + in_job->service + op->delay[PS_AFTER];
        if (machine_arc_is_critical &&
            (!job_arc_is_critical || ps_random_below(&s->random, 2) == 0)) {
            at = machine_next;
            continue;
        }
        consider_block_end(s, block_start, at, PS_BEFORE);
        consider_block_end(s, at, block_start, PS_AFTER);
        at = job_arc_is_critical ? job_next : 0;
        block_start = at;
    }
}

/* Makes `b` the machine neighbour of `a` on that side. Either may be 0, whose node stays all
 * zeros. */
static void link_on_machine(ps_disjunctive_node *ops, uint32_t a, uint32_t b, int side)
{
    ops[a].machine_neighbour[side] = a ? b : 0;
    ops[b].machine_neighbour[!side] = b ? a : 0;
}

/* Repairs `sorted` after a move, and updates the heads and tails. Only the positions from `op` to
 * `target` change. For a move to a later place, `op` and its descendants among them are carried
 * past the others, and both groups keep their order. For a move to an earlier place, its ancestors
 * are. */
static void restore_topological_order(search *s, move m)
{
    ps_disjunctive_node *ops = s->ops;
    uint32_t *sorted = s->graph->sorted, from = ops[m.op].position, to = ops[m.target].position;
    uint32_t stride = m.side == PS_AFTER ? 1 : UINT32_MAX; /* adding UINT32_MAX subtracts 1 */
    uint32_t vacant = from, count = 0;
    for (uint32_t position = from; position != to + stride; position += stride) {
        uint32_t op = sorted[position];
        s->is_carried[op] = op == m.op || s->is_carried[ops[op].job_neighbour[!m.side]] ||
                            s->is_carried[ops[op].machine_neighbour[!m.side]];
        if (s->is_carried[op]) {
            s->carried_list[count++] = op;
        } else {
            ops[op].position = vacant;
            sorted[vacant] = op;
            vacant += stride;
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        uint32_t op = s->carried_list[i];
        s->is_carried[op] = false;
        ops[op].position = vacant;
        sorted[vacant] = op;
        vacant += stride;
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
        uint32_t op = s->best_sorted[position];
        graph->sorted[position] = op;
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
    search s = {
        .graph = graph, .ops = graph->operations, .random = {seed}, .best_makespan = PS_OVERFLOW};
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
        if (s.step >= steps || s.best_makespan <= lower_bound)
            break;
        if ((s.step + 1) % STEPS_PER_CLOCK_CHECK == 0 && ps_seconds() > deadline)
            break;
        if (s.step % STEPS_PER_REPORT == 0)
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
