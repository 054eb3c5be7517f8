/* The queues of a timetable, worked out from its trips in time that does not grow with their
 * repeats. */
#ifndef PS_STAYS_H
#define PS_STAYS_H

#include "model/timetable.h"
#include "schedule/engine.h"

/* Something that happens `count` times, evenly spaced. */
typedef struct {
    ps_time first, spacing;
    int64_t count;
} ps_series;

/* How often it has happened by this time. */
static inline int64_t ps_times_by(ps_series series, ps_time time)
{
    return time < series.first ? 0
                               : ps_min(series.count, (time - series.first) / series.spacing + 1);
}

static inline ps_time ps_last_of(ps_series series)
{
    return series.first + (series.count - 1) * series.spacing;
}

/* The starts of a trip's packets on one of its links. */
static inline ps_series ps_starts_of(const ps_timetable *timetable, const ps_shop *shop,
                                     size_t trip, const ps_leg *leg)
{
    return (ps_series){leg->start,
                       timetable->period > 0 ? timetable->period
                                             : ps_machine_timing(shop, leg->link).service,
                       ps_repeats_of(timetable, trip)};
}

/* Their arrivals at the end of that link. */
static inline ps_series ps_arrivals_of(const ps_timetable *timetable, const ps_shop *shop,
                                       size_t trip, const ps_leg *leg)
{
    ps_timing timing = ps_machine_timing(shop, leg->link);
    ps_series series = ps_starts_of(timetable, shop, trip, leg);
    series.first += timing.service + timing.delay;
    return series;
}

/* Gives the longest queues to the engine's meter, and adds the queues to any snapshots, which have
 * their times. The longest queues of many trains are upper bounds. */
ps_status ps_measure_stays(ps_engine *engine, const ps_timetable *timetable,
                           const ps_legs_by_link *legs);

#endif
