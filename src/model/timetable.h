/* A schedule that fixes the time of every hop. In a periodic one, each trip is made again after
 * each period, by another packet, so its size does not depend on the number of packets. */
#ifndef PS_TIMETABLE_H
#define PS_TIMETABLE_H

#include "model/trips.h"

/* It starts as {0}, and all its memory is in the arena of its trips. */
typedef struct {
    ps_trips trips;   /* of the first period; they may end after it */
    ps_time period;   /* 0 if each trip is made once */
    int64_t *repeats; /* by trip: its packets, at least 1; NULL without a period */
    uint32_t *types;  /* by trip: its type in the shop that is to follow the timetable */
} ps_timetable;

static inline int64_t ps_repeats_of(const ps_timetable *timetable, size_t trip)
{
    return timetable->repeats ? timetable->repeats[trip] : 1;
}

/* It is PS_OVERFLOW past 64 bits. */
ps_time ps_timetable_makespan(const ps_timetable *timetable, const ps_network *network);

/* A period after which the trips can be made again without meeting those before them: the longest
 * time over which one link, with its buffer, is in use. */
ps_status ps_safe_period(const ps_trips *trips, const ps_network *network, ps_time *period,
                         ps_context *context);

/* Adds a trip for each packet of the timetable to `trips`. Returns false if memory runs out. */
bool ps_timetable_unroll(const ps_timetable *timetable, const ps_network *network, ps_trips *trips);

#endif
