/* The work of a grid is a tree. Its levels are reading, the random inputs, the LP, the paths and
 * the schedule, and each node serves a run of neighbouring points. A thread takes the first node
 * whose parent is ready, so none waits while there is work. A node is freed with its last point. */
#include "sweep/workers.h"

#include "base/parallel.h"
#include "sweep/survey.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { READING, INPUTS, LP, PATHS, SCHEDULE, LEVELS };

typedef struct {
    ps_context context;
    ps_status status;
    max_align_t problem[]; /* of the study's type */
} outcome;

typedef struct {
    outcome *outcome;               /* set once the node is ready */
    uint32_t unfinished, unstarted; /* points */
    bool taken;
} node;

typedef struct {
    size_t spans[LEVELS]; /* the points of one node */
    node *nodes[LEVELS];
} tree;

typedef struct {
    const ps_study *study;
    ps_point_taker *take;
    void *state;
    ps_context *context;
    unsigned lp_threads;

    pthread_mutex_t lock; /* of the rest, and of `take` and `context` */
    pthread_cond_t changed;
    tree *trees; /* by grid */
    size_t first_unstarted;
    double effort, effort_spent;
    ps_status status;
} sweep;

typedef struct {
    sweep *sweep;
    size_t point;
    int level;
    double effort_spent;
} task;

static node *node_of(const sweep *s, int level, size_t point)
{
    const ps_grid *grid = ps_grid_of(s->study, point);
    const tree *t = &s->trees[grid - s->study->grids.items];
    return &t->nodes[level][(point - grid->first) / t->spans[level]];
}

/* Where the next node of this level begins, so that a scan can skip the rest of this one. */
static size_t point_after(const sweep *s, int level, size_t point)
{
    const ps_grid *grid = ps_grid_of(s->study, point);
    size_t span = s->trees[grid - s->study->grids.items].spans[level];
    return point + span - (point - grid->first) % span;
}

/* A guess, in steps. The paths are not known yet, so a packet counts as one hop. */
static double effort_of(const sweep *s, size_t point)
{
    const ps_grid *grid = ps_grid_of(s->study, point);
    ps_settings settings = ps_grid_point(grid, point);
    bool has_arrivals = settings.traffic.load > 0 || grid->instance.has_releases;
    bool is_countable = !settings.schedule.pace && !settings.shop.name && !has_arrivals;
    return 1e4 + (double)ps_algorithm_effort(settings.schedule.algorithm,
                                             ps_scale_count(grid->instance.size, &settings),
                                             is_countable);
}

static void spend(task *t, double share)
{
    sweep *s = t->sweep;
    double spent = t->level == SCHEDULE ? share * effort_of(s, t->point) : 0;
    s->effort_spent += spent - t->effort_spent;
    t->effort_spent = spent;
    if (s->status == PS_OK)
        s->status = ps_progress(s->context, "sweeping", s->effort_spent / s->effort);
}

static void note_progress(void *user, const char *phase, double done)
{
    task *t = user;
    pthread_mutex_lock(&t->sweep->lock);
    spend(t, strcmp(phase, "scheduling") == 0 ? done : 0);
    pthread_mutex_unlock(&t->sweep->lock);
}

static void pass_warning(void *user, const char *message)
{
    task *t = user;
    pthread_mutex_lock(&t->sweep->lock);
    ps_warn(t->sweep->context, "point %zu: %s", t->point, message);
    pthread_mutex_unlock(&t->sweep->lock);
}

static void pass_log(void *user, const char *line)
{
    task *t = user;
    pthread_mutex_lock(&t->sweep->lock);
    ps_log(t->sweep->context, "point %zu: %s", t->point, line);
    pthread_mutex_unlock(&t->sweep->lock);
}

