/* Scheduling in *trains*: packets of one path that cross each link back to back. The work depends
 * on the number of trains and not on their length, so a batch of any size can follow a plan
 * closely.
 *
 * A train starts on its next link as soon as each of its packets will be there in its turn. Between
 * links of one speed that is when its first packet arrives, so a long train is no slower than a
 * packet. It only keeps other trains waiting for longer. */
#ifndef PS_TRAINS_H
#define PS_TRAINS_H

#include "model/timetable.h"

enum { PS_TRAIN_LEG_WORK = 160 }; /* the search work of one leg in one run of the dispatcher */

/* Makes a stream of each type, whose jobs set out evenly for as long as they can arrive by the
 * shop's lower bound. */
ps_status ps_streams_of_shop(const ps_shop *shop, ps_streams *streams, ps_context *context);

typedef struct {
    const ps_shop *shop; /* only for its machines' timings */
    const ps_streams *streams;
    const uint32_t *orbits; /* optional, by link: the links of one orbit send one train at a time */

    int64_t legs;        /* trains are as short as about so many legs allow */
    int64_t work;        /* no further run of the dispatcher is made after this much search work, */
    ps_time good_enough; /* at a makespan up to this, */
    double deadline;     /* or after this time on the clock of ps_seconds */
} ps_train_options;

/* Whether a schedule of this length, or a few times that, fits the dispatcher's arithmetic. */
bool ps_trains_can_hold(const ps_shop *shop, ps_time makespan);

/* Fills an empty timetable with trains, in the order of their streams. If the streams have types,
 * so do the trains. It adds its work to `*work`. */
ps_status ps_schedule_trains(const ps_train_options *options, ps_timetable *trains, int64_t *work,
                             ps_context *context);

/* The first step of ps_schedule_trains: cuts the streams into trains. A leg's start is its due
 * date. Trains of one packet each have no repeats. */
ps_status ps_cut_trains(const ps_train_options *options, ps_timetable *trains, ps_context *context);

/* The least time from a train's start on one link to its start on the next. */
static inline ps_time ps_train_lag(int64_t packets, ps_timing from, ps_timing to)
{
    return from.service + from.delay + (packets - 1) * ps_max(0, from.service - to.service);
}

#endif
