/* Finding a schedule that ends sooner, in the time-expanded network. */
#ifndef PS_NEGOTIATION_H
#define PS_NEGOTIATION_H

#include "model/proof.h"
#include "model/trips.h"
#include "search/group.h"

typedef struct ps_negotiation ps_negotiation;

/* It starts from a schedule, and looks only for schedules that the group, which must be free, maps
 * to themselves. Free it whether or not this succeeds. */
ps_status ps_negotiation_new(ps_workspace *space, const ps_group *group, const ps_trips *start,
                             ps_negotiation **negotiation);
void ps_negotiation_free(ps_negotiation *negotiation);

/* Goes on from where it stands, until it has replaced `best` by a better schedule or the space's
 * work reaches the limit. `best` ends after the bound, and no later than the start did. The proof
 * is of at most that bound; its lengths serve as tolls. */
ps_status ps_negotiate(ps_negotiation *negotiation, ps_time bound, const ps_proof *proof,
                       int64_t work_limit, ps_trips *best);

#endif
