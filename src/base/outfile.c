/* The data goes to a file without a name, which the system removes however the process ends, and
 * is linked into place when complete. Only Linux can do that, and not on every file system.
 * Elsewhere the file has a temporary name from the start. */
#include "base/outfile.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#ifdef HAVE___FSETLOCKING
#include <stdio_ext.h>
#endif

enum {
    BUFFER_SIZE = 1 << 18,
    MOST_SYMLINKS = 40,
    RECORDS_PER_ADVICE = 1 << 18,
    LARGE_FILE = 1 << 27,
};

static ps_status cannot_write(const ps_outfile *file, ps_context *context)
{
    return ps_fail(context, "%s: cannot write: %s", file->name, strerror(errno ? errno : EIO));
}

/* The stream of the file itself. */
static FILE *raw_stream(const ps_outfile *file)
{
    return file->compression ? file->compressed : file->stream;
}

/* The length of the path's folder, with its slash. */
static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

/* Follows symbolic links, so that they stay and the file behind them is replaced, or created. */
static char *resolve(const char *path, char target[PATH_MAX])
{
    char link[PATH_MAX];
    *target = '\0';
    ps_append(target, PATH_MAX, "%s", path);
    for (int i = 0; i < MOST_SYMLINKS; i++) {
        ssize_t length = readlink(target, link, sizeof link);
        if (length <= 0)
            break;
        target[link[0] == '/' ? 0 : folder_length(target)] = '\0';
        ps_append(target, PATH_MAX, "%.*s", (int)length, link);
    }
    return target;
}

/* Such a file can get a name only through /proc; see make_visible. */
static int create_nameless(const char *folder)
{
#if HAVE_DECL_O_TMPFILE
    if (access("/proc/self/fd", X_OK) == 0)
        return open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
#endif
    (void)folder;
    return -1;
}

