/* Writing pcapng, which libpcap can only read. Write errors stay in the stream. */
#ifndef PS_PCAPNG_H
#define PS_PCAPNG_H

#include "model/network.h"

#include <stdio.h>

/* What a block adds to its frame, and to which multiple of bytes it pads it. */
enum { PS_PCAPNG_FRAME_OVERHEAD = 32, PS_PCAPNG_ALIGNMENT = 4 };

/* Starts the file with the nodes' names, and with an interface for each link whose entry in
 * `interfaces` is not PS_NONE. Those entries must count up from 0. */
ps_status ps_start_pcapng(FILE *stream, const ps_network *network, const uint32_t *interfaces,
                          uint32_t snaplen, ps_context *context);

typedef struct {
    uint32_t interface;
    int64_t nanoseconds;
    const uint8_t *bytes;
    uint32_t size, length; /* as captured, which is at most PS_FRAME_SIZE; and on the link */
} ps_pcapng_frame;

void ps_write_pcapng_frame(FILE *stream, const ps_pcapng_frame *frame);

#endif
