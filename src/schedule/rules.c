/* Static priorities. A dispatch rule gives each class a fixed rank (see ps_rule), and `random-rank`
 * gives each job one random rank for all its stages. Neither has a guarantee here. */
#include "schedule/algorithms.h"
#include "schedule/lottery.h"
#include "schedule/ranking.h"

static void rank_by_class(void *state, ps_head *heads, size_t count)
{
    const int64_t *ranks = state;
    for (ps_head *head = heads; head < heads + count; head++)
        head->rank = ranks[head->class];
}

ps_status ps_run_rule(ps_engine *engine, ps_rule rule)
{
    int64_t *ranks, range = 0;
    if (!PS_NEW(&engine->arena, ranks, engine->shop->stage_count))
        return ps_out_of_memory(engine->context);
    for (size_t i = 0; i < engine->shop->type_count; i++) {
        ps_time total = ps_type_time(engine->shop, &engine->shop->types[i]), remaining = total;
        for (uint32_t c = engine->first_classes[i]; c != PS_NONE; c = engine->classes[c].next) {
            ps_timing timing = ps_class_timing(engine, &engine->classes[c]);
            const int64_t keys[] = {[PS_SERVICE] = timing.service,
                                    [PS_TOTAL_TIME] = total,
                                    [PS_TIME_LEFT] = remaining,
                                    [PS_STAGES_LEFT] =
                                        engine->shop->types[i].stages - engine->classes[c].stage};
            ranks[c] = rule.order * keys[rule.key];
            range = ps_max(range, keys[rule.key]);
            remaining -= timing.service + timing.delay;
        }
    }
    return ps_run_ranking(engine,
                          &(ps_ranking){.state = ranks, .rank = rank_by_class, .range = range});
}

typedef struct {
    const ps_engine *engine;
    double range;
    double *draws; /* by class: its latest draw; all classes of a type draw the same sequence */
} random_ranks;

static void rank_by_draw(void *state, ps_head *heads, size_t count)
{
    random_ranks *r = state;
    for (ps_head *head = heads; head < heads + count; head++) {
        uint32_t type = r->engine->classes[head->class].type;
        double draw = ps_next_draw(r->engine, type, head->job, &r->draws[head->class]);
        head->rank = (int64_t)(r->range * draw);
    }
}

ps_status ps_run_random_rank(ps_engine *engine)
{
    random_ranks r = {.engine = engine, .range = (double)ps_rank_range(engine)};
    if (!PS_NEW(&engine->arena, r.draws, engine->shop->stage_count))
        return ps_out_of_memory(engine->context);
    return ps_run_ranking(
        engine, &(ps_ranking){.state = &r, .rank = rank_by_draw, .range = ps_rank_range(engine)});
}
