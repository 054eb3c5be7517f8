/* The algorithms, one to a file. Each runs a fresh engine to the end, and sets the outcome's
 * guarantee where a theorem gives one. schedule.c has the table of them. */
#ifndef PS_ALGORITHMS_H
#define PS_ALGORITHMS_H

#include "schedule/engine.h"

ps_status ps_run_sync(ps_engine *engine);
ps_status ps_run_sync_paper(ps_engine *engine);
ps_status ps_run_fsa(ps_engine *engine);
ps_status ps_run_fifo(ps_engine *engine);

#endif
