/* The disjunctive graph of a stretch of an order: each operation follows one of its job, and one on
 * its machine. The rest of the order stays as it is, and shows only as time before and after.
 *
 * Everything has two sides, so one piece of code serves for forwards and backwards. */
#ifndef PS_DISJUNCTIVE_H
#define PS_DISJUNCTIVE_H

#include "schedule/engine.h"

enum { PS_BEFORE, PS_AFTER };

typedef struct {
    ps_time service;
    ps_time distance[2];     /* the longest path to its start, and from its end: head and tail */
    ps_time min_distance[2]; /* what lies outside the stretch makes each at least this */
    ps_time delay[2];        /* the delays between it and its job's neighbours */
    uint32_t job_neighbour[2],
        machine_neighbour[2];          /* its neighbours in its job, and on its machine; or 0 */
    uint32_t class, machine, position; /* the last is in `sorted` */
} ps_disjunctive_node;

typedef struct {
    uint32_t count;
    ps_disjunctive_node *operations; /* from 1; number 0 is none, and is all zeros */
    uint32_t *sorted;                /* so that every arc goes forwards */
    ps_time (*outside)[2];           /* by machine: its time before the stretch, and after */
    ps_arena arena;
} ps_disjunctive_graph;

/* Of the entries from `first` to before `end`. Free its arena whether or not this succeeds. */
ps_status ps_disjunctive_init(ps_disjunctive_graph *graph, const ps_engine *engine,
                              const uint32_t *order, size_t first, size_t end);

/* Writes the stretch back. */
void ps_disjunctive_write_order(const ps_disjunctive_graph *graph, uint32_t *stretch);

/* The reach that an operation has without its machine's order. */
static inline ps_time ps_job_distance(const ps_disjunctive_graph *graph,
                                      const ps_disjunctive_node *op, int side)
{
    const ps_disjunctive_node *other = &graph->operations[op->job_neighbour[side]];
    return ps_max(op->min_distance[side], other->distance[side] + other->service + op->delay[side]);
}

static inline ps_time ps_path_through(const ps_disjunctive_node *op)
{
    return op->distance[PS_BEFORE] + op->service + op->distance[PS_AFTER];
}

/* Computes the heads from one place of `sorted` up, and the tails from another down. */
void ps_update_heads_and_tails(ps_disjunctive_graph *graph, uint32_t first, uint32_t last);
ps_time ps_disjunctive_makespan(const ps_disjunctive_graph *graph);

/* Puts operations in line on their machine; or, without `linked`, takes them out of line. */
void ps_disjunctive_set_arcs(ps_disjunctive_graph *graph, const uint32_t *sequence, size_t count,
                             bool linked);

/* Sorts and times the graph afresh; false if it has a cycle. */
bool ps_disjunctive_sort(ps_disjunctive_graph *graph);

/* Lists a machine's operations in sorted order, and returns their number. */
uint32_t ps_disjunctive_list_machine(const ps_disjunctive_graph *graph, uint32_t machine,
                                     uint32_t *sequence);

/* Warns if a search of so many operations, for so many steps, may take days. */
static inline void ps_warn_if_tabu_is_slow(int64_t operations, int64_t steps, ps_context *context)
{
    ps_warn_if_slow(context, (double)steps * (double)operations / 10, "use fewer --steps");
}

/* Improves the machines' orders by tabu search: for so many steps, until the makespan is `enough`,
 * or until ps_seconds() is past the `deadline`. Jobs of one class keep their order. */
ps_status ps_tabu_search(ps_disjunctive_graph *graph, int64_t steps, ps_time lower_bound,
                         double deadline, uint64_t seed, const ps_engine *engine);

#endif
