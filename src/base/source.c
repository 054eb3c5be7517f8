#include "base/source.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Against bombs. Real topologies, tables and traces pack to about a tenth. */
enum { SMALL_UNPACKED = 48 << 20, MOST_PACKING = 200 };

static ps_status read_file(void *state, void *bytes, size_t size, size_t *got, ps_context *context)
{
    ps_source *source = state;
    int count = gzread(source->file, bytes, (unsigned)size), code;
    gzerror(source->file, &code);
    *got = count > 0 ? (size_t)count : 0;
    source->passed += *got;
    if (code == Z_ERRNO)
        return ps_fail(context, "%s: %s", source->name, strerror(errno));
    if (code == Z_MEM_ERROR)
        return ps_out_of_memory(context);
    if (code != Z_OK)
        return ps_reject(context, "%s: the gzip data is damaged or cut short", source->name);
    return ps_check_cancelled(context);
}

/* zlib cannot say how much of a pipe it has read. */
static bool is_bomb(const ps_source *source)
{
    if (source->position <= SMALL_UNPACKED)
        return false;
    int64_t packed = gzdirect(source->file) ? (int64_t)source->passed : gzoffset(source->file);
    return packed > 0 && source->position / MOST_PACKING > (uint64_t)packed;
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

    source->file = gzdopen(descriptor, "rb");
    if (!source->file) {
        close(descriptor);
        return ps_out_of_memory(context);
    }
    struct stat facts;
    if (fstat(descriptor, &facts) == 0 && S_ISDIR(facts.st_mode))
        return ps_reject(context, "%s: this is a folder; name a file in it", source->name);
    PS_TRY(read_head(source, context));
    ps_packed packed = {source->name, source->head, source->head_size, read_file, source};
    PS_TRY(ps_unpacker_open(&source->unpacker, &packed, context));
    return source->unpacker ? read_head(source, context) : PS_OK;
}

void ps_source_close(ps_source *source)
{
    ps_unpacker_close(source->unpacker);
    if (source->file)
        gzclose(source->file);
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
