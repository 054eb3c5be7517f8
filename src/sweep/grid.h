/* The points of a sweep: every combination of its options' values, in a fixed order. */
#ifndef PS_GRID_H
#define PS_GRID_H

#include "problem/problem.h"

enum { PS_MAX_POINTS = 1000000 };

/* From the slowest to change to the fastest, so that points which share work are neighbours. For
 * that reason the seed changes slowest where it shapes the inputs. */
typedef enum {
    PS_NO_AXIS,
    PS_AXIS_FAILURE,
    PS_AXIS_MAX_HOPS,
    PS_AXIS_TOTAL,
    PS_AXIS_PACKETS,
    PS_AXIS_COPIES,
    PS_AXIS_ROUTING,
    PS_AXIS_ALGORITHM,
    PS_AXIS_SEED,
    PS_AXIS_END
} ps_axis;

/* The report's key for an axis; and its menu, or NULL if its values are numbers. */
const char *ps_axis_key(ps_axis axis);
const ps_menu *ps_axis_menu(ps_axis axis);

/* Gives the settings one value of an axis, other than that of the failures. */
void ps_set_axis(ps_settings *settings, ps_axis axis, int64_t value);

typedef struct {
    ps_values axes[PS_AXIS_END]; /* numbers, or places in a menu; none if not swept */
    ps_texts more_traffic;       /* after the operand */
    const char *x, *y;           /* the keys of a chart; or NULL to choose */
    bool each_failure;
    bool all_routings; /* the list of routings is the word "all" */
    const char *shard; /* "I/N"; or NULL */
} ps_grid_options;

typedef struct {
    const ps_problem_type *type;
    const ps_settings *settings;
    const void *problem; /* with only its inputs read */
    ps_inputs inputs;

    ps_values axes[PS_AXIS_END];
    size_t strides[PS_AXIS_END]; /* how many points in a row have one value */
    size_t points;
    bool redraws;            /* the inputs are drawn anew for each seed */
    ps_neighbours *failures; /* the values of their axis are places in this */
    uint64_t shard, shards;  /* the shard is counted from 0 */
} ps_grid;

/* Reads the inputs into a fresh problem. The grid lives in `arena`. */
ps_status ps_grid_init(ps_grid *grid, const ps_problem_type *type, void *problem,
                       const ps_settings *settings, const ps_grid_options *options, ps_arena *arena,
                       ps_context *context);

/* Numbers the points again, after an axis has lost values. */
void ps_grid_renumber(ps_grid *grid);

ps_settings ps_grid_point(const ps_grid *grid, size_t point);
bool ps_grid_has_in_shard(const ps_grid *grid, size_t point);

#endif
