/* One panel of a sweep's chart, as data: a column against another, gathered from the rows. */
#ifndef PS_PANEL_H
#define PS_PANEL_H

#include "base/map.h"
#include "output/row_store.h"
#include "output/rows.h"

/* What is to be drawn. */
typedef struct {
    const char *title;
    const ps_row_store *store;
    const ps_row_style *style; /* for the page's table */
    const bool *intact;        /* by row of a sweep of failures: it is a baseline; otherwise NULL */
    const char *x, *y;         /* keys; NULL to choose */
    bool real_time;            /* the ticks come from capacities or delays */

    /* Set only while a panel is gathered: the rows, with just the keys that it reads. Some may be
     * NULL. */
    json_t *const *rows;
    size_t count;
} ps_sweep_picture;

/* As a key, this is the makespan over the lower bound. */
#define PS_RATIO "makespan / lower bound"

/* The rows of one series that have one value of the option `along`, as those of several seeds do.
 */
typedef struct {
    uint32_t series, place; /* indexes of names */
    double order;           /* along its line */
    double x, y;            /* means; `y` is INFINITY if no row has one */
    double least, most;     /* of y */
    double lost;            /* the most packets that were dropped */
    double limit;           /* the loosest of the rows' values under the panel's `limit_key` */
    uint32_t deadlocks;     /* the rows that have no y for that reason */
    bool is_intact;         /* it is the baseline of a sweep of failures */
    bool is_cut;            /* a row could not run, for want of a path */
} ps_mark;

/* Names in the order of their first use. */
typedef struct {
    ps_texts list;
    ps_dictionary places;
} ps_names;

enum { PS_LABEL_SIZE = 160 };

typedef struct {
    const char *x, *y; /* keys */
    const char *along; /* the key of the swept option that changes along x; or NULL */
    bool largest_only; /* it leaves out the rows with fewer packets than the most */

    /* What ps_gather fills in. */
    PS_VECTOR(ps_mark) marks; /* by series, and then in order */
    ps_names series, places;
    bool has_bars;  /* x has names, not numbers */
    bool has_lines; /* the marks of a series follow one another */

    /* A bound to draw in: one on the load along x, or one on the makespan along y. Or NULL. */
    const char *limit_key;
    bool limits_x;

    double ceiling; /* where the y axis ends although marks lie above; or 0 */
    char x_label[PS_LABEL_SIZE], y_label[PS_LABEL_SIZE];
    char note[2 * PS_LABEL_SIZE]; /* on what the marks stand for, or leave out */
} ps_panel;

/* Whether the rows that ran have several values under the key. */
bool ps_varies(const ps_sweep_picture *picture, const char *key);

/* The key that scales the packets or the jobs, if it varies; or NULL. */
const char *ps_size_key(const ps_sweep_picture *picture);

/* The length of a generator's name before its colon; 0 for a file. */
size_t ps_family_length(const char *topology);

/* Whether the key is that of a swept option. */
bool ps_is_option_key(const char *key);

ps_status ps_gather(ps_panel *panel, const ps_sweep_picture *picture, ps_arena *arena,
                    ps_context *context);

/* Of two limits, the one that holds wherever either does. NAN stands for none. */
double ps_looser_limit(const ps_panel *panel, double a, double b);

/* A place's name as a chart shows it: a file has no folder. Returns its columns. */
size_t ps_name_place(const ps_panel *panel, uint32_t place, char name[PS_LABEL_SIZE]);

#endif
