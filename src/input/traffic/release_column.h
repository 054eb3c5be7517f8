/* The column of a traffic table that says when a row's packets are released. It is known only by
 * its heading, which may end in a unit: release, release_time_us or "Release (ms)". */
#ifndef PS_RELEASE_COLUMN_H
#define PS_RELEASE_COLUMN_H

#include "base/table.h"
#include "base/units.h"
#include "input/traffic/tally.h"

typedef struct {
    int position;            /* or PS_ABSENT */
    int unit_position;       /* of the heading that holds the unit, which may be the next */
    char unit[PS_UNIT_SIZE]; /* of plain numbers; empty for ticks */
    bool has_option_unit;    /* that unit is from --time-unit, not from the heading */
    ps_decimal decimal;
} ps_release_column;

/* `row` is the first below the header. `time_unit` is the option's, or NULL. */
ps_status ps_find_release_column(const ps_table *row, const char *time_unit,
                                 ps_release_column *column);

/* Sets the `release` and the `seconds`. */
ps_status ps_read_release(const ps_release_column *column, const ps_table *row, ps_tally *tally,
                          ps_timed_demand *timed);

/* Whether another column's heading suggests that it holds releases. */
bool ps_is_like_release(const char *heading);

#endif
