/* Reading captures: pcap through libpcap, and pcapng. */
#ifndef PS_CAPTURE_H
#define PS_CAPTURE_H

#include "base/captured_frame.h"
#include "base/source.h"

typedef struct {
    ps_status (*take)(void *state, const ps_frame *frame);
    void *state;
    size_t frames; /* that have been handed over */
    bool is_cut;   /* the file ends within a frame, as when its writer was killed */
} ps_frame_taker;

bool ps_is_capture(const ps_source *source);

/* Hands each whole frame to the taker. An error that blames the input is placed at its frame. */
ps_status ps_capture_read(ps_source *source, ps_frame_taker *taker, ps_context *context);

#endif
