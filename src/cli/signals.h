/* How the program ends when it does not return. */
#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

#include <pktsync.h>

/* Call it first. */
void cli_catch_endings(void);

/* The task whose unfinished files a signal must not leave; or NULL. */
void cli_watch_task(const pktsync_task *task);

/* From now on, Ctrl-C says that the sweep can be resumed. */
void cli_note_resumable(void);

#endif
