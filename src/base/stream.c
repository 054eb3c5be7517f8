/* glibc and musl make such a stream with fopencookie, and macOS with funopen. */
#include "base/stream.h"

static ssize_t read_bytes(void *cookie, char *bytes, size_t size)
{
    const ps_stream_ends *ends = cookie;
    return ends->read(ends->state, bytes, size);
}

static ssize_t write_bytes(void *cookie, const char *bytes, size_t size)
{
    const ps_stream_ends *ends = cookie;
    ends->write(ends->state, bytes, size);
    return (ssize_t)size;
}

#ifdef HAVE_FOPENCOOKIE
FILE *ps_open_stream(ps_stream_ends *ends)
{
    return fopencookie(ends, ends->read ? "rb" : "wb",
                       (cookie_io_functions_t){.read = read_bytes, .write = write_bytes});
}
#else
static int read_for_funopen(void *cookie, char *bytes, int size)
{
    return (int)read_bytes(cookie, bytes, (size_t)size);
}

static int write_for_funopen(void *cookie, const char *bytes, int size)
{
    return (int)write_bytes(cookie, bytes, (size_t)size);
}

FILE *ps_open_stream(ps_stream_ends *ends)
{
    return ends->read ? funopen(ends, read_for_funopen, NULL, NULL, NULL)
                      : funopen(ends, NULL, write_for_funopen, NULL, NULL);
}
#endif
