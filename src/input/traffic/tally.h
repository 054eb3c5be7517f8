/* Traffic as a file gives it. The tally applies the rules that all formats share. */
#ifndef PS_TALLY_H
#define PS_TALLY_H

#include "input/options.h"
#include "input/traffic/amount.h"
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
    bool is_of_series; /* the file has several matrices, or could have */

    ps_traffic_unit plain_unit; /* of plain numbers, from the option or a heading; or none */
    ps_traffic_unit first_unit; /* of the first amount above 0; all others must be like it */
    bool overrode_option;       /* some cell has a unit other than the option's */
    double duration;            /* of rates, in seconds */
    double unrounded;           /* the sum of the packets before they were rounded up */
    ps_arena scratch;
} ps_tally;

/* Reads the options. It comes before all else. */
ps_status ps_tally_start(ps_tally *tally);

/* Gives plain numbers the unit in the heading of their column or matrix, if it has one. */
ps_status ps_tally_take_heading(ps_tally *tally, const char *heading);

/* Adds a demand, with a plain number for its amount. */
ps_status ps_tally_add(ps_tally *tally, ps_demand demand, ps_amount amount);

/* The same for an amount as text, which may have a unit of its own. */
ps_status ps_tally_add_text(ps_tally *tally, ps_demand demand, const char *text,
                            ps_decimal decimal);

/* For a file of flows, which are in bytes: refuses a count of them that is past the limit. */
ps_status ps_tally_expect_flows(ps_tally *tally, int64_t count);

/* Adds a flow that starts after so many seconds. */
ps_status ps_tally_add_flow(ps_tally *tally, ps_demand demand, const char *bytes, double start);

/* `name` is the file's, for messages. */
ps_status ps_tally_finish(ps_tally *tally, const char *name);

#endif
