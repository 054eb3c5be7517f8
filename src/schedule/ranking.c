/* Each machine keeps a heap of its classes that have jobs waiting, keyed by the rank of each
 * class's first waiting job. */
#include "schedule/ranking.h"

typedef struct {
    ps_engine *engine;
    const ps_ranking *ranking;
    const ps_tiebreak *ties;
    ps_entry *heaps;  /* a machine's heap starts at the index of its first class */
    uint32_t *counts; /* by machine: the size of its heap */
} dispatcher;

static void push_class(dispatcher *d, uint32_t c)
{
    const ps_class *class = &d->engine->classes[c];
    ps_entry entry = {d->ranking->rank(d->ranking->state, c, class->sent), c};
    ps_entry *heap = d->heaps + d->engine->machines[class->machine].first;
    ps_heap_push(heap, d->counts[class->machine]++, entry, d->ties);
}

static bool arrive(void *state, uint32_t c)
{
    dispatcher *d = state;
    bool was_empty = d->engine->classes[c].waiting == 1;
    if (d->ranking->arrive && !d->ranking->arrive(d->ranking->state, c))
        return false;
    if (was_empty && d->engine->classes[c].waiting == 1) /* the job may have been set aside */
        push_class(d, c);
    return true;
}

static uint32_t pick(void *state, uint32_t machine)
{
    dispatcher *d = state;
    if (d->counts[machine] == 0)
        return PS_NONE;
    ps_entry *heap = d->heaps + d->engine->machines[machine].first;
    uint32_t c = heap[0].item;
    const ps_class *class = &d->engine->classes[c];
    if (class->waiting > 1) {
        ps_entry entry = {d->ranking->rank(d->ranking->state, c, class->sent + 1), c};
        ps_heap_replace(heap, d->counts[machine], entry, d->ties);
    } else {
        ps_heap_pop(heap, d->counts[machine]--, d->ties);
    }
    return c;
}

ps_status ps_run_ranking(ps_engine *engine, const ps_ranking *ranking)
{
    dispatcher d = {.engine = engine,
                    .ranking = ranking,
                    .ties = ranking->ties.compare ? &ranking->ties : NULL};
    PS_NEW(&engine->arena, d.heaps, engine->shop->stage_count);
    PS_NEW(&engine->arena, d.counts, engine->shop->machine_count);
    PS_TRY(ps_arena_check(&engine->arena, engine->context));
    for (size_t i = 0; i < engine->shop->type_count && !engine->has_releases; i++)
        push_class(&d, engine->first_classes[i]);
    return ps_engine_run(engine, &(ps_policy){.state = &d, .arrive = arrive, .pick = pick});
}