static ps_status relax(const sweep *s, const ps_grid *grid, void *problem, ps_settings settings,
                       ps_context *context)
{
    const ps_values *routings = &grid->axes[PS_AXIS_ROUTING];
    for (size_t i = 0; i < routings->count; i++) { /* the LP must serve them all */
        const ps_routing *routing =
            (const void *)ps_menu_row(&ps_routings, (size_t)routings->items[i]);
        if (ps_routing_needs_lp(routing))
            settings.routing.method = routing;
    }
    context->threads = s->lp_threads;
    return s->study->type->sweep->relax(problem, &settings, context);
}

/* The seed shapes a random routing's paths, and the packets that a load draws. Where it changes
 * within a node of the paths, each point prepares its own. Neither of the two changes the LP. */
static int preparing_level(const ps_grid *grid, const ps_settings *settings)
{
    bool is_random = ps_routing_is_random(settings->routing.method) || settings->traffic.load > 0;
    return is_random && grid->axes[PS_AXIS_SEED].count > 1 && !grid->redraws ? SCHEDULE : PATHS;
}

static ps_status work_on(const task *t, void *problem, const ps_settings *settings,
                         ps_context *context)
{
    const ps_sweep_steps *steps = t->sweep->study->type->sweep;
    const ps_grid *grid = ps_grid_of(t->sweep->study, t->point);
    if (t->level == READING)
        return ps_read_again(t->sweep->study, grid, problem, context);
    if (t->level == INPUTS) {
        context->warn = NULL; /* the survey has given the inputs' warnings, for the first seed */
        return grid->redraws ? steps->redraw(problem, settings, context) : PS_OK;
    }
    if (t->level == LP)
        return steps->relax ? relax(t->sweep, grid, problem, *settings, context) : PS_OK;
    if (t->level == preparing_level(grid, settings))
        PS_TRY(steps->prepare(problem, settings, context));
    return t->level == SCHEDULE ? steps->schedule(problem, settings, context) : PS_OK;
}

/* Called without the lock. An error passes down the tree. */
static outcome *carry_out(task *t, const outcome *parent)
{
    const sweep *s = t->sweep;
    const ps_problem_type *type = s->study->type;
    outcome *o = calloc(1, sizeof *o + type->size);
    if (!o)
        return NULL;
    ps_settings settings = ps_grid_point(ps_grid_of(s->study, t->point), t->point);
    type->sweep->branch(parent ? parent->problem : s->study->problem, o->problem);
    if (parent && parent->status != PS_OK) {
        o->context = parent->context;
        o->status = parent->status;
    } else {
        o->context = (ps_context){.warn = pass_warning,
                                  .progress = s->context->progress ? note_progress : NULL,
                                  .log = s->context->log ? pass_log : NULL,
                                  .user = t,
                                  .cancellation = s->context->cancellation};
        o->status = work_on(t, o->problem, &settings, &o->context);
    }
    return o;
}

static void discard(const sweep *s, node *n)
{
    if (n->outcome)
        s->study->type->free(n->outcome->problem);
    free(n->outcome);
    n->outcome = NULL;
}

static void finish_point(task *t)
{
    sweep *s = t->sweep;
    const outcome *o = node_of(s, SCHEDULE, t->point)->outcome;
    if (s->status == PS_OK) /* a point that was cancelled gets no row */
        s->status = ps_check_cancelled(s->context);
    if (s->status == PS_OK)
        s->status = s->take(s->state, t->point, o->problem, o->status, o->context.message);
    spend(t, 1);
    for (int level = SCHEDULE; level >= READING; level--)
        if (--node_of(s, level, t->point)->unfinished == 0)
            discard(s, node_of(s, level, t->point));
}

