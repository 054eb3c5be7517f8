/* Jackson's preemptive rule, Schrage's rule, and Carlier's branch and bound (1982), which uses
 * Jackson's rule for its bounds and Schrage's for its schedules. Carlier's search is optimal unless
 * it runs out of nodes. */
#include "model/one_machine.h"

#include "base/heap.h"

#include <stdlib.h>
#include <string.h>

static int compare_heads(const void *left, const void *right)
{
    const ps_operation *a = left, *b = right;
    return a->head != b->head ? PS_COMPARE(a->head, b->head) : PS_COMPARE(a->id, b->id);
}

static int compare_ids(const void *operations, uint32_t a, uint32_t b)
{
    return PS_COMPARE(((const ps_operation *)operations)[a].id,
                      ((const ps_operation *)operations)[b].id);
}

/* Always runs the available operation with the longest tail, and returns the makespan. If
 * `sequence` is NULL, a newly available operation may preempt the running one (Jackson's rule).
 * Otherwise there is no preemption (Schrage's rule), and `sequence` receives the operations in
 * order. */
static int64_t longest_tail_first(ps_operation *operations, size_t count, ps_entry *heap,
                                  ps_operation *sequence)
{
    ps_tiebreak ties = {compare_ids, operations};
    int64_t now = 0, makespan = 0;
    qsort(operations, count, sizeof *operations, compare_heads);
    for (size_t next = 0, waiting = 0; next < count || waiting > 0;) {
        now = waiting > 0 ? now : ps_max(now, operations[next].head);
        for (; next < count && operations[next].head <= now; next++)
            ps_heap_push(heap, waiting++, (ps_entry){-operations[next].tail, (uint32_t)next},
                         &ties);
        ps_operation *operation = &operations[heap[0].item];
        if (!sequence && next < count && operations[next].head - now < operation->service) {
            /* Run until the next head, and choose again then. */
            operation->service -= operations[next].head - now;
            now = operations[next].head;
            continue;
        }
        ps_heap_pop(heap, waiting--, &ties);
        now = ps_add(now, operation->service);
        makespan = ps_max(makespan, ps_add(now, operation->tail));
        if (sequence)
            *sequence++ = *operation;
    }
    return makespan;
}

ps_status ps_one_machine_bound(ps_operation *operations, size_t count, int64_t *bound,
                               ps_context *context)
{
    ps_entry *heap = calloc(count + 1, sizeof *heap);
    if (!heap)
        return ps_out_of_memory(context);
    *bound = longest_tail_first(operations, count, heap, NULL);
    free(heap);
    return PS_OK;
}

typedef struct {
    size_t count;

    /* The open nodes. Each is a copy of all `count` operations, some with raised heads or tails. */
    PS_VECTOR(ps_operation) stack;

    ps_operation *sequence; /* the current node, in Schrage's order */
    ps_operation *scratch;
    ps_entry *heap;
    int64_t best; /* the least makespan so far */
    ps_arena arena;
} carlier_search;

/* Pushes a copy of the current node in which operation `changed` has at least this head and tail,
 * unless the copy's preemptive bound shows that it cannot beat `best`. Returns false if memory runs
 * out. */
static bool open_node(carlier_search *s, size_t changed, int64_t head, int64_t tail)
{
    if (!PS_RESERVE(&s->arena, s->stack, s->count))
        return false;
    ps_operation *node = s->stack.items + s->stack.count;
    memcpy(node, s->sequence, s->count * sizeof *node);
    node[changed].head = ps_max(node[changed].head, head);
    node[changed].tail = ps_max(node[changed].tail, tail);
    memcpy(s->scratch, node, s->count * sizeof *node);
    int64_t bound = longest_tail_first(s->scratch, s->count, s->heap, NULL);
    if (bound < s->best)
        s->stack.count += s->count;
    return true;
}

/* Carlier's branching. The makespan comes from a critical block, `first` to `last`, that runs
 * without idle time. The critical operation is the latest in the block whose tail is shorter than
 * that of `last`. Any better order puts it either before or after all the operations that follow it
 * in the block, and each case becomes a node. If there is no such operation, the order is optimal
 * for this node. Returns false if memory runs out. */
static bool branch(carlier_search *s, int64_t makespan)
{
    const ps_operation *sequence = s->sequence;
    size_t first = 0, last = 0;
    int64_t now = 0;
    for (size_t i = 0, start = 0; i < s->count; i++) {
        start = sequence[i].head > now ? i : start;
        now = ps_add(ps_max(now, sequence[i].head), sequence[i].service);
        if (ps_add(now, sequence[i].tail) == makespan) {
            first = start;
            last = i;
        }
    }
    int64_t head = PS_OVERFLOW, work = 0;
    for (size_t i = last; i > first; i--) {
        head = ps_min(head, sequence[i].head);
        work += sequence[i].service;
        if (sequence[i - 1].tail < sequence[last].tail)
            return open_node(s, i - 1, 0, ps_add(work, sequence[last].tail)) &&
                   open_node(s, i - 1, ps_add(head, work), 0);
    }
    return true;
}

/* Searches depth first, and copies each better order to `operations`. Returns false if memory runs
 * out. */
static bool solve(carlier_search *s, ps_operation *operations, int64_t nodes)
{
    PS_NEW(&s->arena, s->scratch, s->count);
    PS_NEW(&s->arena, s->heap, s->count);
    PS_NEW(&s->arena, s->sequence, s->count);
    if (!s->sequence || s->arena.failed)
        return false;
    memcpy(s->sequence, operations, s->count * sizeof *operations);
    bool fits = open_node(s, 0, 0, 0); /* the root, with nothing raised */
    for (; fits && nodes > 0 && s->stack.count > 0; nodes--) {
        s->stack.count -= s->count;
        int64_t makespan =
            longest_tail_first(s->stack.items + s->stack.count, s->count, s->heap, s->sequence);
        if (makespan < s->best)
            memcpy(operations, s->sequence, s->count * sizeof *operations);
        s->best = ps_min(s->best, makespan);
        fits = branch(s, makespan);
    }
    return fits;
}

ps_status ps_one_machine_solve(ps_operation *operations, size_t count, int64_t nodes,
                               int64_t *makespan, ps_context *context)
{
    carlier_search s = {.count = count, .best = count > 0 ? PS_OVERFLOW : 0};
    bool solved = count == 0 || solve(&s, operations, nodes);
    *makespan = s.best;
    ps_arena_free(&s.arena);
    return solved ? PS_OK : ps_out_of_memory(context);
}
