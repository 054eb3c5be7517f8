/* The scheduling algorithms. Each takes a fresh engine (one that has started no job), runs it until
 * every job is done, and sets the outcome's guarantee where a theorem gives one. solve/algorithms.c
 * lists them under their names. */
#ifndef PS_ALGORITHMS_H
#define PS_ALGORITHMS_H

#include "model/timetable.h"
#include "schedule/engine.h"

ps_status ps_run_sync(ps_engine *engine);
ps_status ps_run_sync_paper(ps_engine *engine);
ps_status ps_run_fsa(ps_engine *engine);
ps_status ps_run_fifo(ps_engine *engine);
ps_status ps_run_random_delay(ps_engine *engine);
ps_status ps_run_random_rank(ps_engine *engine);
ps_status ps_run_sync_proportional(ps_engine *engine);
ps_status ps_run_safety_stock(ps_engine *engine);

/* First-fit reservation, which `sync` runs when the options have a buffer. */
ps_status ps_run_reservation(ps_engine *engine);

ps_status ps_follow_timetable(ps_engine *engine, const ps_timetable *timetable);

/* The estimated cost of `sync` on the shop, including its trial runs, in hops on unit links. */
int64_t ps_sync_hops(const ps_shop *shop);

/* The quantity by which a dispatch rule ranks a class. */
typedef enum {
    PS_NO_RULE,
    PS_SERVICE,     /* the service time of the class's own stage */
    PS_TOTAL_TIME,  /* the services and delays of all stages of its type */
    PS_TIME_LEFT,   /* the services and delays of its own stage and the later ones */
    PS_STAGES_LEFT, /* its own stage and the later ones */
} ps_rule_key;

typedef struct {
    ps_rule_key key;
    enum { PS_LEAST_FIRST = 1, PS_MOST_FIRST = -1 } order;
} ps_rule;

ps_status ps_run_rule(ps_engine *engine, ps_rule rule);

#endif
