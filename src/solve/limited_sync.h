/* `sync` within a budget. Emulating it takes too long where paths are long or very many, since even
 * steady flow needs a stock of packets at every link of every path. */
#ifndef PS_LIMITED_SYNC_H
#define PS_LIMITED_SYNC_H

#include "solve/schedule.h"

typedef struct {
    int64_t work;    /* in the unit that base/effort.h calls search work */
    double deadline; /* on the clock of ps_seconds; INFINITY for none */
} ps_budget;

/* The policy `sync`, with none of the user's options but the seed. */
ps_schedule_options ps_plain_sync(uint64_t seed);
bool ps_is_plain_sync(const ps_schedule_options *policy);

static inline bool ps_is_by_plain_sync(const ps_schedule *schedule)
{
    return schedule->kind == PS_BY_POLICY && ps_is_plain_sync(&schedule->policy);
}

/* An estimate of the work of emulating that policy. */
int64_t ps_sync_work(const ps_shop *shop);

/* Replaces the routes of a schedule by policy with the images of their representatives, unless the
 * group is trivial or that would raise the congestion. */
ps_status ps_make_symmetric(ps_schedule *schedule, const ps_instance *instance,
                            const ps_group *group, ps_context *context);

/* Takes a schedule by plain `sync`. If emulating it would exceed the budget, it makes the schedule
 * symmetric under the group, and if that is not enough, cuts the tuning short or makes it a
 * timetable of trains. `*work` gets the work, including that of measuring the schedule. */
ps_status ps_limit_sync(ps_schedule *schedule, const ps_instance *instance, const ps_group *group,
                        ps_budget budget, int64_t *work, ps_context *context);

#endif
