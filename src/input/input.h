/* Reading topologies, traffic, shops and jobs. The format is recognised by content. */
#ifndef PS_INPUT_H
#define PS_INPUT_H

#include "base/number.h"
#include "model/placing.h"
#include "model/plant.h"

typedef struct ps_file_format ps_file_format; /* a row of ps_file_formats */
extern const ps_menu ps_file_formats;

typedef struct {
    const ps_file_format *format, *traffic_format; /* NULL to go by content */
    bool undirected;
    const char *hosts; /* the file that maps a capture's addresses to nodes */
    bool under_test;   /* a path that the network does not have is a violation, not bad input */
    bool fractions;    /* the traffic will be scaled, so its counts need not be whole */
} ps_input_options;

/* "-" is standard input. What is read lives in `arena`. */
ps_status ps_read_network(const char *path, const ps_input_options *options, ps_network *network,
                          ps_arena *arena, ps_context *context);

/* With `fractions`, the counts come out multiplied by a common factor that makes them whole. */
ps_status ps_read_traffic(const char *path, const ps_input_options *options,
                          const ps_network *network, ps_traffic *traffic, ps_arena *arena,
                          ps_context *context);

/* `instance` picks one of a file with several, by name or by place from 1; or is NULL. */
ps_status ps_read_shop(const char *path, const char *instance, ps_shop *plant, ps_arena *arena,
                       ps_context *context);

/* What gives links their times. With none of it set, links are unit links. */
typedef struct {
    const char *capacity, *delay; /* each ATTRIBUTE or ATTRIBUTE:UNIT */
    const char *default_capacity;
    int64_t packet_size; /* in bytes; 0 for the default */
    const char *tick;    /* a time, or "0.1.0" for that release's choice; NULL to choose one */
    bool delays_only;    /* the service times will not be used, as in a placement */
} ps_timing_options;

/* Sets the links' service times and delays, and the tick. */
ps_status ps_time_links(ps_network *network, const ps_timing_options *options, ps_context *context);

/* A time in ticks; or, where the links' times have units, one with a unit, or else in
 * microseconds. Such a time need not be a whole number of ticks. */
ps_status ps_parse_duration(const ps_network *network, const char *text, ps_decimal decimal,
                            double *ticks, ps_context *context);

typedef struct {
    const char *machine_times, *windows; /* files */
    const char *period, *budget;
    bool by_delay; /* a distance is the links' delays, and not their number */
} ps_placing_options;

ps_status ps_read_placing(const char *path, const ps_placing_options *options,
                          const ps_network *network, ps_placing *placing, ps_arena *arena,
                          ps_context *context);

#endif
