/* The table of options, from which both the parser and --help work. */
#ifndef PS_OPTIONS_H
#define PS_OPTIONS_H

#include "cli/cli.h"

typedef struct {
    const char *name, *value; /* no value for a flag */
    unsigned commands;
    enum {
        PS_FLAG,
        PS_TEXT,
        PS_TEXTS, /* the option may be repeated */
        PS_COUNT,
        PS_COUNTS,
        PS_REAL,
        PS_NAME
    } kind;        /* bool, text, ps_texts, int64_t, ps_values, double, row */
    size_t offset; /* in ps_arguments */
    const char *help;
    double least, most; /* of a number; a `most` of 0 sets no limit */
    const ps_menu *menu;
    bool networkless; /* it is for shops or placements, and not for traffic */
    unsigned needs;   /* an algorithm that takes this */
    ps_axis axis;     /* along which a sweep takes a list of its values, if any */
} ps_option;

extern const ps_option ps_options[];
extern const size_t ps_option_count;

static inline bool ps_takes_list(const ps_command *command, const ps_option *option)
{
    return (command->bit & (PS_SWEEP | PS_SHOP)) && option->axis != PS_NO_AXIS;
}

/* Checks a number against the option's range. `text` is how the user wrote it. */
ps_status ps_check_range(const ps_option *option, const char *text, double value,
                         ps_context *context);

/* Reads a list of numbers and ranges, or of names as their places in the option's menu. */
ps_status ps_parse_list(const ps_option *option, const char *text, ps_values *values,
                        ps_arena *arena, ps_context *context);

/* `words` follow the command's name, and end with NULL. */
ps_status ps_parse_arguments(const ps_command *command, char **words, ps_arguments *arguments,
                             ps_context *context);

/* The last step of parsing. `given` says which options were. */
ps_status ps_settle_arguments(const ps_command *command, const bool *given, ps_arguments *arguments,
                              ps_context *context);

void ps_print_overview(void);
void ps_print_help(const ps_command *command);

#endif
