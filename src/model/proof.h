/* What proves a lower bound: a length for each link in each tick before a horizon. If the packets'
 * cheapest trips add up to more than all the lengths, no schedule ends by the horizon. */
#ifndef PS_PROOF_H
#define PS_PROOF_H

#include "model/network.h"

/* The link has this length in each tick from `first` to `last`. */
typedef struct {
    uint32_t link;
    ps_time first, last;
    int64_t length;
} ps_stretch;

typedef struct {
    ps_time bound;                   /* the horizon plus 1; or 0 where there are no packets */
    PS_VECTOR(ps_stretch) stretches; /* by link and time; a tick that is in none has length 0 */
} ps_proof;

#endif
