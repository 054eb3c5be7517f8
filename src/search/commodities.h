/* The commodities of the time-expanded LP after reduction by a group of symmetries: one for each
 * orbit of demands, or with releases one for each burst. */
#ifndef PS_COMMODITIES_H
#define PS_COMMODITIES_H

#include "search/workspace.h"
#include "symmetry/group.h"

/* A commodity: the first demand of an orbit, carrying the packets of the whole orbit. */
typedef struct {
    const ps_demand *demand;
    int64_t packets;
    ps_tick release;
} ps_orbit_demand;

/* A pricing subproblem: the commodities whose cheapest trips one search finds. They are either the
 * commodities of one source and release that may take any path, or a single commodity with a fixed
 * path. */
typedef struct {
    uint32_t first, end;           /* the range of commodities, without `end` */
    const ps_tick *to_destination; /* by node: time to the nearest destination; NULL if fixed */
} ps_subproblem;

typedef struct {
    PS_VECTOR(ps_orbit_demand) demands;
    PS_VECTOR(ps_subproblem) subproblems;
} ps_commodities;

/* Fills `commodities`, which must be {0}. */
ps_status ps_list_commodities(ps_workspace *space, const ps_group *group,
                              ps_commodities *commodities, ps_arena *arena);

#endif
