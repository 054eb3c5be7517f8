/* Improving a schedule's paths and times together, and raising its lower bound. */
#ifndef PS_SEARCH_H
#define PS_SEARCH_H

#include "model/proof.h"
#include "model/trips.h"

typedef struct {
    const ps_network *network;
    const ps_traffic *traffic;
    uint32_t max_hops; /* 0 for no limit */
    uint64_t seed;
    int64_t work;    /* the limit; a unit takes about a nanosecond */
    double deadline; /* on the clock of ps_seconds; INFINITY for none */
} ps_search_options;

/* A schedule and a bound, which the search brings together. */
typedef struct {
    ps_trips *trips;
    ps_time lower_bound;
    ps_proof proof;         /* of at most that bound; a better one grows in the search's `arena` */
    const char *stopped_by; /* if they do not meet: "effort", "time-limit" or "size" */
} ps_standing;

/* Whether the search can expand the network in time, for a schedule of this makespan. */
bool ps_can_expand(const ps_network *network, ps_time makespan);

ps_status ps_search(const ps_search_options *options, ps_standing *standing, ps_arena *arena,
                    ps_context *context);

#endif
