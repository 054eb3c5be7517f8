/* The algorithms. Each runs a fresh engine to the end, and sets the outcome's
 * guarantee where a theorem gives one. schedule.c has the table of them. */
#ifndef PS_ALGORITHMS_H
#define PS_ALGORITHMS_H

#include "schedule/engine.h"

ps_status ps_run_sync(ps_engine *engine);
ps_status ps_run_sync_paper(ps_engine *engine);
ps_status ps_run_fsa(ps_engine *engine);
ps_status ps_run_fifo(ps_engine *engine);
ps_status ps_run_random_delay(ps_engine *engine);
ps_status ps_run_random_rank(ps_engine *engine);

ps_status ps_run_sync_proportional(ps_engine *engine);
ps_status ps_run_safety_stock(ps_engine *engine);
ps_status ps_run_refine(ps_engine *engine);

/* These three get an unfolded shop, in which each job is a type of its own. */
ps_status ps_run_shmoys(ps_engine *engine);
ps_status ps_run_shifting_bottleneck(ps_engine *engine);
ps_status ps_run_exact(ps_engine *engine);

/* A dispatch rule ranks a class by one fact. Times of more than one stage include delays. */
typedef enum { PS_NO_RULE, PS_SERVICE, PS_TOTAL_TIME, PS_TIME_LEFT, PS_STAGES_LEFT } ps_rule_key;

typedef struct {
    ps_rule_key key;
    enum { PS_LEAST_FIRST = 1, PS_MOST_FIRST = -1 } order;
} ps_rule;

ps_status ps_run_rule(ps_engine *engine, ps_rule rule);

#endif
