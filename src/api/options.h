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
    const char *topic;    /* under which help lists it and the rows after it; or NULL to go on */
    ps_axis axis;         /* along which a sweep takes a list of its values, if any */
} ps_option;

extern const ps_option ps_options[];
extern const size_t ps_option_count;

static inline bool ps_takes_list(const ps_command *command, const ps_option *option)
{
    return (command->bit & (PS_SWEEP | PS_SHOP)) && option->axis != PS_NO_AXIS;
}

#endif
