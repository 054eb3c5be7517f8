#include "base/unpack.h"

#include "base/parser_guard.h"

#include <archive.h>
#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK = 1 << 16 };

/* libarchive needs this many bytes to recognise a further stream of bzip2. */
enum { TAIL = 14 };

/* A '?' in a signature stands for any byte. */
static const struct method {
    const char *name, *signature;
    int (*support)(struct archive *archive);
} methods[] = {
    {"xz", "\3757zXZ", archive_read_support_filter_xz},
    {"bzip2", "BZh?1AY&SY", archive_read_support_filter_bzip2},
    {"bzip2", "BZh?\027rE8P", archive_read_support_filter_bzip2}, /* of nothing */
    {"zstd", "\x28\xb5\x2f\xfd", archive_read_support_filter_zstd},
    {"zstd", "?\x2a\x4d\x18", archive_read_support_filter_zstd}, /* as pzstd starts */
};

struct ps_unpacker {
    ps_packed packed;
    const struct method *method;
    struct archive *archive;
    ps_context *context;
    ps_status status; /* of reading the packed bytes; its message beats libarchive's */
    bool ended, is_checked;
    uint64_t fed;             /* the bytes that libarchive has been given */
    unsigned char tail[TAIL]; /* the last of those, each at its position modulo TAIL */
    size_t waiting;           /* bytes of the head, in `chunk` */
    unsigned char chunk[CHUNK];
};

static bool has_signature(const ps_packed *packed, const char *signature)
{
    for (size_t i = 0; signature[i] != '\0'; i++)
        if (i == packed->head_size ||
            (signature[i] != '?' && packed->head[i] != (unsigned char)signature[i]))
            return false;
    return true;
}

static la_ssize_t feed(struct archive *archive, void *state, const void **bytes)
{
    (void)archive;
    ps_unpacker *u = state;
    size_t got = u->waiting;
    u->waiting = 0;
    if (got == 0 && u->status == PS_OK)
        u->status = u->packed.read(u->packed.state, u->chunk, CHUNK, &got, u->context);
    for (size_t i = got > TAIL ? got - TAIL : 0; i < got; i++)
        u->tail[(u->fed + i) % TAIL] = u->chunk[i];
    u->fed += got;
    *bytes = u->chunk;
    return u->status == PS_OK ? (la_ssize_t)got : ARCHIVE_FATAL;
}

static ps_status explain_failure(const ps_unpacker *u)
{
    if (u->status != PS_OK)
        return u->status;
    if (archive_errno(u->archive) == ENOMEM)
        return ps_out_of_memory(u->context);
    return ps_reject(u->context, "%s: the %s data is damaged or cut short", u->packed.name,
                     u->method->name);
}

/* Without a method's own library, libarchive warns that it will run a program instead. */
static ps_status start(ps_unpacker *u)
{
    u->archive = archive_read_new();
    if (!u->archive)
        return ps_out_of_memory(u->context);
    int support = u->method->support(u->archive);
    if (support == ARCHIVE_WARN)
        return ps_reject(u->context, "%s: this system's libarchive lacks %s; unpack the file first",
                         u->packed.name, u->method->name);
    struct archive_entry *entry;
    if (support != ARCHIVE_OK || archive_read_support_format_raw(u->archive) != ARCHIVE_OK ||
        archive_read_support_format_empty(u->archive) != ARCHIVE_OK ||
        archive_read_open(u->archive, u, NULL, feed, NULL) != ARCHIVE_OK ||
        archive_filter_code(u->archive, 0) == ARCHIVE_FILTER_NONE)
        return explain_failure(u);
    int found = archive_read_next_header(u->archive, &entry);
    u->ended = found == ARCHIVE_EOF;
    return found == ARCHIVE_OK || u->ended ? PS_OK : explain_failure(u);
}

ps_status ps_unpacker_open(ps_unpacker **unpacker, const ps_packed *packed, ps_context *context)
{
    const struct method *method = methods;
    *unpacker = NULL;
    while (!has_signature(packed, method->signature))
        if (++method == methods + PS_COUNT_OF(methods))
            return PS_OK;
    ps_unpacker *u = *unpacker = calloc(1, sizeof *u);
    if (!u)
        return ps_out_of_memory(context);
    assert(packed->head_size <= CHUNK);
    u->packed = *packed;
    u->method = method;
    u->context = context;
    u->waiting = packed->head_size;
    memcpy(u->chunk, packed->head, packed->head_size);
    ps_enter_parser();
    ps_status status = start(u);
    ps_leave_parser();
    return status;
}

void ps_unpacker_close(ps_unpacker *unpacker)
{
    if (unpacker)
        archive_read_free(unpacker->archive);
    free(unpacker);
}

void ps_warn_of_trailing_bytes(const char *name, const char *method, ps_context *context)
{
    ps_warn(context, "%s: what follows the %s data is left out; check that the file is not damaged",
            name, method);
}

/* libarchive ends without an error at bytes that it does not recognise as a further stream, even if
 * they are the start of one that is cut short. */
static ps_status check_end(ps_unpacker *u)
{
    uint64_t used = (uint64_t)archive_filter_bytes(u->archive, -1);
    u->is_checked = true;
    if (used >= u->fed)
        return u->status;
    if (u->fed - used < TAIL && u->tail[used % TAIL] == (unsigned char)*u->method->signature)
        return explain_failure(u);
    ps_warn_of_trailing_bytes(u->packed.name, u->method->name, u->context);
    return u->status;
}

ps_status ps_unpack(ps_unpacker *u, void *bytes, size_t size, size_t *got, ps_context *context)
{
    u->context = context;
    ps_enter_parser();
    la_ssize_t count = u->ended ? 0 : archive_read_data(u->archive, bytes, size);
    ps_leave_parser();
    *got = count > 0 ? (size_t)count : 0;
    if (count < 0)
        return explain_failure(u);
    u->ended = count == 0;
    return u->ended && !u->is_checked ? check_end(u) : PS_OK;
}
