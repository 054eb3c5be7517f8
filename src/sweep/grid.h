/* The points of a sweep, in a fixed order. An instance is one topology with one traffic matrix and
 * one packet size, or one shop. Its grid is every combination of the other options' values. */
#ifndef PS_GRID_H
#define PS_GRID_H

#include "problem/problem.h"

enum { PS_MAX_POINTS = 1000000 };

/* From the slowest to change to the fastest, so that points which share work are neighbours. For
 * that reason the seed changes slowest in a grid where it shapes the inputs. */
typedef enum {
    PS_NO_AXIS,
    PS_AXIS_MATRIX, /* it and the next shape the inputs, so each value has grids of its own */
    PS_AXIS_PACKET_SIZE,
    PS_AXIS_FAILURE,
    PS_AXIS_MAX_HOPS,
    PS_AXIS_TOTAL,
    PS_AXIS_PACKETS,
    PS_AXIS_COPIES,
    PS_AXIS_LOAD,
    PS_AXIS_ROUTING,
    PS_AXIS_BUFFER,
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
    ps_values axes[PS_AXIS_END];            /* numbers, or places in a menu; none if not swept */
    ps_texts more_topologies, more_traffic; /* after those of the settings */
    const char *x, *y;                      /* the keys of a chart; or NULL to choose */
    bool each_link, each_node;              /* fails in its turn */
    bool all_routings;                      /* the list of routings is the word "all" */
    const char *shard;                      /* "I/N"; or NULL */

    /* Optional: it is shown each instance that could be read, with the settings of its first point,
     * before any point runs. */
    void (*inspect)(void *inspector, const ps_settings *settings, const ps_inputs *inputs);
    void *inspector;
} ps_grid_options;

/* What is remembered of an instance while it is not in memory. */
typedef struct {
    const char *error; /* why it could not be read; or NULL */
    uint64_t hash;
    int64_t jobs;            /* the packets or jobs, before they are multiplied */
    int64_t size;            /* the packets, or a shop's steps, likewise */
    ps_time load_duration;   /* or 0. With a load, `jobs` and `size` are those of a load of 1. */
    ps_time time_to_release; /* every packet, from tick 0 */
    ps_time slowest;         /* a guess at the ticks of one hop */
    size_t failure_width;    /* of the longest name of a failure, in columns */
    bool real_time, has_rates, has_releases;
} ps_instance_summary;

typedef struct {
    ps_settings settings; /* they name the instance */
    ps_instance_summary instance;
    ps_values axes[PS_AXIS_END];
    size_t strides[PS_AXIS_END]; /* how many points in a row have one value */
    size_t first, points;        /* the number of the first point, and how many there are */
    bool redraws;                /* the inputs are drawn anew for each seed */
    ps_neighbours *failures;     /* the values of their axis are places in this */
    bool is_baseline;            /* it is the grid before it again, with no further failure */
} ps_grid;

/* The settings of a point of this grid. */
ps_settings ps_grid_point(const ps_grid *grid, size_t point);

/* Scales an instance's `jobs` or `size` to a point. Under a load, that is the expected number. */
int64_t ps_scale_count(int64_t count, const ps_settings *point);

/* Numbers the points from `first`. Too many count as one more than the limit. */
void ps_number_grid(ps_grid *grid, size_t first);

/* All the grids of a sweep. */
typedef struct {
    const ps_problem_type *type;
    const ps_grid_options *options;
    PS_VECTOR(ps_grid) grids;
    size_t points;
    uint64_t shard, shards; /* the shard is counted from 0 */

    /* A single instance is read once, into `problem`. Several are read again when their turn comes,
     * and `problem` stays fresh. */
    const void *problem;
    size_t instances;
} ps_study;

/* Keeps the first so many of the routings that were listed, and numbers the points again. */
void ps_keep_routings(ps_study *study, size_t count);

const ps_grid *ps_grid_of(const ps_study *study, size_t point);
bool ps_is_in_shard(const ps_study *study, size_t point);

#endif
