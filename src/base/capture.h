/* Reading pcap and pcapng files through libpcap. */
#ifndef PS_CAPTURE_H
#define PS_CAPTURE_H

#include "base/source.h"

typedef struct {
    int link_type; /* DLT_... */
    int64_t seconds, nanoseconds;
    const uint8_t *bytes;
    size_t size;     /* as captured */
    uint32_t length; /* as it was on the link */
} ps_frame;

bool ps_is_capture(const ps_source *source);

/* Hands each frame to `take`. An error that blames the input is placed at its frame. */
ps_status ps_capture_read(ps_source *source, ps_status (*take)(void *state, const ps_frame *frame),
                          void *state, ps_context *context);

#endif