static int create_temporary(ps_outfile *file, const char *folder)
{
    int descriptor = create_nameless(folder);
    if (descriptor < 0) {
        descriptor = open(file->temporary, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
        file->visible = descriptor >= 0;
    }
    return descriptor;
}

static int open_replacement(ps_outfile *file, const char *path)
{
    char target[PATH_MAX];
    if (strlen(resolve(path, target)) == PATH_MAX - 1) { /* it was cut short */
        errno = ENAMETOOLONG;
        return -1;
    }
    file->target = ps_format(&file->arena, "%s", target);
    if (!file->target)
        return -1;
    int length = folder_length(file->target);
    char *folder = ps_format(&file->arena, "%.*s.", length, file->target);
    file->temporary = ps_format(&file->arena, "%.*s.%.200s.%ld.part", length, file->target,
                                file->target + length, (long)getpid());
    return file->arena.failed ? -1 : create_temporary(file, folder);
}

static int open_descriptor(ps_outfile *file, const char *path)
{
    struct stat earlier;
    if (strcmp(path, "-") == 0)
        return dup(STDOUT_FILENO);
    if (stat(path, &earlier) != 0)
        return errno == ENOENT && *path ? open_replacement(file, path) : -1;
    if (!S_ISREG(earlier.st_mode))
        return open(path, O_WRONLY | O_CLOEXEC);

    int descriptor = access(path, W_OK) == 0 ? open_replacement(file, path) : -1;
    if (descriptor >= 0) /* not every file system has permissions */
        (void)fchmod(descriptor, earlier.st_mode & 0777);
    return descriptor;
}

static void speed_up(FILE *stream, char *buffer)
{
    (void)setvbuf(stream, buffer, _IOFBF, BUFFER_SIZE); /* only speed depends on it */
#ifdef HAVE___FSETLOCKING
    __fsetlocking(stream, FSETLOCKING_BYCALLER); /* locking costs as much as making a frame */
#endif
}

static ps_status start_compressing(ps_outfile *file, const ps_compression *method,
                                   ps_context *context)
{
    bool can;
    PS_TRY(ps_can_compress(method, &can, context));
    if (!can) {
        ps_warn(context,
                "%s: this system's libarchive lacks %s, so this is not compressed; use .gz",
                file->name, method->name);
        return PS_OK;
    }
    char *buffer = ps_alloc(&file->arena, BUFFER_SIZE, 1);
    FILE *stream =
        buffer ? ps_compressor_open(method, file->stream, &file->compressor, &file->arena) : NULL;
    if (!stream)
        return ps_out_of_memory(context);
    file->compression = method;
    file->compressed = file->stream;
    file->stream = stream;
    speed_up(stream, buffer);
    return PS_OK;
}

ps_status ps_outfile_open(ps_outfile *file, const char *path, ps_context *context)
{
    *file = (ps_outfile){.name = strcmp(path, "-") == 0 ? "standard output" : path};
    char *buffer = ps_alloc(&file->arena, BUFFER_SIZE, 1);
    int descriptor = buffer ? open_descriptor(file, path) : -1;
    PS_TRY(ps_arena_check(&file->arena, context));
    if (descriptor < 0)
        return cannot_write(file, context);
    file->stream = fdopen(descriptor, "wb");
    if (!file->stream) {
        close(descriptor);
        return ps_out_of_memory(context);
    }
    speed_up(file->stream, buffer);
    const ps_compression *method = ps_compression_of(path);
    return method ? start_compressing(file, method, context) : PS_OK;
}

/* A trace of gigabytes would fill the page cache, and finding those pages can cost more than making
 * the trace. So the system is advised to write it out and forget it as it grows. */
static void release_cache(FILE *stream)
{
#ifdef HAVE_POSIX_FADVISE
    off_t written = lseek(fileno(stream), 0, SEEK_CUR);
    if (written > LARGE_FILE)
        (void)posix_fadvise(fileno(stream), 0, written, POSIX_FADV_DONTNEED);
#endif
    (void)stream;
}

static ps_status check_written(const ps_outfile *file, ps_context *context)
{
    if (file->compression && ps_compressor_failed(file->compressor))
        return ps_out_of_memory(context);
    return ferror(raw_stream(file)) ? cannot_write(file, context) : PS_OK;
}

ps_status ps_outfile_check(ps_outfile *file, ps_context *context)
{
    if (++file->records % RECORDS_PER_ADVICE == 0 && file->target && !ferror(raw_stream(file)))
        release_cache(raw_stream(file));
    return check_written(file, context);
}

static ps_status flush_all(ps_outfile *files, size_t count, bool is_last, ps_context *context)
{
    for (size_t i = 0; i < count; i++) {
        if (!files[i].stream)
            continue;
        if (files[i].compression)
            ps_compressor_flush(files[i].compressor, is_last);
        if (fflush(raw_stream(&files[i])) != 0)
            return cannot_write(&files[i], context);
        PS_TRY(check_written(&files[i], context));
    }
    return PS_OK;
}

ps_status ps_outfile_flush(ps_outfile *files, size_t count, ps_context *context)
{
    return flush_all(files, count, false, context);
}

ps_status ps_outfile_check_room(const ps_outfile *file, int64_t bytes, ps_context *context)
{
    struct stat kind;
    struct statvfs disk;
    if (fstat(fileno(raw_stream(file)), &kind) != 0 || !S_ISREG(kind.st_mode) ||
        fstatvfs(fileno(raw_stream(file)), &disk) != 0 || disk.f_blocks == 0)
        return PS_OK; /* a pipe, or a file system that does not tell */
    double room = (double)(geteuid() == 0 ? disk.f_bfree : disk.f_bavail) * (double)disk.f_frsize;
    double needed = (double)bytes / (file->compression ? file->compression->best_ratio : 1);
    if (needed > room)
        return ps_reject(context, "%s: this needs %s%.3g GB, but the disk has %.3g GB free",
                         file->name, file->compression ? "over " : "", needed / 1e9, room / 1e9);
    return PS_OK;
}

static bool make_visible(ps_outfile *file)
{
    char handle[32] = "";
    ps_append(handle, sizeof handle, "/proc/self/fd/%d", fileno(raw_stream(file)));
    if (file->target && !file->visible)
        file->visible = linkat(AT_FDCWD, handle, AT_FDCWD, file->temporary, AT_SYMLINK_FOLLOW) == 0;
    return file->visible || !file->target;
}

static bool give_name(ps_outfile *file)
{
    if (file->visible && rename(file->temporary, file->target) != 0)
        return false;
    file->visible = false;
    file->target = NULL;
    return true;
}

ps_status ps_outfile_publish(ps_outfile *file, ps_context *context)
{
    PS_TRY(ps_outfile_flush(file, 1, context));
    return make_visible(file) && give_name(file) ? PS_OK : cannot_write(file, context);
}

static bool close_streams(ps_outfile *file)
{
    if (file->compression)
        ps_compressor_close(file->compressor);
    FILE *raw = raw_stream(file);
    file->stream = NULL;
    file->compression = NULL;
    return fclose(raw) == 0; /* a network file system may report a full disk only now */
}

ps_status ps_outfile_commit(ps_outfile *files, size_t count, ps_context *context)
{
    PS_TRY(flush_all(files, count, true, context));
    for (size_t i = 0; i < count; i++)
        if (files[i].stream && !(make_visible(&files[i]) && close_streams(&files[i])))
            return cannot_write(&files[i], context);
    for (size_t i = 0; i < count; i++)
        if (!give_name(&files[i]))
            return cannot_write(&files[i], context);
    return PS_OK;
}

void ps_outfile_remove_temporary(const ps_outfile *file)
{
    if (file->visible)
        unlink(file->temporary);
}

void ps_outfile_close(ps_outfile *file)
{
    if (file->stream)
        (void)close_streams(file); /* the run has failed already */
    ps_outfile_remove_temporary(file);
    file->visible = false;
    ps_arena_free(&file->arena);
    *file = (ps_outfile){0};
}

static bool same_inode(const char *a, const char *b, mode_t type)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && (first.st_mode & S_IFMT) == type &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

bool ps_same_file(const char *output, const char *other)
{
    if (access(output, F_OK) == 0)
        return same_inode(output, other, S_IFREG);
    char targets[2][PATH_MAX], folders[2][PATH_MAX] = {"", ""};
    output = resolve(output, targets[0]);
    other = resolve(other, targets[1]);
    int lengths[2] = {folder_length(output), folder_length(other)};
    ps_append(folders[0], PATH_MAX, "%.*s.", lengths[0], output);
    ps_append(folders[1], PATH_MAX, "%.*s.", lengths[1], other);
    return strcmp(output + lengths[0], other + lengths[1]) == 0 &&
           same_inode(folders[0], folders[1], S_IFDIR);
}
