#include "base/compress.h"

#include "base/parser_guard.h"
#include "base/stream.h"

#include <archive.h>
#include <archive_entry.h>
#include <assert.h>
#include <limits.h>
#include <string.h>
#include <strings.h>

#define ZLIB_CONST
#include <zlib.h>

enum {
    CHUNK_SIZE = 1 << 16,
    WITH_GZIP_HEADER = 16, /* zlib takes it as an addition to the window's bits */
    MEMORY_LEVEL = 8,      /* zlib's default */
};

/* The levels are quick ones, since a trace may have gigabytes. */
static const ps_compression methods[] = {
    {"gzip", ".gz", .best_ratio = 10}, /* it shrinks whole frames 3 to 6 times */
    {"gzip", ".svgz", .best_ratio = 10},
    {"xz", ".xz", 200, archive_write_add_filter_xz, "1"},
    {"bzip2", ".bz2", 200, archive_write_add_filter_bzip2, "9"},
    {"zstd", ".zst", 200, archive_write_add_filter_zstd, "3"},
};

struct ps_compressor {
    const ps_compression *method;
    FILE *in, *out;
    ps_stream_ends ends;
    bool in_member, has_member, failed;
    struct archive *archive; /* of the current member */
    z_stream deflater;
    unsigned char chunk[CHUNK_SIZE];
};

const ps_compression *ps_compression_of(const char *path)
{
    const char *ending = strrchr(path, '.');
    for (size_t i = 0; ending && i < PS_COUNT_OF(methods); i++)
        if (strcasecmp(ending, methods[i].ending) == 0)
            return &methods[i];
    return NULL;
}

/* zlib. */

static void *allocate(void *arena, uInt count, uInt size)
{
    return ps_alloc(arena, count, size);
}

static void release(void *arena, void *memory)
{
    ps_release(arena, memory);
}

static bool init_deflater(ps_compressor *c, ps_arena *arena)
{
    c->deflater = (z_stream){.zalloc = allocate, .zfree = release, .opaque = arena};
    return deflateInit2(&c->deflater, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS + WITH_GZIP_HEADER,
                        MEMORY_LEVEL, Z_DEFAULT_STRATEGY) == Z_OK;
}

static void deflate_bytes(ps_compressor *c, const char *bytes, size_t size, bool ends_member)
{
    assert(size <= UINT_MAX);
    c->deflater.next_in = (const Bytef *)bytes;
    c->deflater.avail_in = (uInt)size;
    do {
        c->deflater.next_out = c->chunk;
        c->deflater.avail_out = CHUNK_SIZE;
        (void)deflate(&c->deflater, ends_member ? Z_FINISH : Z_NO_FLUSH); /* only misuse fails */
        (void)fwrite(c->chunk, 1, CHUNK_SIZE - c->deflater.avail_out, c->out);
    } while (c->deflater.avail_out == 0);
    if (ends_member)
        (void)deflateReset(&c->deflater);
}

/* libarchive. It never learns of a write error, so it fails only when memory runs out. */

static la_ssize_t pass_on(struct archive *archive, void *out, const void *bytes, size_t size)
{
    (void)archive;
    (void)fwrite(bytes, 1, size, out);
    return (la_ssize_t)size;
}

/* Without a method's own library, libarchive warns that it will run a program instead. */
ps_status ps_can_compress(const ps_compression *method, bool *can, ps_context *context)
{
    *can = true;
    if (!method->add_filter)
        return PS_OK;
    ps_enter_parser();
    struct archive *archive = archive_write_new();
    int support = archive ? method->add_filter(archive) : ARCHIVE_FATAL;
    (void)archive_write_free(archive); /* it was never opened */
    ps_leave_parser();
    *can = support == ARCHIVE_OK;
    return *can || support == ARCHIVE_WARN ? PS_OK : ps_out_of_memory(context);
}

/* The "raw" format is the bytes of one entry, and a block size of 0 leaves them without padding. */
static bool open_archive(ps_compressor *c)
{
    struct archive *a = c->archive = archive_write_new();
    struct archive_entry *entry = archive_entry_new();
    if (entry)
        archive_entry_set_filetype(entry, AE_IFREG);
    bool opened = a && entry && c->method->add_filter(a) == ARCHIVE_OK &&
                  archive_write_set_filter_option(a, NULL, "compression-level", c->method->level) ==
                      ARCHIVE_OK &&
                  archive_write_set_format_raw(a) == ARCHIVE_OK &&
                  archive_write_set_bytes_per_block(a, 0) == ARCHIVE_OK &&
                  archive_write_open(a, c->out, NULL, pass_on, NULL) == ARCHIVE_OK &&
                  archive_write_header(a, entry) == ARCHIVE_OK;
    archive_entry_free(entry);
    return opened;
}

static void archive_bytes(ps_compressor *c, const char *bytes, size_t size, bool ends_member)
{
    ps_enter_parser();
    c->failed = (!c->archive && !open_archive(c)) ||
                (size > 0 && archive_write_data(c->archive, bytes, size) != (la_ssize_t)size) ||
                (ends_member && archive_write_close(c->archive) != ARCHIVE_OK);
    if (ends_member || c->failed) {
        (void)archive_write_free(c->archive); /* closing has reported any failure */
        c->archive = NULL;
    }
    ps_leave_parser();
}

/* The stream. */

static void compress_bytes(ps_compressor *c, const char *bytes, size_t size, bool ends_member)
{
    if (c->failed)
        return;
    (c->method->add_filter ? archive_bytes : deflate_bytes)(c, bytes, size, ends_member);
    c->in_member = !ends_member;
    c->has_member = true;
}

static void take_bytes(void *compressor, const char *bytes, size_t size)
{
    if (size > 0)
        compress_bytes(compressor, bytes, size, false);
}

FILE *ps_compressor_open(const ps_compression *method, FILE *out, ps_compressor **compressor,
                         ps_arena *arena)
{
    ps_compressor *c;
    if (!PS_NEW(arena, c, 1) || (!method->add_filter && !init_deflater(c, arena)))
        return NULL;
    c->method = method;
    c->out = out;
    c->ends = (ps_stream_ends){.write = take_bytes, .state = c};
    c->in = ps_open_stream(&c->ends);
    *compressor = c->in ? c : NULL;
    return c->in;
}

void ps_compressor_flush(ps_compressor *c, bool is_last)
{
    (void)fflush(c->in); /* take_bytes keeps any failure */
    if (c->in_member || (is_last && !c->has_member))
        compress_bytes(c, NULL, 0, true);
}

bool ps_compressor_failed(const ps_compressor *c)
{
    return c->failed;
}

void ps_compressor_close(ps_compressor *c)
{
    c->failed = true; /* so that closing compresses no more */
    (void)fclose(c->in);
    (void)archive_write_free(c->archive);
}
