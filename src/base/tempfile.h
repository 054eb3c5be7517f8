/* A short-lived file, for a library that reads only from a path. */
#ifndef PS_TEMPFILE_H
#define PS_TEMPFILE_H

#include "base/context.h"

typedef struct {
    char path[512];
    bool exists;
} ps_tempfile;

/* Writes the bytes to a new file in $TMPDIR, or else in /tmp, that only this user can read. A
 * failure leaves no file. */
ps_status ps_tempfile_create(ps_tempfile *file, const void *bytes, size_t size,
                             ps_context *context);

/* Does nothing if the file is gone already. The path stays, for messages. */
void ps_tempfile_remove(ps_tempfile *file);

#endif
