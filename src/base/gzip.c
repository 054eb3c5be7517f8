#include "base/gzip.h"

#include "base/stream.h"

#include <assert.h>
#include <limits.h>

#define ZLIB_CONST
#include <zlib.h>

enum {
    CHUNK_SIZE = 1 << 16,
    WITH_GZIP_HEADER = 16, /* zlib takes it as an addition to the window's bits */
    MEMORY_LEVEL = 8,      /* zlib's default */
};

struct ps_gzip {
    FILE *in, *out;
    ps_stream_ends ends;
    z_stream deflater;
    bool has_data; /* in the current member */
    unsigned char chunk[CHUNK_SIZE];
};

static void run_deflater(ps_gzip *gzip, int flush)
{
    do {
        gzip->deflater.next_out = gzip->chunk;
        gzip->deflater.avail_out = CHUNK_SIZE;
        (void)deflate(&gzip->deflater, flush); /* it fails only if it is misused */
        (void)fwrite(gzip->chunk, 1, CHUNK_SIZE - gzip->deflater.avail_out, gzip->out);
    } while (gzip->deflater.avail_out == 0);
}

static void take_bytes(void *state, const char *bytes, size_t size)
{
    ps_gzip *gzip = state;
    assert(size <= UINT_MAX);
    if (size == 0)
        return;
    gzip->has_data = true;
    gzip->deflater.next_in = (const Bytef *)bytes;
    gzip->deflater.avail_in = (uInt)size;
    run_deflater(gzip, Z_NO_FLUSH);
}

static void *allocate(void *arena, uInt count, uInt size)
{
    return ps_alloc(arena, count, size);
}

static void release(void *arena, void *memory)
{
    ps_release(arena, memory);
}

FILE *ps_gzip_open(FILE *out, ps_gzip **gzip, ps_arena *arena)
{
    ps_gzip *g;
    if (!PS_NEW(arena, g, 1))
        return NULL;
    g->out = out;
    g->ends = (ps_stream_ends){.write = take_bytes, .state = g};
    g->deflater = (z_stream){.zalloc = allocate, .zfree = release, .opaque = arena};
    if (deflateInit2(&g->deflater, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS + WITH_GZIP_HEADER,
                     MEMORY_LEVEL, Z_DEFAULT_STRATEGY) != Z_OK)
        return NULL;
    g->in = ps_open_stream(&g->ends);
    *gzip = g->in ? g : NULL;
    return g->in;
}

void ps_gzip_flush(ps_gzip *gzip)
{
    (void)fflush(gzip->in); /* take_bytes cannot fail */
    if (!gzip->has_data)
        return;
    run_deflater(gzip, Z_FINISH);
    (void)deflateReset(&gzip->deflater);
    gzip->has_data = false;
}
