/* Shortens a timetable that keeps to a limit on buffers: its period if it has one, and otherwise
 * its makespan. The timetable stays valid, but its trips may change their order. */
#ifndef PS_TIGHTEN_H
#define PS_TIGHTEN_H

#include "model/timetable.h"

typedef struct {
    const ps_network *network;
    int64_t buffer;
    const ps_traffic *routes;    /* paths worth trying; they include those of the trips */
    const ps_traffic *symmetric; /* optional: what the trips carry, if its symmetries may be used */
    const int64_t *lengths;      /* optional, by link: how scarce it is */
    uint32_t max_hops;           /* 0 for no limit */
    ps_time least;               /* nothing shorter is tried */
    ps_time overhang; /* the time after a period by which its trips must end; PS_OVERFLOW for any */
    bool is_first_fit; /* the timetable has not been searched before */
    uint64_t seed;
    int64_t work;    /* the limit on work; a unit takes about a nanosecond */
    double deadline; /* on the clock of ps_seconds; INFINITY for none */
} ps_tightening;

/* It subtracts its work from the options'. `*stopped_by` becomes "effort", "time-limit" or "size".
 */
ps_status ps_tighten_timetable(ps_tightening *options, ps_timetable *timetable,
                               const char **stopped_by, ps_context *context);

#endif
