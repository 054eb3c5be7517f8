/* The demands, as far as a group of symmetries tells them apart. */
#ifndef PS_COMMODITIES_H
#define PS_COMMODITIES_H

#include "search/group.h"

/* The first demand of an orbit, with the packets of all. */
typedef struct {
    const ps_demand *demand;
    int64_t packets;
} ps_orbit_demand;

/* Commodities that one search for trips serves: a source's free ones, or one fixed one. */
typedef struct {
    uint32_t first, end;
    const ps_tick *to_destination; /* by node: the time to the nearest of their destinations */
} ps_subproblem;

typedef struct {
    PS_VECTOR(ps_orbit_demand) demands;
    PS_VECTOR(ps_subproblem) subproblems;
} ps_commodities;

/* They start as {0}. */
ps_status ps_list_commodities(ps_workspace *space, const ps_group *group,
                              ps_commodities *commodities, ps_arena *arena);

#endif
