/* An output file that appears whole or not at all. */
#ifndef PS_OUTFILE_H
#define PS_OUTFILE_H

#include "base/arena.h"
#include "base/compress.h"

#include <stdio.h>

typedef struct {
    const char *name; /* for messages */
    FILE *stream;     /* NULL unless the file is open */
    ps_arena arena;   /* freed with the file */
    uint64_t records; /* the calls of ps_outfile_check */

    /* Private. */
    const ps_compression *compression; /* NULL unless `stream` compresses */
    ps_compressor *compressor;
    FILE *compressed;         /* where it then writes */
    char *target, *temporary; /* NULL where the file is written in place */
    bool visible;             /* the temporary name exists */
} ps_outfile;

/* "-" is standard output. That, a pipe and a device are written in place. The stream compresses
 * if the name asks for that; see ps_compression_of. Close the file whether or not this succeeds. */
ps_status ps_outfile_open(ps_outfile *file, const char *path, ps_context *context);

/* Call it after each record of a long file. It reports any write that has failed, while errno still
 * has the cause. */
ps_status ps_outfile_check(ps_outfile *file, ps_context *context);

/* Whether it will take the place of its name, and is not written in place. */
static inline bool ps_outfile_is_replacement(const ps_outfile *file)
{
    return file->target != NULL;
}

static inline bool ps_outfile_is_compressed(const ps_outfile *file)
{
    return file->compression != NULL;
}

/* Refuses if the file's disk has less room than this, or than this could be compressed to. */
ps_status ps_outfile_check_room(const ps_outfile *file, int64_t bytes, ps_context *context);

/* Gives the file its name now, for one that is meant to be seen as it grows. It stays open.
 * If it is compressed, each call ends a member of it. */
ps_status ps_outfile_publish(ps_outfile *file, ps_context *context);

/* Both skip files that are not open. `commit` gives each file its name, once all are complete. */
ps_status ps_outfile_flush(ps_outfile *files, size_t count, ps_context *context);
ps_status ps_outfile_commit(ps_outfile *files, size_t count, ps_context *context);

/* What was not committed is gone. */
void ps_outfile_close(ps_outfile *file);

/* For a process that is about to end without closing the file. A signal handler may call it. */
void ps_outfile_remove_temporary(const ps_outfile *file);

/* Whether writing to `output` would replace or spoil the file `other`. */
bool ps_same_file(const char *output, const char *other);

#endif
