/* Shortens a schedule by removing and reinserting packets. It needs no time-expanded network, so it
 * also works where the ticks are too fine to expand. */
#ifndef PS_REINSERTION_H
#define PS_REINSERTION_H

#include "model/trips.h"
#include "search/workspace.h"

typedef struct ps_reinsertion ps_reinsertion;

/* Starts from the schedule `start`. Free the reinsertion whether or not this succeeds. */
ps_status ps_reinsertion_new(ps_workspace *space, const ps_trips *start,
                             ps_reinsertion **reinsertion);
void ps_reinsertion_free(ps_reinsertion *reinsertion);

/* Resumes the moves, until the reinsertion's own schedule meets the lower bound `bound` or the
 * workspace's work reaches `work_limit`. That schedule then replaces `best`, if it is shorter. */
ps_status ps_reinsert(ps_reinsertion *reinsertion, ps_time bound, int64_t work_limit,
                      ps_trips *best);

#endif
