/* A schedule as a value: routes, and how their hops are timed. Once it has been measured it does
 * not change, and replaying it always gives the same hops. */
#ifndef PS_SCHEDULE_H
#define PS_SCHEDULE_H

#include "model/instance.h"
#include "model/timetable.h"
#include "schedule/options.h"
#include "solve/symmetric.h"

typedef enum {
    PS_BY_POLICY,    /* an algorithm decides as the packets move */
    PS_BY_ORDER,     /* each link sends in a given order, as early as it can */
    PS_BY_TIMETABLE, /* each hop has a given time */
} ps_timing_kind;

typedef struct {
    ps_traffic routes;
    ps_shop shop; /* of the routes */

    /* With a group, the timing below is for the quotient's shop, and the other hops are images. */
    ps_quotient quotient;

    ps_timing_kind kind;
    ps_schedule_options policy; /* without sinks or details */
    const ps_stage *order;
    ps_timetable timetable;

    ps_outcome outcome; /* set by ps_measure */
    ps_trips trips;     /* every hop; or none, if they have not been kept */
    ps_arena arena;
} ps_schedule;

/* Frees a schedule that came from calloc. NULL is ignored. */
void ps_schedule_free(ps_schedule *schedule);

/* The shop that the schedule's timing is for. */
static inline const ps_shop *ps_timed_shop(const ps_schedule *schedule)
{
    return schedule->quotient.group ? &schedule->quotient.shop : &schedule->shop;
}

/* Each of these three gives an empty schedule its routes, its shop and its timing. If the caller
 * has set the quotient's group, the routes or the timetable are those of its representatives. */

/* The routes must live as long as the schedule, as they do in its own arena. */
ps_status ps_schedule_by_policy(ps_schedule *schedule, const ps_instance *instance,
                                const ps_traffic *routes, ps_schedule_options policy,
                                ps_context *context);

/* The schedule's `trips` give the paths and the order on each link. No hop ends later than there.
 */
ps_status ps_schedule_by_trips(ps_schedule *schedule, const ps_instance *instance,
                               ps_context *context);

/* The schedule's `timetable` gives the paths and the times. */
ps_status ps_schedule_by_timetable(ps_schedule *schedule, const ps_instance *instance,
                                   ps_context *context);

/* What is wanted of a replay, beyond its outcome. All of it is optional. */
typedef struct {
    const ps_sink *sink;
    ps_time sink_first, sink_end; /* see ps_schedule_options */
    ps_details *details;
} ps_replay_options;

/* Sends the hops to the sinks, and measures the statistics. */
ps_status ps_replay(const ps_schedule *schedule, ps_replay_options wanted, ps_outcome *outcome,
                    ps_context *context);

/* Sets the schedule's outcome by a replay. A policy may be slow to replay, so with
 * `for_search` a small schedule keeps its trips too. */
ps_status ps_measure(ps_schedule *schedule, const ps_instance *instance, bool for_search,
                     ps_context *context);

/* Fills empty trips with every hop of a measured schedule. */
ps_status ps_record_trips(const ps_schedule *schedule, const ps_instance *instance, ps_trips *trips,
                          ps_context *context);

#endif
