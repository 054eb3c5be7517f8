/* The disjunctive graph of a stretch of an order (see order.h). Each node is an operation, with an
 * arc from its predecessor in its job and an arc from its predecessor on its machine. The
 * operations outside the stretch keep their order, and appear only as lower bounds on the heads and
 * tails.
 *
 * Arrays of two are indexed by a side, PS_BEFORE or PS_AFTER, and `!side` is the opposite side. One
 * piece of code thus serves for heads and predecessors, and for tails and successors. */
#ifndef PS_DISJUNCTIVE_H
#define PS_DISJUNCTIVE_H

#include "schedule/engine.h"

enum { PS_BEFORE, PS_AFTER };

typedef struct {
    ps_time service;

    /* The head, which is the longest path from the source to the operation's start, and the tail,
     * which is the longest path from its end to the sink. */
    ps_time distance[2];

    ps_time min_distance[2]; /* lower bounds on both, as from operations outside the stretch */
    ps_time delay[2];        /* between the operation and its neighbours in its job */
    uint32_t job_neighbour[2], machine_neighbour[2]; /* 0 for none */
    uint32_t class, machine;
    uint32_t position; /* its index in the graph's `sorted` */
} ps_disjunctive_node;

typedef struct {
    uint32_t count;
    ps_disjunctive_node *operations; /* 1 to `count`; number 0 stands for none, and is all zeros */
    uint32_t *sorted;                /* the operations' numbers in a topological order */

    /* By machine: the time until its last operation before the stretch ends, and the longest path
     * from the start of its first operation after the stretch. */
    ps_time (*outside)[2];

    ps_arena arena;
} ps_disjunctive_graph;

/* Builds the graph of order[first] to order[end - 1], with its heads and tails. Free the graph's
 * arena whether or not this succeeds. */
ps_status ps_disjunctive_init(ps_disjunctive_graph *graph, const ps_engine *engine,
                              const uint32_t *order, size_t first, size_t end);

/* Writes the operations' classes in topological order, to replace the stretch in the order. */
void ps_disjunctive_write_order(const ps_disjunctive_graph *graph, uint32_t *stretch);

static inline ps_time ps_head(const ps_disjunctive_node *op)
{
    return op->distance[PS_BEFORE];
}

static inline ps_time ps_tail(const ps_disjunctive_node *op)
{
    return op->distance[PS_AFTER];
}

/* The head or tail that an operation would have without the arc to its machine neighbour on that
 * side. */
static inline ps_time ps_job_distance(const ps_disjunctive_graph *graph,
                                      const ps_disjunctive_node *op, int side)
{
    const ps_disjunctive_node *other = &graph->operations[op->job_neighbour[side]];
    return ps_max(op->min_distance[side], other->distance[side] + other->service + op->delay[side]);
}

/* The length of the longest path through the operation. */
static inline ps_time ps_path_through(const ps_disjunctive_node *op)
{
    return ps_head(op) + op->service + ps_tail(op);
}

/* Recomputes the heads from position `first` of `sorted` to its end, and the tails from position
 * `last` back to its start. */
void ps_update_heads_and_tails(ps_disjunctive_graph *graph, uint32_t first, uint32_t last);
ps_time ps_disjunctive_makespan(const ps_disjunctive_graph *graph);

/* Links one machine's operations by arcs, in the order of `sequence`. Call ps_disjunctive_sort
 * next. */
void ps_add_machine_arcs(ps_disjunctive_graph *graph, const uint32_t *sequence, size_t count);

/* Removes the machine arcs of these operations, which must be all those of one or more machines. */
void ps_remove_machine_arcs(ps_disjunctive_graph *graph, const uint32_t *operations, size_t count);

/* Finds a new topological order, and recomputes all heads and tails. Returns false if the graph has
 * a cycle. */
bool ps_disjunctive_sort(ps_disjunctive_graph *graph);

/* Lists a machine's operations in topological order, and returns their number. */
uint32_t ps_disjunctive_list_machine(const ps_disjunctive_graph *graph, uint32_t machine,
                                     uint32_t *sequence);

/* Warns if a tabu search of so many operations, for so many steps, may take days. */
static inline void ps_warn_if_tabu_is_slow(int64_t operations, int64_t steps, ps_context *context)
{
    const double visits_per_hop = 10; /* a step visits each operation; a hop is the unit of cost */
    ps_warn_if_slow(context, (double)steps * (double)operations / visits_per_hop,
                    "use fewer --steps");
}

/* Improves the machines' sequences by tabu search (see tabu.c), and leaves the best that it finds
 * in the graph. It stops after `steps` steps, when the makespan reaches `lower_bound`, when
 * ps_seconds() passes `deadline`, or when the best schedule offers no move. Jobs of one class keep
 * their order. */
ps_status ps_tabu_search(ps_disjunctive_graph *graph, int64_t steps, ps_time lower_bound,
                         double deadline, uint64_t seed, const ps_engine *engine);

#endif
