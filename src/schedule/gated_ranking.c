/* Priority dispatching under backpressure: a free machine starts the job of least rank among those
 * that have room. Each turn has a heap of its classes, as in a switch with virtual output queues,
 * so a job without room holds up no other. */
#include "schedule/backpressure.h"
#include "schedule/ranking.h"

/* The classes of one turn in which jobs wait, by the rank of their heads. */
typedef struct {
    ps_entry *items;
    size_t count;
} class_heap;

typedef struct {
    ps_engine *engine;
    const ps_ranking *ranking;
    ps_gate gate;
    class_heap *heaps; /* by turn */
} dispatcher;

static ps_entry rank_head(const dispatcher *d, uint32_t class, int64_t job)
{
    ps_head head = {.class = class, .job = job};
    d->ranking->rank(d->ranking->state, &head, 1);
    return (ps_entry){head.rank, class};
}

static void enter_classes(const dispatcher *d, const uint32_t *classes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const ps_class *class = &d->engine->classes[classes[i]];
        class_heap *heap = &d->heaps[d->gate.turn_of_class[classes[i]]];
        if (class->waiting > 0)
            ps_heap_push(heap->items, heap->count++, rank_head(d, classes[i], class->sent),
                         &d->ranking->ties);
    }
}

static bool arrive(void *state, const ps_arrivals *arrivals)
{
    const dispatcher *d = state;
    if (d->ranking->arrive && !d->ranking->arrive(d->ranking->state, arrivals))
        return false;
    enter_classes(d, arrivals->woken, arrivals->woken_count);
    return true;
}

static uint32_t pick(void *state, uint32_t machine)
{
    dispatcher *d = state;
    const ps_tiebreak *ties = &d->ranking->ties;
    class_heap *best = NULL;
    for (uint32_t turn = d->gate.first_turn[machine]; turn < d->gate.first_turn[machine + 1];
         turn++) {
        class_heap *heap = &d->heaps[turn];
        if (heap->count > 0 && (!best || ps_precedes(*heap->items, *best->items, ties)) &&
            ps_gate_admits(&d->gate, turn))
            best = heap;
    }
    if (!best)
        return PS_NONE;
    uint32_t chosen = best->items->item;
    const ps_class *class = &d->engine->classes[chosen];
    if (class->waiting > 1)
        ps_heap_replace(best->items, best->count, rank_head(d, chosen, class->sent + 1), ties);
    else
        ps_heap_pop(best->items, best->count--, ties);
    return chosen;
}

ps_status ps_run_gated_ranking(ps_engine *engine, const ps_ranking *ranking)
{
    dispatcher d = {.engine = engine, .ranking = ranking};
    ps_entry *room;
    PS_TRY(ps_gate_init(&d.gate, engine));
    uint32_t turns = d.gate.first_turn[engine->shop->machine_count];
    PS_NEW(&engine->arena, d.heaps, turns);
    PS_NEW(&engine->arena, room, engine->shop->stage_count);
    PS_TRY(ps_arena_check(&engine->arena, engine->context));
    for (size_t c = 0; c < engine->shop->stage_count; c++)
        d.heaps[d.gate.turn_of_class[c]].count++;
    for (uint32_t turn = 0; turn < turns; turn++) {
        d.heaps[turn].items = room;
        room += d.heaps[turn].count;
        d.heaps[turn].count = 0;
    }
    enter_classes(&d, engine->first_classes, engine->shop->type_count);
    return ps_run_gated(&d.gate, &(ps_policy){.state = &d, .arrive = arrive, .pick = pick});
}
