/* A stream that compresses what it is given into another: as gzip through zlib, and as xz, bzip2 or
 * zstd through libarchive. The same data always gives the same bytes. */
#ifndef PS_COMPRESS_H
#define PS_COMPRESS_H

#include "base/arena.h"

#include <stdio.h>

struct archive;

typedef struct {
    const char *name, *ending;
    int best_ratio; /* by which it shrinks a trace or a schedule, at most */

    /* Private: libarchive's filter and its level; NULL for gzip. */
    int (*add_filter)(struct archive *archive);
    const char *level;
} ps_compression;

/* The compression that the end of a file's name asks for, in any case; or NULL. */
const ps_compression *ps_compression_of(const char *path);

/* Sets `*can` to whether this system's libarchive was built with it. */
ps_status ps_can_compress(const ps_compression *method, bool *can, ps_context *context);

typedef struct ps_compressor ps_compressor;

/* Returns the stream, or NULL if memory runs out. Write errors show in `out`. Close the compressor
 * before `out`, and before freeing the arena. */
FILE *ps_compressor_open(const ps_compression *method, FILE *out, ps_compressor **compressor,
                         ps_arena *arena);

/* Passes everything on, so that `out` holds a whole compressed file. Anything written later becomes
 * a further member of that file. With `is_last`, even no data gets a member. */
void ps_compressor_flush(ps_compressor *compressor, bool is_last);

/* Whether data was lost because memory ran out. */
bool ps_compressor_failed(const ps_compressor *compressor);

/* Closes the stream. What was not flushed is lost. */
void ps_compressor_close(ps_compressor *compressor);

#endif
