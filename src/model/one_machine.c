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

/* Longest tail first. Without `sequence`, an operation that comes interrupts the one at work. With
 * it, that gets the operations in order. */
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
    PS_VECTOR(ps_operation)
    stack; /* of open nodes: each is all the operations, some with longer times */
    ps_operation *sequence, *scratch;
    ps_entry *heap;
    int64_t best;
    ps_arena arena;
} carlier_search;

static bool open_node(carlier_search *t, size_t changed, int64_t head, int64_t tail)
{
    if (!PS_RESERVE(&t->arena, t->stack, t->count))
        return false;
    ps_operation *node =
        memcpy(t->stack.items + t->stack.count, t->sequence, t->count * sizeof *node);
    node[changed].head = ps_max(node[changed].head, head);
    node[changed].tail = ps_max(node[changed].tail, tail);
    memcpy(t->scratch, node, t->count * sizeof *node);
    t->stack.count +=
        longest_tail_first(t->scratch, t->count, t->heap, NULL) < t->best ? t->count : 0;
    return true;
}

/* The makespan comes from a run of operations without a pause. If one of them has a shorter tail
 * than the last, any better order has it before all that follow it here, or after all. */
static bool branch(carlier_search *t, int64_t makespan)
{
    const ps_operation *sequence = t->sequence;
    size_t first = 0, last = 0;
    int64_t now = 0;
    for (size_t i = 0, start = 0; i < t->count; i++) {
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
            return open_node(t, i - 1, 0, ps_add(work, sequence[last].tail)) &&
                   open_node(t, i - 1, ps_add(head, work), 0);
    }
    return true;
}

static bool solve(carlier_search *t, ps_operation *operations, int64_t nodes)
{
    PS_NEW(&t->arena, t->scratch, t->count);
    PS_NEW(&t->arena, t->heap, t->count);
    if (!PS_NEW(&t->arena, t->sequence, t->count) || t->arena.failed)
        return false;
    memcpy(t->sequence, operations, t->count * sizeof *operations);
    bool fits = open_node(t, 0, 0, 0);
    for (; fits && nodes > 0 && t->stack.count > 0; nodes--) {
        t->stack.count -= t->count;
        int64_t makespan =
            longest_tail_first(t->stack.items + t->stack.count, t->count, t->heap, t->sequence);
        if (makespan < t->best)
            memcpy(operations, t->sequence, t->count * sizeof *operations);
        t->best = ps_min(t->best, makespan);
        fits = branch(t, makespan);
    }
    return fits;
}

ps_status ps_one_machine_solve(ps_operation *operations, size_t count, int64_t nodes,
                               int64_t *makespan, ps_context *context)
{
    carlier_search t = {.count = count, .best = count > 0 ? PS_OVERFLOW : 0};
    bool solved = count == 0 || solve(&t, operations, nodes);
    *makespan = t.best;
    ps_arena_free(&t.arena);
    return solved ? PS_OK : ps_out_of_memory(context);
}
