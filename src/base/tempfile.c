#include "base/tempfile.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Closes the descriptor in any case. On failure, errno has the cause. */
static bool write_and_close(int descriptor, const void *bytes, size_t size)
{
    FILE *stream = fdopen(descriptor, "wb");
    bool written = stream && fwrite(bytes, 1, size, stream) == size;
    int cause = errno;
    bool closed = (stream ? fclose(stream) : close(descriptor)) == 0;
    if (!written)
        errno = cause;
    return written && closed;
}

ps_status ps_tempfile_create(ps_tempfile *file, const void *bytes, size_t size, ps_context *context)
{
    const char *folder = getenv("TMPDIR");
    if (!folder || !*folder)
        folder = "/tmp";
    int length = snprintf(file->path, sizeof file->path, "%s/pktsync-XXXXXX", folder);
    int descriptor = -1;
    if (length > 0 && (size_t)length < sizeof file->path)
        descriptor = mkstemp(file->path);
    else
        errno = ENAMETOOLONG;
    file->exists = descriptor >= 0;
    if (file->exists && write_and_close(descriptor, bytes, size))
        return PS_OK;

    ps_status status =
        ps_fail(context, "%.500s: cannot write a temporary file: %s; set TMPDIR to another folder",
                folder, strerror(errno));
    ps_tempfile_remove(file);
    return status;
}

void ps_tempfile_remove(ps_tempfile *file)
{
    if (file->exists)
        (void)unlink(file->path); /* nothing depends on it */
    file->exists = false;
}
