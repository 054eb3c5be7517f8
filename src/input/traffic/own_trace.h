/* Counting the packets in one of pktsync's own traces, which has a frame for each hop. The frames
 * may be cut short by --snaplen. */
#ifndef PS_OWN_TRACE_H
#define PS_OWN_TRACE_H

#include "base/capture.h"
#include "input/traffic/tally.h"

/* It starts as {0}, and always grows in the same arena. */
typedef struct {
    ps_map seen;     /* by packet number / 64: a bit each */
    ps_map underway; /* by node, destination and IP identification: the packets that wait there */
    ps_map rows;     /* with --replay, by packet number: the index of its timed row */
} ps_own_trace;

/* Whether the frame is one of ours, as far as it was captured. */
bool ps_is_own_frame(const ps_frame *frame);

/* Sets `*is_new` for just one frame of each packet, or refuses a trace that lacks the means. */
ps_status ps_follow_own_frame(ps_own_trace *trace, const ps_frame *frame, bool *is_new,
                              ps_arena *arena, ps_context *context);

/* For --replay: a packet is released at its earliest frame. This takes every frame, with its `time`
 * in femtoseconds. `is_counted` says that the frame is new, and has got the tally's last timed row.
 */
ps_status ps_replay_own_frame(ps_own_trace *trace, const ps_frame *frame, ps_wide time,
                              bool is_counted, ps_tally *tally);

#endif
