/* How the program ends when it does not return. */
#ifndef PS_SIGNALS_H
#define PS_SIGNALS_H

#include "base/outfile.h"

/* Call it first. */
void ps_catch_endings(void);

/* The files whose temporary names a signal must not leave; or none. */
void ps_watch_files(const ps_outfile *files, size_t count);

#endif
