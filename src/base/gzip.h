/* A stream that compresses what it is given, as gzip, into another. */
#ifndef PS_GZIP_H
#define PS_GZIP_H

#include "base/arena.h"

#include <stdio.h>

typedef struct ps_gzip ps_gzip;

/* Returns the stream, or NULL if memory runs out. Close it before `out`, which is where write
 * errors show, and before freeing the arena. The same data always gives the same bytes. */
FILE *ps_gzip_open(FILE *out, ps_gzip **gzip, ps_arena *arena);

/* Passes everything on, so that `out` holds a whole gzip file. Anything written later becomes a
 * further member of that file. */
void ps_gzip_flush(ps_gzip *gzip);

#endif
