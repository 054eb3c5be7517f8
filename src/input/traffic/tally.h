/* Traffic as a file gives it. The tally applies the rules that all formats share. */
#ifndef PS_TALLY_H
#define PS_TALLY_H

#include "input/options.h"
#include "input/traffic/amount.h"
#include "model/traffic.h"

#define PS_FEMTOSECONDS INT64_C(1000000000000000) /* in a second */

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
    double duration;            /* of rates, in seconds */
    double unrounded;           /* the sum of the packets before they were rounded up */
    bool overrode_option;       /* some cell has a unit other than the option's */

    int64_t time_unit;   /* of --time-unit, in femtoseconds; or 0 */
    bool used_time_unit; /* some release has come from a plain number in it */

    /* With --replay, in femtoseconds on the file's own clock. */
    bool has_earliest;
    ps_wide earliest;
    PS_VECTOR(ps_wide) starts; /* by timed row */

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

/* The same for a row with a release. Either all rows have one, or none. */
ps_status ps_tally_add_timed(ps_tally *tally, ps_timed_demand row, const char *text,
                             ps_decimal decimal);

/* For --replay. Releases count from the earliest time that is noted, in femtoseconds. */
void ps_tally_note_time(ps_tally *tally, ps_wide time);

/* Adds a timed row for packets that are among the demands already. Its release is set at the end,
 * and is 0 if it starts before any time that was noted. */
ps_status ps_tally_replay(ps_tally *tally, ps_demand demand, ps_wide start);

/* For a file of flows, which are in bytes: refuses a count of them that is past the limit. */
ps_status ps_tally_expect_flows(ps_tally *tally, int64_t count);

/* Adds a flow. Its `start` is NULL if it has none. That counts units of so many femtoseconds,
 * unless --time-unit gives another. */
ps_status ps_tally_add_flow(ps_tally *tally, ps_demand demand, const char *bytes,
                            const ps_amount *start, int64_t unit);

/* `name` is the file's, for messages. */
ps_status ps_tally_finish(ps_tally *tally, const char *name);

#endif
