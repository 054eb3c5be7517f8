/* Choosing the tick, and rounding the links' times to it. */
#ifndef PS_TICK_H
#define PS_TICK_H

#include "model/network.h"

typedef struct {
    const double *services, *delays; /* in seconds, by link */
    bool delays_only;                /* the services will not be used, as in a placement */
} ps_link_times;

/* Each of these sets the network's tick, and its links' times in ticks. It warns if that changes
 * some link's service time, or its service time and delay together, by more than 0.04%. */

/* The tick is the quickest service, divided into as few parts as that error allows. So equal links
 * stay unit links. */
ps_status ps_choose_tick(ps_network *network, const ps_link_times *times, ps_context *context);

/* The tick that release 0.1.0 chose, in which its schedules and traces count. */
ps_status ps_choose_first_release_tick(ps_network *network, const ps_link_times *times,
                                       ps_context *context);

ps_status ps_impose_tick(ps_network *network, const ps_link_times *times, double seconds,
                         ps_context *context);

#endif
