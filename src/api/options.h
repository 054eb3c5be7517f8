/* The one table of options, from which they are set by name, checked and listed for help. */
#ifndef PS_OPTIONS_H
#define PS_OPTIONS_H

#include "api/request.h"

typedef enum {
    PS_FLAG,   /* a bool */
    PS_TEXT,   /* a string */
    PS_TEXTS,  /* a ps_texts, since the option may be repeated */
    PS_COUNT,  /* an int64_t */
    PS_SIZE,   /* an int64_t of bytes, which may be given with a unit */
    PS_SHARE,  /* an int64_t: a number above 0 and up to 1, in parts of PS_FULL_LOAD */
    PS_COUNTS, /* a ps_values */
    PS_REAL,   /* a double */
    PS_NAME,   /* a pointer to a row of the menu */
    PS_SOURCE, /* the path of a file to read */
    PS_RESULT  /* the path of a file to write, or for `verify` to read */
} ps_option_kind;

/* What an option needs to have any effect. Its row has a set of these. An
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

/* An option applies to a shop if `shop` takes it, and to a placement if `place` does. */
typedef struct {
    const char *name, *value; /* the value's placeholder in help; NULL for a flag */
    unsigned commands;
    ps_option_kind kind;
    size_t offset; /* in ps_request */
    const char *help;
    double least, most; /* of a number; a `most` of 0 sets no limit */
    const ps_menu *menu;
    bool not_for_traffic; /* it is for shops or placements alone */
    unsigned taken_by;    /* a PS_TAKES_ flag: it is refused unless an algorithm has that */
    unsigned needs;       /* PS_NEEDS_ flags: it gets a warning unless all of those are met */
    ps_axis axis;         /* along which a sweep takes a list of its values, if any */
    const char *topic;    /* under which help lists it and the rows after it; or NULL to go on */
} ps_option;

extern const ps_option ps_options[];
extern const size_t ps_option_count;

static inline bool ps_takes_list(const ps_command *command, const ps_option *option)
{
    return (command->bit & (PS_SWEEP | PS_SHOP)) && option->axis != PS_NO_AXIS;
}

#endif
