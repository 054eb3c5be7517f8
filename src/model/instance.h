/* A routing instance: all that decides which schedules are valid. */
#ifndef PS_INSTANCE_H
#define PS_INSTANCE_H

#include "model/releases.h"

typedef struct {
    const ps_network *network;
    const ps_traffic *traffic;
    uint32_t max_hops;           /* 0 for no limit */
    const int64_t *buffer;       /* the most packets in transit that may wait at a link; or NULL */
    const ps_releases *releases; /* of the traffic; NULL if all packets are there at time 0 */
} ps_instance;

#endif
