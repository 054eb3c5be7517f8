/* A stdio stream whose bytes come from a function, or go to one. */
#ifndef PS_STREAM_H
#define PS_STREAM_H

#include <stdio.h>
#include <sys/types.h>

/* Set either `read` or `write`. */
typedef struct {
    ssize_t (*read)(void *state, char *bytes, size_t size); /* as read(2) */

    /* It keeps any failure in its state, since C libraries differ on how one is reported. */
    void (*write)(void *state, const char *bytes, size_t size);
    void *state;
} ps_stream_ends;

/* NULL if memory runs out. `ends` must outlast the stream. */
FILE *ps_open_stream(ps_stream_ends *ends);

#endif
