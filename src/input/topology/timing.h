/* From capacities and delays, in their own units, to times in ticks. */
#ifndef PS_INPUT_TOPOLOGY_TIMING_H
#define PS_INPUT_TOPOLOGY_TIMING_H

#include "base/number.h"
#include "base/words.h"
#include "model/network.h"

/* What gives links their times. With none of it set, links are unit links. */
typedef struct {
    const char *capacity, *delay; /* each ATTRIBUTE or ATTRIBUTE:UNIT; the delay may be "geo" */
    const char *default_capacity, *default_delay;
    ps_texts set_capacities; /* each "A,B=RATE" */
    int64_t packet_size;     /* in bytes; 0 for the default */
    const char *tick;        /* a time, or "0.1.0" for that release's choice; NULL to choose one */
    bool delays_only;        /* the service times will not be used, as in a placement */
} ps_timing_options;

static inline bool ps_has_capacities(const ps_timing_options *options)
{
    return options->capacity || options->default_capacity;
}

static inline bool ps_has_delays(const ps_timing_options *options)
{
    return options->delay || options->default_delay;
}

/* Sets the links' service times and delays, the tick, and the packets' size. */
ps_status ps_time_links(ps_network *network, const ps_timing_options *options, ps_context *context);

/* A time in ticks; or, where the links' times have units, one with a unit, or else in
 * microseconds. Such a time need not be a whole number of ticks. */
ps_status ps_parse_duration(const ps_network *network, const char *text, ps_decimal decimal,
                            double *ticks, ps_context *context);

#endif
