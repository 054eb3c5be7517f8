#include "schedule/due_dates.h"

#include "schedule/ranking.h"

#include <math.h>

enum { SMALL_OFFSET_TICKS = 4 }; /* the range of the types' offsets, unless they are scattered */

static const double GOLDEN_RATIO = 1.618033988749895;

/* A heuristic factor for waiting at a machine: 1 at an idle machine, rising to 3 at a
 * bottleneck. */
static double queueing_factor(double utilization)
{
    return 1 + 2 * utilization * utilization;
}

/* The time that a job is allowed for the stage of class `c`, including its wait and its delay. */
static double stage_allowance(const ps_engine *engine, uint32_t c, double congestion,
                              double spacing, bool scattered)
{
    ps_timing timing = ps_class_timing(engine, &engine->classes[c]);
    double utilization = (double)engine->shop->work[engine->classes[c].machine] / congestion;
    double service = (double)timing.service;
    /* Scattered jobs meet by chance, so their queues grow as the square root of the spacing. */
    double base_time = service + (scattered ? sqrt(service * spacing) : 0);
    return (double)timing.delay + queueing_factor(utilization) * base_time;
}

void ps_initial_due_dates(const ps_engine *engine, bool scattered, ps_due_dates *due_dates)
{
    const ps_shop *shop = engine->shop;
    double congestion = (double)ps_max(shop->congestion, 1);
    for (size_t i = 0; i < shop->type_count; i++) {
        double spacing = congestion / (double)shop->types[i].jobs;
        /* The phases of any consecutive types are spread evenly from 0 to 1. */
        double phase = fmod((double)i * GOLDEN_RATIO, 1);
        double lead =
            scattered ? spacing * (phase - 0.5) : fmin(spacing, SMALL_OFFSET_TICKS) * phase;

        /* A class's lead is its type's offset plus the allowances of the later stages. */
        for (uint32_t c = engine->first_classes[i]; c != PS_NONE; c = engine->classes[c].next)
            lead += stage_allowance(engine, c, congestion, spacing, scattered);
        for (uint32_t c = engine->first_classes[i]; c != PS_NONE; c = engine->classes[c].next) {
            lead -= stage_allowance(engine, c, congestion, spacing, scattered);
            due_dates[c] = (ps_due_dates){spacing, lead};
        }
    }
}

typedef struct {
    const ps_due_dates *due_dates;
    double scale; /* from due dates to whole-number ranks */
    ps_arrival_hook *arrive;
    void *state;
} edd_rule;

static bool note_arrivals(void *state, const ps_arrivals *arrivals)
{
    const edd_rule *rule = state;
    return rule->arrive(rule->state, arrivals);
}

static void rank_by_due_date(void *state, ps_head *heads, size_t count)
{
    const edd_rule *rule = state;
    for (ps_head *head = heads; head < heads + count; head++) {
        ps_due_dates dates = rule->due_dates[head->class];
        double due = ((double)head->job + 0.5) * dates.spacing - dates.lead;
        head->rank = (int64_t)(due * rule->scale);
    }
}

ps_status ps_run_edd_with(ps_engine *engine, const ps_due_dates *due_dates, ps_arrival_hook *arrive,
                          void *state)
{
    double range = 1;
    for (size_t c = 0; c < engine->shop->stage_count; c++) {
        double jobs = (double)engine->shop->types[engine->classes[c].type].jobs;
        range = fmax(range, jobs * due_dates[c].spacing + fabs(due_dates[c].lead));
    }
    edd_rule rule = {due_dates, (double)ps_rank_range(engine) / range, arrive, state};
    return ps_run_ranking(engine, &(ps_ranking){.state = &rule,
                                                .rank = rank_by_due_date,
                                                .range = ps_rank_range(engine),
                                                .arrive = arrive ? note_arrivals : NULL});
}

ps_status ps_run_edd(ps_engine *engine, const ps_due_dates *due_dates)
{
    return ps_run_edd_with(engine, due_dates, NULL, NULL);
}
