/* libpktsync: schedules and lower bounds for packet routing, job shops and job placement.
 *
 * A task is one command of pktsync(1), with its inputs and options. pktsync(3) is the reference.
 *
 *     pktsync_task *task = pktsync_new("run");
 *     pktsync_add_input(task, "torus:8x8");
 *     pktsync_add_input(task, "transpose");
 *     pktsync_set(task, "packets", "1e9");
 *     if (pktsync_solve(task) == PKTSYNC_OK)
 *         makespan = pktsync_report_integer(pktsync_result(task), "makespan");
 *     else
 *         fprintf(stderr, "%s\n", pktsync_error(task));
 *     pktsync_free(task);
 *
 * Threads may work at the same time, each on a task of its own.
 */
#ifndef PKTSYNC_H
#define PKTSYNC_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct pktsync_task pktsync_task;
typedef struct pktsync_report pktsync_report;

/* All but the last are the exit statuses of pktsync(1). */
typedef enum {
    PKTSYNC_OK,
    PKTSYNC_VIOLATION, /* a file under `verify` breaks the model */
    PKTSYNC_BAD_INPUT, /* bad usage or input, or a limit */
    PKTSYNC_FAILURE,   /* of I/O, memory or a solver */
    PKTSYNC_CANCELLED
} pktsync_status;

const char *pktsync_version(void);

/*
 * Tasks. One that has refused its command, an input or an option stays so, and gives that status
 * and that message from then on. NULL counts as a task that lacked memory. So it is enough to check
 * what pktsync_solve returns.
 */

/* The command is "run", "route", "sweep", "verify", "export", "shop" or "place". */
pktsync_task *pktsync_new(const char *command);
void pktsync_free(pktsync_task *task);

/* The status of what the task has refused, or PKTSYNC_OK. */
pktsync_status pktsync_refusal(const pktsync_task *task);

/* One line on the last failure, which is safe to print. It is good until the task is next changed.
 */
const char *pktsync_error(const pktsync_task *task);

/*
 * Inputs, in the order of the command line. Everything is copied.
 */

/* A file, "-" for standard input, a generator such as "mesh:4x4", or a pattern. */
pktsync_status pktsync_add_input(pktsync_task *task, const char *input);

/* A TOPOLOGY whose link i goes from node from[i] to node to[i]. Nodes are numbered from 0. */
pktsync_status pktsync_add_network(pktsync_task *task, size_t node_count, size_t link_count,
                                   const uint32_t *from, const uint32_t *to);

/* A value for each node, or each link, of that network, as a file would write it; NULL where there
 * is none. A node may have a "label", or the "type" "switch". A link may have any attribute, such
 * as "10Gbps" under a name that the option "capacity" gives. A later array replaces one of the
 * same name. */
pktsync_status pktsync_add_node_attribute(pktsync_task *task, const char *name,
                                          const char *const *values);
pktsync_status pktsync_add_link_attribute(pktsync_task *task, const char *name,
                                          const char *const *values);

/* A TRAFFIC. Nodes are numbered from 0, in the topology's order. The counts must be whole, unless
 * the option "total" scales them. */
pktsync_status pktsync_add_traffic(pktsync_task *task, size_t count, const uint32_t *sources,
                                   const uint32_t *destinations, const double *packets);

/*
 * Options. They have the names and the values of the command's; the two dashes may be left out.
 */

/* A flag has the value NULL. The value replaces any with which the task has been solved. */
pktsync_status pktsync_set(pktsync_task *task, const char *name, const char *value);

/* Gives an option its default again. */
pktsync_status pktsync_unset(pktsync_task *task, const char *name);

/* The value that was set last, "" for a flag that was set, or NULL. */
const char *pktsync_get(const pktsync_task *task, const char *name);

typedef enum {
    PKTSYNC_FLAG,
    PKTSYNC_VALUE,  /* a later value replaces an earlier one */
    PKTSYNC_FILE,   /* a value that is a path */
    PKTSYNC_VALUES, /* a later value adds to those set since the last solve */
    PKTSYNC_AXIS    /* values, or lists of them, for each of which a sweep has points */
} pktsync_option_kind;

/* Later releases may add members at the end. */
typedef struct {
    const char *name;
    pktsync_option_kind kind;
    const char *placeholder; /* for its value, such as "N"; NULL for a flag */
    const char *help;
    const char *topic; /* a heading; the options of one topic are neighbours */
} pktsync_option;

/* The options of the task's command; NULL past the last. */
const pktsync_option *pktsync_option_at(const pktsync_task *task, size_t index);

