/* The bytes of an input file or of standard input, unpacked if they are gzip, xz, bzip2 or zstd. */
#ifndef PS_SOURCE_H
#define PS_SOURCE_H

#include "base/unpack.h"

enum { PS_HEAD_SIZE = 256 };

typedef struct {
    const char *name;                     /* for messages */
    struct ps_file *file;                 /* it unpacks gzip, and passes on anything else */
    ps_unpacker *unpacker;                /* of the other methods; or NULL */
    unsigned char head[PS_HEAD_SIZE + 1]; /* the first bytes, for telling formats apart; then 0s */
    size_t head_size;
    uint64_t position;
} ps_source;

/* "-" is standard input. Close the source whether or not this succeeds. */
ps_status ps_source_open(ps_source *source, const char *path, ps_context *context);
void ps_source_close(ps_source *source);

/* Reads up to `size` bytes, which must be below 2 GB. At the end `*got` is 0. */
ps_status ps_source_read(ps_source *source, void *bytes, size_t size, size_t *got,
                         ps_context *context);

#endif
