/* Least-cost matching of jobs to seats, by shortest augmenting paths. Seats are any numbers, and
 * exist once they are offered, so there may be no end of them. */
#ifndef PS_MATCHER_H
#define PS_MATCHER_H

#include "place/plan.h"

typedef struct ps_matcher ps_matcher;

/* Calls ps_offer for each seat that the job could take. It is called again as seats fill. */
typedef void ps_offerer(ps_matcher *matcher, uint32_t job, const void *state);

/* `slot` is what the job gets with the seat. Returns whether the seat is taken; a free one makes
 * any that costs this job no less needless. */
bool ps_offer(ps_matcher *matcher, uint64_t seat, int64_t cost, ps_slot slot);

/* Seats the jobs that are the entries' items, and sets their slots; or says that it cannot. */
ps_status ps_match(const ps_plan *plan, const ps_entry *jobs, size_t count, ps_offerer *offer,
                   const void *state, ps_slot *slots, bool *complete);

#endif
