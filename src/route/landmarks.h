/* A quick lower bound on the total number of hops over one path per demand. */
#ifndef PS_LANDMARKS_H
#define PS_LANDMARKS_H

#include "model/traffic.h"

/* Rejects traffic whose paths must have more than PS_MAX_STAGES hops in all, before those paths
 * fill the memory. The bound is not tight, so some such traffic passes. */
ps_status ps_check_path_lengths(const ps_network *network, const ps_traffic *traffic,
                                ps_context *context);

#endif
