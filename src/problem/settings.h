/* What the user asked for. Each problem reads its own part, and the parts that it shares. Zero, or
 * NULL, is the default wherever ps_settings_init sets nothing else. */
#ifndef PS_SETTINGS_H
#define PS_SETTINGS_H

#include "input/arrays.h"
#include "input/placement/options.h"
#include "input/topology/timing.h"
#include "model/distribution.h"
#include "model/failure.h"
#include "output/output.h"
#include "place/place.h"
#include "route/route.h"
#include "solve/algorithms.h"

typedef struct {
    const char *name;                /* a file, "-", or a generator */
    const ps_network_arrays *arrays; /* with these, the name serves only in messages */
    bool largest_component;
    bool relay, no_relay; /* whether hosts forward packets; with neither, the format decides */
    ps_timing_options timing;
    ps_texts failures; /* each "A,B" */
    ps_texts failed_nodes;
    const ps_neighbours *further_failure; /* a sweep's; a node alone is both of its ends */
} ps_topology_settings;

typedef struct {
    const char *name;                /* a file, "-", or a pattern; NULL for no traffic */
    const ps_traffic_arrays *arrays; /* with these, the name serves only in messages */
    int64_t packets, total;
    int64_t message_size; /* in bytes, for each pair of a pattern; or 0 */
    int64_t load;         /* in parts of PS_FULL_LOAD; or 0. It lasts for the input's `duration`. */
    bool drop_unreachable;
    bool draws_once; /* a bare `uniform` means uniform:1 under a load too, as in release 0.2.0 */
} ps_traffic_settings;

enum { PS_FULL_LOAD = 1000000000 };

typedef struct {
    const ps_routing *method;
    bool method_named;  /* it is the user's choice, and not the default */
    const char *weight; /* the link attribute with IGP weights; or NULL */
    int64_t max_hops;
    int64_t buffer; /* the most packets in transit that may wait at a link; or PS_UNLIMITED */
    double gap;
    bool no_bound;
    bool paths_only; /* no schedule is made */
    bool improve;
    bool improve_named; /* the user has said whether to */
    ps_trace_options trace;
} ps_routing_settings;

typedef struct {
    const char *name;     /* a file, "-", or robots */
    const char *instance; /* which shop of a file with several */
    int64_t copies;
    const ps_distribution *times;
} ps_shop_settings;

typedef struct {
    const char *jobs; /* a file, or "-" */
    ps_job_options input;
    ps_place_options place;
} ps_placement_settings;

typedef struct {
    ps_topology_settings topology; /* for routing and placement */
    ps_input_options input;        /* for routing and placement */
    ps_traffic_settings traffic;
    ps_routing_settings routing;
    ps_shop_settings shop;
    ps_placement_settings placement;
    ps_schedule_options schedule; /* for routing and shops */
    int64_t seed;
    double time_limit; /* in seconds, for one run or one point of a sweep */
    double effort;     /* multiplies the default limits on work */
} ps_settings;

void ps_settings_init(ps_settings *settings);

/* The options of the scheduling algorithm, with the seed and the limits filled in. They point into
 * the settings. */
ps_schedule_options ps_schedule_options_of(const ps_settings *settings);

/* A generator or a pattern wins over a file of its name, so that a script means the same in any
 * folder. Each of these is false where there is no such input. */
bool ps_topology_is_file(const ps_topology_settings *topology);
bool ps_traffic_is_file(const ps_traffic_settings *traffic);

/* Lists the files that the problem is read from, and returns their number. */
enum { PS_MOST_INPUT_FILES = 7 };
size_t ps_list_input_files(const ps_settings *settings, const char *paths[PS_MOST_INPUT_FILES]);

/* For pictures: the inputs' names, without their folders. */
enum { PS_TITLE_SIZE = 256 };
const char *ps_title(const ps_settings *settings, char title[PS_TITLE_SIZE]);

#endif
