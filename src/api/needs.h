/* Warning of what is given and has no effect: options, and the links' capacities and delays. */
#ifndef PS_NEEDS_H
#define PS_NEEDS_H

#include "api/request.h"

/* What an option needs to have any effect. Its row in the table of options has a set of these. An
 * option that would be wrong, and not just idle, is refused in checks.c or by a reader. */
enum {
    PS_NEEDS_TOPOLOGY_SOURCE = 1 << 0, /* a file or arrays, not a generator */
    PS_NEEDS_SWITCHES = 1 << 1,
    PS_NEEDS_PARTS = 1 << 2, /* a network that may not be connected */
    PS_NEEDS_FILE_IN_FORMAT = 1 << 3,
    PS_NEEDS_TRAFFIC = 1 << 4,
    PS_NEEDS_TRAFFIC_FILE = 1 << 5,
    PS_NEEDS_AMOUNTS = 1 << 6, /* from a file or arrays, not a pattern */
    PS_NEEDS_PATTERN = 1 << 7,
    PS_NEEDS_RATES = 1 << 8, /* or a load */
    PS_NEEDS_TIMES = 1 << 9,
    PS_NEEDS_BYTES = 1 << 10, /* or capacities, or a trace */
    PS_NEEDS_FREE_PATHS = 1 << 11,
    PS_NEEDS_LP = 1 << 12,
    PS_NEEDS_TIMED_WORK = 1 << 13,
    PS_NEEDS_COUNTED_WORK = 1 << 14,
    PS_NEEDS_HOPS = 1 << 15, /* a schedule or a trace, where one is verified */
    PS_NEEDS_TRACE = 1 << 16,
    PS_NEEDS_FIRST_JOBS = 1 << 17,
};

/* It gives each warning once, however many instances a sweep has. */
typedef struct {
    const ps_request *request;
    ps_context *context;
    bool *warned; /* by row of ps_options */
    bool warned_of_attributes;
} ps_needs_check;

/* `check` is a ps_needs_check, and the settings and inputs are those of one instance. */
void ps_check_needs(void *check, const ps_settings *settings, const ps_inputs *inputs);

#endif
