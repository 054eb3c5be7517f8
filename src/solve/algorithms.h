/* The scheduling algorithms that users can name, and the function that runs one on a shop. */
#ifndef PS_SOLVE_ALGORITHMS_H
#define PS_SOLVE_ALGORITHMS_H

#include "schedule/options.h"

extern const ps_menu ps_algorithms; /* the first row is the default, `sync` */

/* The options that only some algorithms take. */
enum {
    PS_TAKES_ROUND = 1,
    PS_TAKES_TRIES = 2,
    PS_TAKES_STEPS = 4,
    PS_TAKES_STOCKS = 8,
    PS_TAKES_BUFFER = 16,
    PS_TAKES_RELEASES = 32, /* a shop with a path assignment */
};
bool ps_algorithm_takes(const ps_algorithm *algorithm, unsigned option);

/* A rough estimate of the running time, in emulated hops. It is the number of operations, but is
 * capped if the algorithm can count jobs in bulk and the run allows that (`countable`). It is 0 if
 * the algorithm would refuse so many operations. */
int64_t ps_algorithm_effort(const ps_algorithm *algorithm, int64_t operations, bool countable);

/* Refuses more steps or hops than the algorithm can take. */
ps_status ps_check_operations(const ps_algorithm *algorithm, int64_t operations,
                              ps_context *context);

/* Refuses buffers or releases that the algorithm, with these options, cannot take. */
ps_status ps_check_model(const ps_schedule_options *options, bool has_releases,
                         ps_context *context);

ps_status ps_run_algorithm(const ps_shop *shop, const ps_schedule_options *options,
                           ps_outcome *outcome, ps_context *context);

#endif
