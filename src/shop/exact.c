/* The disjunctive integer program (Manne 1960), solved by GLPK. It has a start time for each
 * operation, and for each two operations on one machine a binary variable that says which goes
 * first.
 *
 * A tabu search first finds a good schedule, and the program asks only for a shorter one. That
 * deadline gives each start a time window, which fixes many disjunctions and keeps the big-M
 * constants of the others small. The result is optimal unless a limit ends the branch and bound. In
 * that case the least bound of the open nodes is reported as a lower bound. */
#include "shop/algorithms.h"

#include "base/clock.h"
#include "base/effort.h"
#include "base/glpk_guard.h"
#include "base/heap.h"
#include "schedule/algorithms.h"
#include "schedule/order.h"
#include "shop/disjunctive.h"

#include <glpk.h>
#include <math.h>

enum {
    MOST_PAIRS = 10000,      /* of operations that share a machine */
    MOST_MAKESPAN = 1000000, /* in units; beyond it GLPK's tolerances cannot tell units apart */
};

/* How far from a whole number GLPK may leave an integer variable. */
static const double INTEGER_TOLERANCE = 1e-8;

/* GLPK's bound is lowered by this many units before it is rounded up, in case it is slightly too
 * high. */
static const double BOUND_TOLERANCE = 0.01;

/* Added to the elapsed seconds, so that a time limit of 0 counts as used up. */
static const double MIN_ELAPSED = 1e-9;

/* Two operations on one machine. */
typedef struct {
    uint32_t ops[2];
    bool fixed; /* ops[0] must precede ops[1] */
} disjunction;

typedef struct {
    ps_engine *engine;
    ps_disjunctive_graph graph;
    uint32_t *order;  /* of the best schedule so far */
    ps_time deadline; /* the largest makespan that would improve on the tabu search */
    ps_time unit;     /* divides every time of the shop; the program counts in these units */
    PS_VECTOR(disjunction) disjunctions;
    ps_entry *midpoints; /* scratch space for read_order */
    double started;      /* by ps_seconds() */
    double bound;        /* in units: the lower bound on any makespan that meets the deadline */
} program;

/* Whether two operations are the same stage of two jobs that have one original type and equal
 * services. */
static bool are_interchangeable(const ps_engine *engine, const ps_disjunctive_node *a,
                                const ps_disjunctive_node *b)
{
    const ps_class *x = &engine->classes[a->class], *y = &engine->classes[b->class];
    const ps_job_type *first = &engine->shop->types[x->type],
                      *second = &engine->shop->types[y->type];
    bool alike = x->stage == y->stage &&
                 ps_original_type(engine, x->type) == ps_original_type(engine, y->type);
    for (uint32_t k = 0; alike && k < first->stages; k++)
        alike = first->timings[k].service == second->timings[k].service;
    return alike;
}

/* Lists the pairs of operations of different jobs that share a machine. Interchangeable jobs lose
 * nothing by keeping their order on every machine, so their disjunctions are fixed at once. */
static ps_status list_disjunctions(program *p)
{
    const ps_engine *engine = p->engine;
    const ps_disjunctive_node *ops = p->graph.operations;
    for (uint32_t a = 1; a <= p->graph.count; a++) {
        for (uint32_t b = 1; b <= p->graph.count; b++) {
            if (ops[a].machine != ops[b].machine ||
                engine->classes[ops[a].class].type >= engine->classes[ops[b].class].type)
                continue;
            if (p->disjunctions.count == MOST_PAIRS)
                return ps_reject(
                    engine->context,
                    "exact has a limit of %d pairs of steps that share a machine; use refine",
                    MOST_PAIRS);
            disjunction pair = {{a, b}, .fixed = are_interchangeable(engine, &ops[a], &ops[b])};
            if (!PS_PUSH(&p->graph.arena, p->disjunctions, pair))
                return ps_out_of_memory(engine->context);
        }
    }
    return PS_OK;
}

/* A lower bound on the makespan if `first` precedes `second` on their machine. */
static ps_time path_over(const ps_disjunctive_node *first, const ps_disjunctive_node *second)
{
    return ps_head(first) + first->service + second->service + ps_tail(second);
}

