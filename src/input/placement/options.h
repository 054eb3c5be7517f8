/* What a placement has beside its table of jobs. */
#ifndef PS_INPUT_PLACEMENT_OPTIONS_H
#define PS_INPUT_PLACEMENT_OPTIONS_H

#include "base/context.h"

typedef struct {
    const char *machine_times, *windows; /* files */
    const char *period, *budget;
    bool by_delay; /* a distance is the links' delays, and not their number */
} ps_job_options;

#endif
