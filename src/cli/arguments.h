/* From the words of the command line to a task's inputs and options. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include "cli/terminal.h"

/* `words` follow the command's name, and end with NULL. This stops at the first that the task
 * refuses; or at a request for help, and then returns true. */
bool cli_take_arguments(pktsync_task *task, char **words, cli_terminal *terminal);

#endif
