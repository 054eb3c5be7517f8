/* A schedule that fixes the time of every hop. A trip may be repeated by further packets, so that
 * the size does not depend on their number. With a period, each of them follows a period after the
 * one before. Without one, they are a *train*, and cross each link back to back. */
#ifndef PS_TIMETABLE_H
#define PS_TIMETABLE_H

#include "model/trips.h"

/* It starts as {0}, and all its memory is in the arena of its trips. */
typedef struct {
    ps_trips trips;   /* of the first packets; they may end after the period */
    ps_time period;   /* or 0 */
    int64_t *repeats; /* by trip: its packets, at least 1; or NULL for 1 each */
    uint32_t *types;  /* by trip: its type in the shop that is to follow the timetable */
} ps_timetable;

static inline int64_t ps_repeats_of(const ps_timetable *timetable, size_t trip)
{
    return timetable->repeats ? timetable->repeats[trip] : 1;
}

static inline bool ps_has_trains(const ps_timetable *timetable)
{
    return timetable->repeats && timetable->period == 0;
}

/* Each trip is a *stream* of as many packets as it has repeats. On each link they are due evenly,
 * from the leg's start until its width later. It starts as {0}; free the arena of its trips. */
typedef struct {
    ps_timetable timetable;
    ps_values widths; /* by leg */
} ps_streams;

/* The functions below are not for trains. */

/* It is PS_OVERFLOW past 64 bits. */
ps_time ps_timetable_makespan(const ps_timetable *timetable, const ps_network *network);

/* A period after which the trips can be made again without meeting those before them: the longest
 * time over which one link, with its buffer, is in use. */
ps_status ps_safe_period(const ps_trips *trips, const ps_network *network, ps_time *period,
                         ps_context *context);

/* Adds a trip for each packet of the timetable to `trips`. Returns false if memory runs out. */
bool ps_timetable_unroll(const ps_timetable *timetable, const ps_network *network, ps_trips *trips);

#endif
