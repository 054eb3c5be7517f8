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
        PS_COUNT,
        PS_REAL,
        PS_NAME
    } kind;        /* bool, text, int64_t, double, row */
    size_t offset; /* in ps_arguments */
    const char *help;
    double least, most; /* of a number; a `most` of 0 sets no limit */
    const ps_menu *menu;
} ps_option;

extern const ps_option ps_options[];
extern const size_t ps_option_count;

/* `words` follow the command's name, and end with NULL. */
ps_status ps_parse_arguments(const ps_command *command, char **words, ps_arguments *arguments,
                             ps_context *context);

void ps_print_overview(void);
void ps_print_help(const ps_command *command);

#endif
