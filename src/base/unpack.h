/* Unpacking xz, bzip2 and zstd through libarchive. gzip is left to zlib, since libarchive does not
 * check its checksum. */
#ifndef PS_UNPACK_H
#define PS_UNPACK_H

#include "base/context.h"

typedef struct ps_unpacker ps_unpacker;

/* Where the packed bytes come from. The first of them have been read already. */
typedef struct {
    const char *name; /* for messages */
    const unsigned char *head;
    size_t head_size;
    ps_status (*read)(void *state, void *bytes, size_t size, size_t *got, ps_context *context);
    void *state;
} ps_packed;

/* Leaves `*unpacker` NULL if the bytes are not packed. Close it whether or not this succeeds. */
ps_status ps_unpacker_open(ps_unpacker **unpacker, const ps_packed *packed, ps_context *context);
void ps_unpacker_close(ps_unpacker *unpacker);

/* Reads `size` bytes, or all that are left. */
ps_status ps_unpack(ps_unpacker *unpacker, void *bytes, size_t size, size_t *got,
                    ps_context *context);

/* For bytes after the last whole stream that do not start another. */
void ps_warn_of_trailing_bytes(const char *name, const char *method, ps_context *context);

#endif
