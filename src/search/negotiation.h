/* Shortens a schedule by negotiated routing in the time-expanded network. */
#ifndef PS_NEGOTIATION_H
#define PS_NEGOTIATION_H

#include "model/proof.h"
#include "model/trips.h"
#include "search/workspace.h"
#include "symmetry/group.h"

typedef struct ps_negotiation ps_negotiation;

/* Starts from the schedule `start`. The group must be trivial or semiregular, and only schedules
 * that are invariant under it are searched. Free the negotiation whether or not this succeeds. */
ps_status ps_negotiation_new(ps_workspace *space, const ps_group *group, const ps_trips *start,
                             ps_negotiation **negotiation);
void ps_negotiation_free(ps_negotiation *negotiation);

/* Resumes the negotiation, until it has replaced `best` by a shorter schedule or the workspace's
 * work reaches `work_limit`. The makespan of `best` must be above the lower bound `bound`, and at
 * most that of `start`. The proof's bound must be at most `bound`; its lengths serve as tolls. */
ps_status ps_negotiate(ps_negotiation *negotiation, ps_time bound, const ps_proof *proof,
                       int64_t work_limit, ps_trips *best);

#endif
