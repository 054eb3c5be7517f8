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

/* What a dispatch rule knows of a class. Times include delays. */
typedef struct {
    ps_time service;          /* of this stage */
    ps_time remaining, whole; /* the time from this stage's start on, and that of all stages */
    uint32_t stage;
} ps_stage_facts;

/* Runs a rule by which each class has one rank, and the least goes first. */
typedef int64_t ps_rule(ps_stage_facts facts);
ps_status ps_run_rule(ps_engine *engine, ps_rule *rule);

#endif
