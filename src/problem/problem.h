/* The interface of the three kinds of problem: routing, shop and placement. A problem is a struct
 * of its type's own, which starts as zeros. Free it whether or not its steps succeed. */
#ifndef PS_PROBLEM_H
#define PS_PROBLEM_H

#include "model/shop_template.h"
#include "problem/settings.h"

#include <string.h>

/* The files that solving writes, and checking reads. */
typedef enum {
    PS_PATHS,
    PS_CERTIFICATE,
    PS_PROOF,
    PS_SCHEDULE,
    PS_PCAP,
    PS_HOSTS,
    PS_LINK_STATS,
    PS_FLOW_STATS,
    PS_MACHINE_STATS,
    PS_HTML,
    PS_SVG,
    PS_OUTPUT,
    PS_FILE_COUNT
} ps_file;

typedef struct {
    ps_outfile files[PS_FILE_COUNT]; /* those that were not asked for have no stream */
    const ps_sink *sink;             /* optional: it gets the hops too */
} ps_outputs;

/* Those that do not apply are NULL. */
typedef struct {
    const char *from, *to, *source, *destination; /* of a packet's link, and of the packet */
    const char *machine, *job;
} ps_hop_names;

typedef ps_status ps_step(void *problem, const ps_settings *settings, ps_context *context);

/* A view of the inputs as they were read, before any multiplying. What a problem lacks is zeros. */
typedef struct {
    ps_network network;
    ps_traffic traffic;
    bool has_rates; /* the traffic was given in rates */
    ps_shop_template shop;
} ps_inputs;

/* A sweep loads and solves in smaller steps, so that its points can share the earlier ones. */
typedef struct {
    const char *jobs_key;                           /* of the report's count of packets or jobs */
    bool (*is_random)(const ps_settings *settings); /* whether the seed shapes the inputs */
    ps_inputs (*inputs)(const void *problem);

    /* A branch starts where its trunk stands, and changes nothing of it. The trunk outlives it. */
    void (*branch)(const void *trunk, void *branch);

    ps_step *read;    /* the inputs */
    ps_step *redraw;  /* what is random in them, for another seed */
    ps_step *relax;   /* optional: all that serves every multiple of the traffic, such as the LP */
    ps_step *prepare; /* the shop to schedule, and its bounds */
    ps_step *schedule;
} ps_sweep_steps;

typedef struct {
    size_t size;
    ps_step *load;

    /* It sends the hops to the outputs as they are made. */
    ps_status (*solve)(void *problem, const ps_settings *settings, ps_outputs *outputs,
                       ps_context *context);
    void (*report)(const void *problem, const ps_settings *settings, ps_report *report);

    /* Writes the files that solving has not. */
    ps_status (*write)(void *problem, const ps_settings *settings, const ps_report *report,
                       ps_outputs *outputs, ps_context *context);

    /* In place of the last three: checks the files that have a path, and reports what they show. */
    ps_status (*check)(void *problem, const ps_settings *settings,
                       const char *const paths[PS_FILE_COUNT], ps_report *report,
                       ps_context *context);

    ps_hop_names (*name_hop)(const void *problem, const ps_hop *hop);
    void (*free)(void *problem);
    const ps_sweep_steps *sweep;              /* NULL if it cannot be swept */
    ps_inputs (*inputs)(const void *problem); /* only for a type without `sweep` */
} ps_problem_type;

/* Frees the problem, and leaves it ready to be loaded again. */
static inline void ps_reset_problem(const ps_problem_type *type, void *problem)
{
    type->free(problem);
    memset(problem, 0, type->size);
}

/* The problem must be loaded. */
static inline ps_inputs ps_inputs_of(const ps_problem_type *type, const void *problem)
{
    return type->sweep ? type->sweep->inputs(problem) : type->inputs(problem);
}

extern const ps_problem_type ps_routing_problem_type, ps_shop_problem_type,
    ps_placement_problem_type;

#endif
