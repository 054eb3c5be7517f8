/* The traffic that cannot be delivered. */
#ifndef PS_LOSS_H
#define PS_LOSS_H

#include "model/traffic.h"

typedef struct {
    bool unreachable;  /* drop what has no path, or a fixed one that has failed or is too long */
    uint32_t max_hops; /* the most links on a path; or 0 for no limit */
} ps_loss_rule;

typedef struct {
    int64_t pairs, packets; /* a pair counts if it loses any packet */
} ps_loss;

/* Drops the demands from and to failed nodes, and those that the rule names. Copies of the traffic
 * are left as they are. */
ps_status ps_drop_lost_traffic(const ps_network *network, ps_loss_rule rule, ps_traffic *traffic,
                               ps_loss *loss, ps_arena *arena, ps_context *context);

#endif
