#include "base/source.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Against gzip bombs. Real topologies, tables and traces pack to about a tenth. */
enum { SMALL_UNPACKED = 48 << 20, MOST_PACKING = 200 };

static ps_status read_file(ps_source *source, void *bytes, size_t size, size_t *got,
                           ps_context *context)
{
    PS_TRY(ps_check_cancelled(context));
    int count = gzread(source->file, bytes, (unsigned)size), code;
    gzerror(source->file, &code);
    *got = count > 0 ? (size_t)count : 0;
    if (code == Z_ERRNO)
        return ps_fail(context, "%s: %s", source->name, strerror(errno));
    if (code == Z_MEM_ERROR)
        return ps_out_of_memory(context);
    if (code != Z_OK)
        return ps_reject(context, "%s: the gzip data is damaged or cut short", source->name);
    if (source->position > SMALL_UNPACKED && !gzdirect(source->file) &&
        gzoffset(source->file) > 0 &&
        source->position / MOST_PACKING > (uint64_t)gzoffset(source->file))
        return ps_reject(context,
                         "%s: this unpacks to more than the limit of %d times its size; if it is "
                         "meant to, unpack it first",
                         source->name, MOST_PACKING);
    return PS_OK;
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
    return read_file(source, source->head, PS_HEAD_SIZE, &source->head_size, context);
}

void ps_source_close(ps_source *source)
{
    if (source->file)
        gzclose(source->file);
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
        PS_TRY(read_file(source, bytes, size, got, context));
    }
    source->position += *got;
    return PS_OK;
}