/* Raises `*bound` to at least `value`, and returns whether it changed. */
static bool raise_to(ps_time *bound, ps_time value)
{
    bool raised = value > *bound;
    *bound = ps_max(*bound, value);
    return raised;
}

/* Constraint propagation. It fixes each disjunction of which one direction would miss the deadline,
 * raises the heads and tails along the fixed ones, and repeats until no head or tail rises. Returns
 * false if that proves that no schedule meets the deadline. */
static bool narrow_windows(program *p)
{
    ps_disjunctive_graph *graph = &p->graph;
    ps_disjunctive_node *ops = graph->operations;
    ps_remove_machine_arcs(graph, graph->sorted, graph->count);
    for (bool changed = true; changed;) {
        ps_update_heads_and_tails(graph, 0, graph->count - 1);
        if (ps_disjunctive_makespan(graph) > p->deadline)
            return false;
        changed = false;
        for (size_t i = 0; i < p->disjunctions.count; i++) {
            disjunction *q = &p->disjunctions.items[i];
            for (int way = 0; way < 2 && !q->fixed; way++) {
                uint32_t first = q->ops[way], second = q->ops[!way];
                if (path_over(&ops[second], &ops[first]) > p->deadline)
                    *q = (disjunction){{first, second}, .fixed = true};
            }
            for (int side = PS_BEFORE; side <= PS_AFTER && q->fixed; side++) {
                const ps_disjunctive_node *other = &ops[q->ops[side]];
                changed |= raise_to(&ops[q->ops[!side]].min_distance[side],
                                    other->distance[side] + other->service);
            }
        }
    }
    return true;
}

static double in_units(const program *p, ps_time time)
{
    return (double)time / (double)p->unit;
}

/* Adds the row `later - earlier + weight * choice >= least`, where the three variables are given by
 * their columns. A `choice` of 0 leaves its term out. */
static void add_row(const program *p, glp_prob *lp, int later, int earlier, int choice,
                    ps_time weight, ps_time least)
{
    int row = glp_add_rows(lp, 1);
    glp_set_row_bnds(lp, row, GLP_LO, in_units(p, least), 0);
    glp_set_mat_row(lp, row, choice ? 3 : 2, (const int[]){0, later, earlier, choice},
                    (const double[]){0, 1, -1, in_units(p, weight)});
}

static void set_window(const program *p, glp_prob *lp, int column, ps_time first, ps_time last)
{
    glp_set_col_bnds(lp, column, first < last ? GLP_DB : GLP_FX, in_units(p, first),
                     in_units(p, last));
}

/* With n operations, columns 1 to n are their starts, and column n + 1 is the makespan. A binary
 * column follows for each disjunction that is not fixed, and is 1 if ops[1] precedes ops[0]. */
static void formulate(const program *p, glp_prob *lp)
{
    const ps_disjunctive_node *ops = p->graph.operations;
    int makespan = (int)p->graph.count + 1;
    glp_add_cols(lp, makespan);
    glp_set_obj_coef(lp, makespan, 1);
    glp_set_col_kind(lp, makespan, GLP_IV);
    set_window(p, lp, makespan, ps_divide_up(p->engine->shop->lower_bound, p->unit) * p->unit,
               p->deadline);
    for (int i = 1; i < makespan; i++) {
        int next = (int)ops[i].job_neighbour[PS_AFTER];
        set_window(p, lp, i, ps_head(&ops[i]), p->deadline - ps_tail(&ops[i]) - ops[i].service);
        add_row(p, lp, next ? next : makespan, i, 0, 0, ops[i].service + ops[i].delay[PS_AFTER]);
    }
    for (size_t i = 0; i < p->disjunctions.count; i++) {
        const disjunction *q = &p->disjunctions.items[i];
        int choice = q->fixed ? 0 : glp_add_cols(lp, 1);
        if (choice)
            glp_set_col_kind(lp, choice, GLP_BV);
        for (int reversed = 0; reversed < (q->fixed ? 1 : 2); reversed++) {
            int first = (int)q->ops[reversed], second = (int)q->ops[!reversed];
            /* Within their windows, `first` ends at most this long after `second` starts. */
            ps_time big_m = ps_max(0, p->deadline - ps_tail(&ops[first]) - ps_head(&ops[second]));
            if (reversed)
                add_row(p, lp, second, first, choice, -big_m, ops[first].service - big_m);
            else
                add_row(p, lp, second, first, choice, big_m, ops[first].service);
        }
    }
}

