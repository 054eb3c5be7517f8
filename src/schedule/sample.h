/* Dividing a large batch into a small sample, to emulate, and the rest, to send in steady flow. */
#ifndef PS_SAMPLE_H
#define PS_SAMPLE_H

#include "schedule/steady.h"

/* A quick estimate of the hops that are emulated: the sample's, or all if a sample does not pay. */
int64_t ps_emulated_hops(const ps_shop *shop);

/* Builds the sample, and sets the flow's length and jobs. The sample has the shop's types, with
 * enough jobs for the flow's stocks. Its congestion and the flow's length add up to the shop's
 * congestion, or nearly. The flow's length is 0 if the sample would be so much of the batch that
 * little is gained. */
ps_status ps_take_sample(const ps_shop *shop, ps_shop *sample, ps_steady_flow *flow,
                         ps_arena *arena, ps_context *context);

#endif
