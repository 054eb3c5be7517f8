/* Warning of what is given and has no effect: options, and the links' capacities and delays. */
#ifndef PS_NEEDS_H
#define PS_NEEDS_H

#include "api/request.h"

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
