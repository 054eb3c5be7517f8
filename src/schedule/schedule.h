/* Scheduling a shop. */
#ifndef PS_SCHEDULE_H
#define PS_SCHEDULE_H

#include "base/words.h"
#include "model/result.h"

typedef struct ps_algorithm ps_algorithm; /* a row of ps_algorithms; the first is the default */
extern const ps_menu ps_algorithms;

typedef struct {
    const ps_algorithm *algorithm;
    ps_time round;       /* 0 lets the algorithm choose */
    const ps_sink *sink; /* optional */
    bool general;        /* take no fast path; the schedule is the same */
} ps_schedule_options;

bool ps_algorithm_has_rounds(const ps_algorithm *algorithm);

ps_status ps_schedule(const ps_shop *shop, const ps_schedule_options *options, ps_outcome *outcome,
                      ps_context *context);

#endif