/* Branches on the disjunction whose less violated direction is most violated in the relaxation, and
 * tries that direction first. GLPK's own branching rules are far slower on this program. */
static void branch(const program *p, glp_tree *tree)
{
    glp_prob *lp = glp_ios_get_prob(tree);
    int choice = (int)p->graph.count + 1, chosen = 0, direction = GLP_NO_BRNCH;
    double most = -INFINITY;
    for (size_t i = 0; i < p->disjunctions.count; i++) {
        const disjunction *q = &p->disjunctions.items[i];
        if (q->fixed)
            continue;
        choice++;
        if (!glp_ios_can_branch(tree, choice))
            continue;
        double lead = glp_get_col_prim(lp, (int)q->ops[1]) - glp_get_col_prim(lp, (int)q->ops[0]);
        double kept = in_units(p, p->graph.operations[q->ops[0]].service) - lead;
        double reversed = in_units(p, p->graph.operations[q->ops[1]].service) + lead;
        if (fmin(kept, reversed) > most) {
            most = fmin(kept, reversed);
            chosen = choice;
            direction = kept < reversed ? GLP_DN_BRNCH : GLP_UP_BRNCH;
        }
    }
    if (chosen)
        glp_ios_branch_upon(tree, chosen, direction);
}

/* GLPK's callback. It chooses the branches, keeps `bound` up to date, and stops the search at the
 * time limit or, if there is none, at the limit on effort. */
static void on_tree_event(glp_tree *tree, void *state)
{
    program *p = state;
    ps_engine *engine = p->engine;
    glp_prob *lp = glp_ios_get_prob(tree);
    if (glp_ios_reason(tree) == GLP_IBRANCH)
        branch(p, tree);
    if (glp_ios_reason(tree) != GLP_ISELECT)
        return;
    double limit = engine->options->time_limit;
    bool timed = limit < INFINITY;
    double done = timed ? (ps_seconds() - p->started + MIN_ELAPSED) / limit
                        : glp_get_it_cnt(lp) * (double)glp_get_num_rows(lp) /
                              (PS_EXACT_WORK * ps_effort(engine));
    p->bound = glp_ios_node_bound(tree, glp_ios_best_node(tree));
    if (ps_progress(engine->context, "branching", done) != PS_OK || done >= 1) {
        engine->outcome.stopped_by = timed ? "time-limit" : "effort";
        glp_ios_terminate(tree);
    }
}

/* Sets `order` from GLPK's solution. The start times themselves are not used, so rounding errors
 * cannot make the schedule invalid. Operations are sorted by their midpoints, which also places
 * those of length 0 correctly. Each key is twice the midpoint, and at least the key of the job's
 * previous operation. */
static void read_order(program *p, glp_prob *lp)
{
    const ps_disjunctive_graph *graph = &p->graph;
    for (uint32_t position = 0; position < graph->count; position++) {
        uint32_t i = graph->sorted[position];
        const ps_disjunctive_node *op = &graph->operations[i];
        int64_t key = llround(2 * glp_mip_col_val(lp, (int)i) + in_units(p, op->service));
        uint32_t previous = op->job_neighbour[PS_BEFORE];
        int64_t previous_key =
            previous ? p->midpoints[graph->operations[previous].position].key : 0;
        p->midpoints[position] = (ps_entry){ps_max(key, previous_key), position};
    }
    ps_sort_entries(p->midpoints, graph->count);
    for (uint32_t i = 0; i < graph->count; i++)
        p->order[i] = graph->operations[graph->sorted[p->midpoints[i].item]].class;
}

/* Solves the program. It sets `bound`, and sets `order` if it finds a schedule. The bound is
 * infinite if no schedule meets the deadline. */
