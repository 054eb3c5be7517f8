/* Traffic as a file gives it. The tally applies the rules that all formats share. */
#ifndef PS_TALLY_H
#define PS_TALLY_H

#include "base/number.h"
#include "input/options.h"
#include "model/traffic.h"

typedef struct {
    const ps_network *network;
    const ps_input_options *options;
    ps_traffic *traffic;
    ps_arena *arena; /* the traffic's */
    ps_context *context;

    PS_VECTOR(double) fractions; /* by demand, up to the last that has one */
    size_t self_pairs, outside;  /* the latter are at nodes that were dropped */
    bool may_be_empty;
    ps_arena scratch;
} ps_tally;

/* Adds a demand, with `amount` for its packets. */
ps_status ps_tally_add(ps_tally *tally, ps_demand demand, ps_amount amount);

/* `name` is the file's, for messages. */
ps_status ps_tally_finish(ps_tally *tally, const char *name);

#endif
