#include "base/source.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

/* Against bombs. Real topologies, tables and traces pack to about a tenth. */
enum { SMALL_UNPACKED = 48 << 20, MOST_PACKING = 200 };

enum { CHUNK = 1 << 16, GZIP_ID1 = 0x1f, GZIP_ID2 = 0x8b, GZIP_WINDOW_BITS = 16 + MAX_WBITS };

/* gzread would take a later member that is cut after its first byte for the end of the file, so we
 * call inflate ourselves. */
struct ps_file {
    int descriptor;
    uint64_t size; /* of what has been read */
    bool is_gzip, in_member, ended;
    z_stream stream; /* its input is the unused part of `chunk`, also if this is not gzip */
    unsigned char chunk[CHUNK];
};

/* Reads until at least `least` bytes are waiting, or the file ends. */
static ps_status fill_chunk(const ps_source *source, unsigned least, ps_context *context)
{
    struct ps_file *f = source->file;
    if (f->stream.avail_in == 0)
        f->stream.next_in = f->chunk;
    while (f->stream.avail_in < least && !f->ended) {
        ssize_t count =
            read(f->descriptor, f->chunk + f->stream.avail_in, CHUNK - f->stream.avail_in);
        if (count < 0)
            return ps_fail(context, "%s: %s", source->name, strerror(errno));
        f->ended = count == 0;
        f->size += (uint64_t)count;
        f->stream.avail_in += (unsigned)count;
    }
    return ps_check_cancelled(context);
}

static void pass_on(z_stream *stream)
{
    unsigned count = stream->avail_in < stream->avail_out ? stream->avail_in : stream->avail_out;
    memcpy(stream->next_out, stream->next_in, count);
    stream->next_in += count;
    stream->avail_in -= count;
    stream->next_out += count;
    stream->avail_out -= count;
}

/* As for gzip itself, other bytes may follow the last member, and zeros are only padding. */
static ps_status inflate_some(const ps_source *source, ps_context *context)
{
    struct ps_file *f = source->file;
    if (!f->in_member && *f->stream.next_in != GZIP_ID1) {
        if (*f->stream.next_in != 0)
            ps_warn_of_trailing_bytes(source->name, "gzip", context);
        f->ended = true;
        f->stream.avail_in = 0;
        return PS_OK;
    }
    int code = f->in_member ? Z_OK : inflateReset(&f->stream);
    if (code == Z_OK)
        code = inflate(&f->stream, Z_NO_FLUSH);
    f->in_member = code != Z_STREAM_END;
    if (code == Z_MEM_ERROR)
        return ps_out_of_memory(context);
    if (code != Z_OK && code != Z_STREAM_END)
        return ps_reject(context, "%s: the gzip data is damaged or cut short", source->name);
    return PS_OK;
}

static ps_status read_file(void *state, void *bytes, size_t size, size_t *got, ps_context *context)
{
    const ps_source *source = state;
    struct ps_file *f = source->file;
    *got = 0;
    f->stream.next_out = bytes;
    f->stream.avail_out = (unsigned)size;
    while (f->stream.avail_out > 0) {
        PS_TRY(fill_chunk(source, 1, context));
        if (f->stream.avail_in == 0 && !f->in_member)
            break;
        if (f->is_gzip)
            PS_TRY(inflate_some(source, context));
        else
            pass_on(&f->stream);
    }
    *got = size - f->stream.avail_out;
    return PS_OK;
}

static ps_status detect_gzip(const ps_source *source, ps_context *context)
{
    struct ps_file *f = source->file;
    PS_TRY(fill_chunk(source, 2, context));
    if (f->stream.avail_in < 2 || f->chunk[0] != GZIP_ID1 || f->chunk[1] != GZIP_ID2)
        return PS_OK;
    f->is_gzip = inflateInit2(&f->stream, GZIP_WINDOW_BITS) == Z_OK;
    return f->is_gzip ? PS_OK : ps_out_of_memory(context);
}

static bool is_bomb(const ps_source *source)
{
    return source->position > SMALL_UNPACKED &&
           source->position / MOST_PACKING > source->file->size - source->file->stream.avail_in;
}

static ps_status read_unpacked(ps_source *source, void *bytes, size_t size, size_t *got,
                               ps_context *context)
{
    PS_TRY(ps_check_cancelled(context));
    if (is_bomb(source))
        return ps_reject(context,
                         "%s: this unpacks to more than the limit of %d times its size; if it is "
                         "meant to, unpack it first",
                         source->name, MOST_PACKING);
    return source->unpacker ? ps_unpack(source->unpacker, bytes, size, got, context)
                            : read_file(source, bytes, size, got, context);
}

static ps_status read_head(ps_source *source, ps_context *context)
{
    memset(source->head, 0, sizeof source->head);
    return read_unpacked(source, source->head, PS_HEAD_SIZE, &source->head_size, context);
}

ps_status ps_source_open(ps_source *source, const char *path, ps_context *context)
{
    bool standard = strcmp(path, "-") == 0;
    *source = (ps_source){.name = standard ? "standard input" : path};
    int descriptor = standard ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return ps_reject(context, "%s: %s", source->name, strerror(errno));

    source->file = calloc(1, sizeof *source->file);
    if (!source->file) {
        close(descriptor);
        return ps_out_of_memory(context);
    }
    source->file->descriptor = descriptor;
    struct stat facts;
    if (fstat(descriptor, &facts) == 0 && S_ISDIR(facts.st_mode))
        return ps_reject(context, "%s: this is a folder; name a file in it", source->name);
    PS_TRY(detect_gzip(source, context));
    PS_TRY(read_head(source, context));
    ps_packed packed = {source->name, source->head, source->head_size, read_file, source};
    PS_TRY(ps_unpacker_open(&source->unpacker, &packed, context));
    return source->unpacker ? read_head(source, context) : PS_OK;
}

void ps_source_close(ps_source *source)
{
    ps_unpacker_close(source->unpacker);
    if (source->file) {
        if (source->file->is_gzip)
            inflateEnd(&source->file->stream);
        close(source->file->descriptor);
    }
    free(source->file);
    source->unpacker = NULL;
    source->file = NULL;
}

ps_status ps_source_read(ps_source *source, void *bytes, size_t size, size_t *got,
                         ps_context *context)
{
    if (source->position < source->head_size) {
        size_t left = source->head_size - (size_t)source->position;
        *got = left < size ? left : size;
        memcpy(bytes, source->head + source->position, *got);
    } else {
        PS_TRY(read_unpacked(source, bytes, size, got, context));
    }
    source->position += *got;
    return PS_OK;
}
