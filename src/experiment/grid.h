/* The points of a sweep: every combination of its options' values, in a fixed order. */
#ifndef PS_GRID_H
#define PS_GRID_H

#include "experiment/experiment.h"

enum { PS_MAX_POINTS = 1000000, PS_SWEEP_ID_SIZE = 13 };

/* From the slowest to change to the fastest, so that points which share work are neighbours. For
 * that reason the seed changes slowest where it shapes the inputs. */
typedef enum {
    PS_NO_AXIS,
    PS_AXIS_FAILURE,
    PS_AXIS_MAX_HOPS,
    PS_AXIS_TOTAL,
    PS_AXIS_PACKETS,
    PS_AXIS_ROUTING,
    PS_AXIS_ALGORITHM,
    PS_AXIS_SEED,
    PS_AXIS_END
} ps_axis;

typedef struct {
    ps_values axes[PS_AXIS_END]; /* numbers, or places in a menu; none if not swept */
    bool each_failure;
    bool all_routings; /* the list of routings is the word "all" */
    const char *shard; /* "I/N"; or NULL */
} ps_grid_options;

typedef struct {
    const ps_settings *settings;
    ps_experiment *inputs; /* as they were read */
    ps_values axes[PS_AXIS_END];
    size_t strides[PS_AXIS_END]; /* how many points in a row have one value */
    size_t points;
    bool redraws; /* the inputs, for each seed */
    bool all_routings;
    ps_neighbours *failures;
    uint64_t shard, shards;    /* from 0 */
    char id[PS_SWEEP_ID_SIZE]; /* a hash of the inputs and of every option that shapes the rows */
} ps_grid;

/* Reads the inputs into `experiment`, in whose arena the grid lives. */
ps_status ps_grid_init(ps_grid *grid, const ps_settings *settings, const ps_grid_options *options,
                       ps_experiment *experiment, ps_context *context);

/* Whether the grid has this id, or had it in a release in which "all" meant fewer routings. It then
 * becomes that grid. */
bool ps_grid_take_id(ps_grid *grid, const char *id);

ps_settings ps_grid_point(const ps_grid *grid, size_t point);
bool ps_grid_has_in_shard(const ps_grid *grid, size_t point);

#endif
