/* A quick lower bound on the links of all paths together. */
#ifndef PS_LANDMARKS_H
#define PS_LANDMARKS_H

#include "model/traffic.h"

/* Refuses traffic whose paths must exceed PS_MAX_STAGES, before they fill the memory. It does not
 * catch all such traffic. */
ps_status ps_check_path_lengths(const ps_network *network, const ps_traffic *traffic,
                                ps_context *context);

#endif