static ps_status solve(void *state)
{
    program *p = state;
    glp_prob *lp = glp_create_prob();
    glp_smcp simplex;
    glp_iocp branching;
    formulate(p, lp);
    glp_scale_prob(lp, GLP_SF_EQ | GLP_SF_2N);
    glp_init_smcp(&simplex);
    simplex.meth = GLP_DUALP;
    glp_init_iocp(&branching);
    branching.cb_func = on_tree_event;
    branching.cb_info = p;
    branching.tol_int = INTEGER_TOLERANCE;

    int code = glp_simplex(lp, &simplex);
    if (code == 0 && glp_get_status(lp) == GLP_NOFEAS)
        return PS_OK;
    if (code == 0)
        code = glp_intopt(lp, &branching);
    PS_TRY(ps_check_cancelled(p->engine->context));
    if (code != 0 && code != GLP_ESTOP)
        return ps_fail(p->engine->context, "GLPK failed on the integer program; use refine");
    if (code == 0)
        p->bound = glp_mip_status(lp) == GLP_OPT ? glp_mip_obj_val(lp) : INFINITY;
    if (glp_mip_status(lp) == GLP_OPT || glp_mip_status(lp) == GLP_FEAS)
        read_order(p, lp);
    return PS_OK;
}

/* The greatest common divisor of all services, delays and release times, and at least 1. */
static ps_time common_unit(const ps_disjunctive_graph *graph)
{
    ps_time unit = 0;
    for (uint32_t i = 1; i <= graph->count; i++) {
        const ps_disjunctive_node *op = &graph->operations[i];
        unit = ps_gcd(ps_gcd(op->service, op->delay[PS_AFTER]),
                      ps_gcd(op->min_distance[PS_BEFORE], unit));
    }
    return ps_max(1, unit);
}

/* Sets `order` and the outcome's lower bound: by fsa, then tabu search, then the integer
 * program. */
static ps_status plan(program *p)
{
    ps_engine *engine = p->engine;
    const ps_shop *shop = engine->shop;
    ps_outcome initial;
    PS_TRY(ps_order_record(engine, ps_run_fsa, false, p->order, &initial));
    PS_TRY(ps_disjunctive_init(&p->graph, engine, p->order, 0, shop->stage_count));
    PS_TRY(list_disjunctions(p));
    p->unit = common_unit(&p->graph);
    bool sums_may_overflow = initial.makespan > PS_OVERFLOW / 8;
    if (initial.makespan / p->unit > MOST_MAKESPAN || sums_may_overflow)
        return ps_reject(engine->context,
                         "exact has a limit of %d for the makespan; use coarser times, or refine",
                         MOST_MAKESPAN);

    int64_t steps = engine->options->steps > 0 ? engine->options->steps : PS_EXACT_START_STEPS;
    if (engine->options->time_limit == INFINITY)
        ps_warn_if_tabu_is_slow(shop->operations, steps, engine->context);
    PS_TRY(ps_tabu_search(&p->graph, steps, shop->lower_bound,
                          p->started + engine->options->time_limit, engine->options->seed, engine));
    ps_disjunctive_write_order(&p->graph, p->order);
    ps_time found = ps_disjunctive_makespan(&p->graph);
    p->deadline = found - p->unit;
    if (p->deadline >= shop->lower_bound && narrow_windows(p))
        PS_TRY(ps_with_glpk(solve, p, engine->context));
    if (p->bound < in_units(p, found))
        engine->outcome.lower_bound = (ps_time)ceil(fmax(0, p->bound - BOUND_TOLERANCE)) * p->unit;
    else
        engine->outcome.lower_bound = found;
    return PS_OK;
}

ps_status ps_run_exact(ps_engine *engine)
{
    program p = {.engine = engine, .started = ps_seconds(), .bound = INFINITY};
    PS_NEW(&engine->arena, p.order, engine->shop->stage_count);
    PS_NEW(&engine->arena, p.midpoints, engine->shop->stage_count);
    PS_TRY(ps_arena_check(&engine->arena, engine->context));
    ps_status status = plan(&p);
    ps_arena_free(&p.graph.arena);
    PS_TRY(status);
    PS_TRY(ps_order_follow(engine, p.order, NULL));
    engine->outcome.lower_bound = ps_min(engine->outcome.lower_bound, engine->outcome.makespan);
    if (engine->outcome.lower_bound == engine->outcome.makespan)
        engine->outcome.stopped_by = NULL;
    return PS_OK;
}
