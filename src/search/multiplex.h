/* Plans a timetable for finite buffers by time-division multiplexing; see channels.h. It takes
 * links of any speeds and delays, and its work does not depend on the number of packets. */
#ifndef PS_MULTIPLEX_H
#define PS_MULTIPLEX_H

#include "model/timetable.h"

typedef struct {
    const ps_network *network;
    const ps_traffic *routes;
    const ps_shop *shop; /* of the routes */
    bool may_reroute;    /* a packet may take any route of its pair */
    int64_t buffer;      /* at least 1 */
    int64_t legs;        /* the period is chosen for about so many */
    ps_time least;       /* the makespan without buffers */
    int64_t work;        /* no further plan is made after this much search work, */
    double deadline;     /* or after this time on the clock of ps_seconds */
} ps_multiplexing;

/* Fills an empty timetable, and sets `*work`. It leaves the timetable empty if a link is so slow
 * that a period would hold too many packets. */
ps_status ps_multiplex(const ps_multiplexing *options, ps_timetable *timetable, int64_t *work,
                       ps_context *context);

#endif
