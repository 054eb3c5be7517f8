/* The tables of a placement, while they are being read. */
#ifndef PS_JOBS_H
#define PS_JOBS_H

#include "base/table.h"
#include "base/words.h"
#include "input/placement/options.h"
#include "model/placement.h"

typedef struct {
    uint32_t origin, destination; /* the second may be PS_NONE */
    ps_time time;
    size_t line;
} ps_job_row;

typedef struct {
    const ps_job_options *options;
    const ps_network *network;
    ps_placement_instance *instance;
    ps_arena *arena; /* the instance's */
    ps_context *context;
    PS_VECTOR(ps_job) jobs;
    PS_VECTOR(ps_job_row) rows;      /* by job */
    bool noted_unit, noted_rounding; /* each warning is given once */
    ps_arena scratch;
} ps_job_reader;

/* Each reads a cell: a time, in whole ticks; or a node that is part of the network. */
ps_status ps_job_time(ps_job_reader *reader, const char *text, ps_decimal decimal, ps_time *time);
ps_status ps_job_node(const ps_job_reader *reader, const char *text, uint32_t *node);

/* Reads the job and the machine that start a row. */
ps_status ps_job_and_machine(const ps_job_reader *reader, const ps_table *row, uint32_t *job,
                             uint32_t *machine);

/* Gives the assignments their windows. An assignment without one that is long enough gets the time
 * 0. */
ps_status ps_read_windows(ps_job_reader *reader);

/* Adds the travel, and drops the assignments that cannot be taken. `name` is the jobs' file. */
ps_status ps_finish_assignments(ps_job_reader *reader, const char *name);

#define PS_JOB_NAMES "job|jobid|jobname|name|id|task"
#define PS_MACHINE_NAMES "machine|node|host"

#endif