static bool find_task(sweep *s, task *t)
{
    while (s->first_unstarted < s->study->points &&
           node_of(s, SCHEDULE, s->first_unstarted)->unstarted == 0)
        s->first_unstarted++;
    for (size_t point = s->first_unstarted; point < s->study->points;) {
        int level = READING;
        while (level < SCHEDULE && node_of(s, level, point)->outcome &&
               node_of(s, level, point)->unstarted > 0)
            level++;
        node *n = node_of(s, level, point);
        if (!n->taken && n->unstarted > 0) {
            n->taken = true;
            *t = (task){s, point, level, 0};
            for (int above = READING; level == SCHEDULE && above <= SCHEDULE; above++)
                node_of(s, above, point)->unstarted--;
            return true;
        }
        point = point_after(s, level, point);
    }
    return false;
}

static void work(void *shared, unsigned worker, size_t index)
{
    (void)worker, (void)index;
    sweep *s = shared;
    pthread_mutex_lock(&s->lock);
    while (s->status == PS_OK) {
        task t;
        if (!find_task(s, &t)) {
            if (s->first_unstarted == s->study->points)
                break;
            pthread_cond_wait(&s->changed, &s->lock);
            continue;
        }
        const outcome *parent =
            t.level > READING ? node_of(s, t.level - 1, t.point)->outcome : NULL;
        pthread_mutex_unlock(&s->lock);
        outcome *o = carry_out(&t, parent);
        pthread_mutex_lock(&s->lock);
        node_of(s, t.level, t.point)->outcome = o;
        if (!o)
            s->status = ps_out_of_memory(s->context);
        else if (t.level == SCHEDULE)
            finish_point(&t);
        pthread_cond_broadcast(&s->changed);
    }
    pthread_mutex_unlock(&s->lock);
}

static ps_status init_tree(tree *t, const ps_grid *grid, ps_arena *arena, ps_context *context)
{
    *t = (tree){.spans = {grid->points, grid->redraws ? grid->strides[PS_AXIS_SEED] : grid->points,
                          grid->strides[PS_AXIS_TOTAL], grid->strides[PS_AXIS_ROUTING], 1}};
    for (int level = READING; level < LEVELS; level++)
        PS_NEW(arena, t->nodes[level], grid->points / t->spans[level]);
    return ps_arena_check(arena, context);
}

static void free_tree(const sweep *s, const tree *t)
{
    for (int level = SCHEDULE; level >= READING; level--)
        for (size_t i = 0; i < t->spans[READING] / t->spans[level]; i++)
            discard(s, &t->nodes[level][i]);
}

static ps_status run(sweep *s, const bool *wanted, ps_arena *arena)
{
    size_t grids = s->study->grids.count, lps = 0;
    unsigned threads = (unsigned)ps_max(1, s->context->threads);
    if (!PS_NEW(arena, s->trees, grids))
        return ps_out_of_memory(s->context);
    for (size_t i = 0; i < grids; i++)
        PS_TRY(init_tree(&s->trees[i], &s->study->grids.items[i], arena, s->context));
    for (size_t point = 0; point < s->study->points; point++) {
        if (!wanted[point])
            continue;
        lps += node_of(s, LP, point)->unstarted == 0;
        s->effort += effort_of(s, point);
        for (int level = READING; level < LEVELS; level++)
            node_of(s, level, point)->unfinished = ++node_of(s, level, point)->unstarted;
    }
    ps_warn_if_slow(s->context, s->effort / threads, "use fewer or smaller points, or --shard");
    s->lp_threads = (unsigned)(threads / (lps + (lps == 0)));
    ps_parallel(threads, threads, work, s);
    for (size_t i = 0; i < grids; i++)
        free_tree(s, &s->trees[i]);
    return s->status;
}

ps_status ps_run_points(const ps_study *study, const bool *wanted, ps_point_taker *take,
                        void *state, ps_context *context)
{
    sweep s = {study,
               take,
               state,
               context,
               .lock = PTHREAD_MUTEX_INITIALIZER,
               .changed = PTHREAD_COND_INITIALIZER};
    ps_arena arena = {0};
    ps_status status = run(&s, wanted, &arena);
    ps_arena_free(&arena);
    return status;
}