/* The names in a list; NULL past the last. The list is an option that takes names, or "COMMAND",
 * "TOPOLOGY" or "TRAFFIC", for which the task may be NULL. `summary` may be NULL. */
const char *pktsync_choice_at(const pktsync_task *task, const char *list, size_t index,
                              const char **summary);

/* Whether the task makes rows; and whether an option sends one of its files to standard output. */
int pktsync_is_sweep(const pktsync_task *task);
int pktsync_writes_standard_output(const pktsync_task *task);

/*
 * Callbacks. Each returns 0 to go on, and anything else to cancel. They may come from another
 * thread, but never two at once for one task. Their arguments are good only until they return. They
 * must not change or solve a task, nor call GLPK or igraph.
 */

/* One packet's turn on a link, or one job's on a machine. Later releases may add members at the
 * end. */
typedef struct {
    int64_t start, end; /* of the service, in ticks */
    int64_t job;        /* the number of the packet or the job */
    uint32_t machine;   /* the number of the link, as in --link-stats, or of the machine */
    uint32_t type;      /* the number of the path or the job's type */
    uint32_t stage;     /* how many turns the packet or the job has had before */

    const char *from, *to, *source, *destination; /* a packet's nodes; otherwise NULL */
    const char *machine_name, *type_name;         /* a job's; otherwise NULL */
} pktsync_hop;

typedef int pktsync_warning_callback(void *user, const char *message);
typedef int pktsync_log_callback(void *user, const char *line);
typedef int pktsync_progress_callback(void *user, const char *phase, double done); /* 0 to 1 */
typedef int pktsync_hop_callback(void *user, const pktsync_hop *hop);
typedef int pktsync_report_callback(void *user, const pktsync_report *report);

void pktsync_on_warning(pktsync_task *task, pktsync_warning_callback *callback, void *user);
void pktsync_on_progress(pktsync_task *task, pktsync_progress_callback *callback, void *user);

/* With the option `verbose`: a line for each solver that has run. */
void pktsync_on_log(pktsync_task *task, pktsync_log_callback *callback, void *user);

/* Each hop of the schedule of `run`, `shop` or `place`, in order of time. A sweep gives none. */
void pktsync_on_hop(pktsync_task *task, pktsync_hop_callback *callback, void *user);

/* The report, just before the task's files appear; or each row of a sweep, as it is known. */
void pktsync_on_report(pktsync_task *task, pktsync_report_callback *callback, void *user);

/*
 * Solving.
 */

/* Carries out the command. The task may then be given other options, and be solved again. */
pktsync_status pktsync_solve(pktsync_task *task);

/* Ends the present call of pktsync_solve soon, or else the next at once. Any thread may call it,
 * and so may a signal handler. */
void pktsync_cancel(pktsync_task *task);

/*
 * Reports. Their keys are those of the command's JSON. NULL counts as a report without keys.
 */

/* The report of the last pktsync_solve, which is good until the next. It is NULL if that failed,
 * and after a sweep or an export. */
const pktsync_report *pktsync_result(const pktsync_task *task);

/* What the command prints: lines for people, or JSON with the option "json". A row has none. */
const char *pktsync_report_text(const pktsync_report *report);

/* The keys, in order; NULL past the last. */
const char *pktsync_report_key(const pktsync_report *report, size_t index);

typedef enum {
    PKTSYNC_ABSENT, /* there is no such key */
    PKTSYNC_NULL,   /* the value does not apply */
    PKTSYNC_BOOLEAN,
    PKTSYNC_INTEGER,
    PKTSYNC_REAL,
    PKTSYNC_STRING
} pktsync_type;

pktsync_type pktsync_report_type(const pktsync_report *report, const char *key);

/* An integer, or a boolean as 0 or 1; otherwise -1, which no report holds. */
int64_t pktsync_report_integer(const pktsync_report *report, const char *key);

/* A real or an integer; otherwise NaN. */
double pktsync_report_real(const pktsync_report *report, const char *key);

/* A string; otherwise NULL. */
const char *pktsync_report_string(const pktsync_report *report, const char *key);

/*
 * For the signal handlers of a program that is about to end. The library sets none itself.
 */

/* Removes the temporary names of the files that the task is writing. */
void pktsync_remove_unfinished_files(const pktsync_task *task);

/* Whether this thread is inside another library's parser that has run out of memory. Some of those
 * then crash or exit. */
int pktsync_parser_lacks_memory(void);

#ifdef __cplusplus
}
#endif

#endif
