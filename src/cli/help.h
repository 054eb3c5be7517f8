/* The text of --help. The options and the lists of names come from the library. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include <pktsync.h>

void cli_print_overview(void);

/* The task is one of this command. */
void cli_print_help(const pktsync_task *task, const char *command);

#endif
