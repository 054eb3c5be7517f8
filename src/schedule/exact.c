/* The disjunctive integer program (Manne 1960), in GLPK: a start for each operation, and for every
 * two on one machine a binary choice of which goes first.
 *
 * A tabu search first finds a good schedule, and the program asks only for a better one. That
 * deadline gives each start a window, which settles many choices and keeps the others' constants
 * small. If a limit ends the search, the least bound of its open nodes is a lower bound. */
#include "schedule/algorithms.h"

#include "base/clock.h"
#include "base/effort.h"
#include "base/glpk_guard.h"
#include "base/heap.h"
#include "schedule/disjunctive.h"
#include "schedule/order.h"

#include <glpk.h>
#include <math.h>

/* Past the second, GLPK's tolerances could no longer tell one tick from the next. */
enum { MOST_PAIRS = 10000, MOST_MAKESPAN = 1000000 };

/* Two operations on one machine. */
typedef struct {
    uint32_t ops[2];
    bool fixed; /* in that order */
} disjunction;

typedef struct {
    ps_engine *engine;
    ps_disjunctive_graph graph;
    uint32_t *order;
    ps_time deadline, unit; /* every time is a multiple of the unit */
    PS_VECTOR(disjunction) disjunctions;
    ps_entry *midpoints;
    double started, bound;
} program;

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

/* A job's own steps are in order, and jobs that are alike lose nothing by keeping theirs. */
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
            if (!PS_PUSH(&p->graph.arena, p->disjunctions,
                         (disjunction){{a, b}, are_interchangeable(engine, &ops[a], &ops[b])}))
                return ps_out_of_memory(engine->context);
        }
    }
    return PS_OK;
}

static ps_time path_over(const ps_disjunctive_node *first, const ps_disjunctive_node *second)
{
    return first->distance[PS_BEFORE] + first->service + second->service +
           second->distance[PS_AFTER];
}

static bool raise_to(ps_time *min_distance, ps_time distance)
{
    bool raised = distance > *min_distance;
    *min_distance = ps_max(*min_distance, distance);
    return raised;
}

/* Settles each pair of which one order would miss the deadline. False if nothing can meet it. */
static bool narrow_windows(program *p)
{
    ps_disjunctive_graph *graph = &p->graph;
    ps_disjunctive_set_arcs(graph, graph->sorted, graph->count, false);
    for (bool changed = true; changed;) {
        ps_update_heads_and_tails(graph, 0, graph->count - 1);
        if (ps_disjunctive_makespan(graph) > p->deadline)
            return false;
        changed = false;
        for (disjunction *q = p->disjunctions.items;
             q && q < p->disjunctions.items + p->disjunctions.count; q++) {
            for (int way = 0; way < 2 && !q->fixed; way++)
                if (path_over(&graph->operations[q->ops[!way]], &graph->operations[q->ops[way]]) >
                    p->deadline)
                    *q = (disjunction){{q->ops[way], q->ops[!way]}, true};
            for (int side = PS_BEFORE; side <= PS_AFTER && q->fixed; side++) {
                const ps_disjunctive_node *other = &graph->operations[q->ops[side]];
                changed |= raise_to(&graph->operations[q->ops[!side]].min_distance[side],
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

/* later - earlier + weight * choice >= least; columns 1 to n are the starts. */
static void add_row(const program *p, glp_prob *lp, const int columns[3], ps_time weight,
                    ps_time min_distance)
{
    int row = glp_add_rows(lp, 1);
    glp_set_row_bnds(lp, row, GLP_LO, in_units(p, min_distance), 0);
    glp_set_mat_row(lp, row, columns[2] ? 3 : 2,
                    (const int[]){0, columns[0], columns[1], columns[2]},
                    (const double[]){0, 1, -1, in_units(p, weight)});
}

static void set_window(const program *p, glp_prob *lp, int column, ps_time first, ps_time last)
{
    glp_set_col_bnds(lp, column, first < last ? GLP_DB : GLP_FX, in_units(p, first),
                     in_units(p, last));
}

static void formulate(const program *p, glp_prob *lp)
{
    const ps_disjunctive_node *ops = p->graph.operations;
    int end = (int)p->graph.count + 1;
    glp_add_cols(lp, end);
    glp_set_obj_coef(lp, end, 1);
    glp_set_col_kind(lp, end, GLP_IV);
    set_window(p, lp, end, ps_divide_up(p->engine->shop->lower_bound, p->unit) * p->unit,
               p->deadline);
    for (int i = 1; i < end; i++) {
        int next = (int)ops[i].job_neighbour[PS_AFTER];
        set_window(p, lp, i, ops[i].distance[PS_BEFORE],
                   p->deadline - ops[i].distance[PS_AFTER] - ops[i].service);
        add_row(p, lp, (const int[]){next ? next : end, i, 0}, 0,
                ops[i].service + ops[i].delay[PS_AFTER]);
    }
    for (size_t i = 0; i < p->disjunctions.count; i++) {
        const disjunction *q = &p->disjunctions.items[i];
        int choice = q->fixed ? 0 : glp_add_cols(lp, 1); /* 1 reverses the pair */
        if (choice)
            glp_set_col_kind(lp, choice, GLP_BV);
        for (int way = 0; way < 2 - q->fixed; way++) {
            const ps_disjunctive_node *first = &ops[q->ops[way]], *second = &ops[q->ops[!way]];
            ps_time big_m =
                ps_max(0, p->deadline - first->distance[PS_AFTER] - second->distance[PS_BEFORE]);
            add_row(p, lp, (const int[]){(int)q->ops[!way], (int)q->ops[way], choice},
                    way ? -big_m : big_m, first->service - (way ? big_m : 0));
        }
    }
}

/* On the pair that overlaps most, whichever goes first. GLPK's own rules are far slower here. */
static void branch(const program *p, glp_tree *tree)
{
    glp_prob *lp = glp_ios_get_prob(tree);
    int choice = (int)p->graph.count + 1, chosen = 0, direction = GLP_NO_BRNCH;
    double most = -INFINITY;
    for (size_t i = 0; i < p->disjunctions.count; i++) {
        const disjunction *q = &p->disjunctions.items[i];
        if (q->fixed || !glp_ios_can_branch(tree, ++choice))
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
    double done = timed ? (ps_seconds() - p->started + 1e-9) / limit
                        : glp_get_it_cnt(lp) * (double)glp_get_num_rows(lp) /
                              (PS_EXACT_WORK * ps_effort(engine));
    p->bound = glp_ios_node_bound(tree, glp_ios_best_node(tree));
    if (ps_progress(engine->context, "branching", done) != PS_OK || done >= 1) {
        engine->outcome.stopped_by = timed ? "time-limit" : "effort";
        glp_ios_terminate(tree);
    }
}

/* Only the order is taken from the solution, so rounding cannot make the schedule wrong. Operations
 * go by their middles, which puts those of no length in their place too. */
static void read_order(program *p, glp_prob *lp)
{
    const ps_disjunctive_graph *graph = &p->graph;
    for (uint32_t position = 0; position < graph->count; position++) {
        uint32_t i = graph->sorted[position];
        const ps_disjunctive_node *op = &graph->operations[i];
        int64_t middle = llround(2 * glp_mip_col_val(lp, (int)i) + in_units(p, op->service));
        int64_t earlier =
            op->job_neighbour[PS_BEFORE]
                ? p->midpoints[graph->operations[op->job_neighbour[PS_BEFORE]].position].key
                : 0;
        p->midpoints[position] = (ps_entry){ps_max(middle, earlier), position};
    }
    ps_sort_entries(p->midpoints, graph->count);
    for (uint32_t i = 0; i < graph->count; i++)
        p->order[i] = graph->operations[graph->sorted[p->midpoints[i].item]].class;
}

/* Sets `bound`, in units, and takes any schedule that it finds. The bound stays infinite if none
 * meets the deadline. */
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
    branching.tol_int = 1e-8;

    int code = glp_simplex(lp, &simplex);
    if (code == 0 && glp_get_status(lp) == GLP_NOFEAS)
        return PS_OK;
    code = code ? code : glp_intopt(lp, &branching);
    PS_TRY(ps_check_cancelled(p->engine->context));
    if (code != 0 && code != GLP_ESTOP)
        return ps_fail(p->engine->context, "GLPK failed on the integer program; use refine");
    if (code == 0)
        p->bound = glp_mip_status(lp) == GLP_OPT ? glp_mip_obj_val(lp) : INFINITY;
    if (glp_mip_status(lp) == GLP_OPT || glp_mip_status(lp) == GLP_FEAS)
        read_order(p, lp);
    return PS_OK;
}

static ps_status plan(program *p)
{
    ps_engine *engine = p->engine;
    const ps_shop *shop = engine->shop;
    ps_outcome first;
    PS_TRY(ps_order_record(engine, ps_run_fsa, false, p->order, &first));
    PS_TRY(ps_disjunctive_init(&p->graph, engine, p->order, 0, shop->stage_count));
    PS_TRY(list_disjunctions(p));
    for (const ps_disjunctive_node *op = p->graph.operations + 1;
         op <= p->graph.operations + p->graph.count; op++)
        p->unit = ps_gcd(ps_gcd(op->service, op->delay[PS_AFTER]),
                         ps_gcd(op->min_distance[PS_BEFORE], p->unit));
    p->unit = ps_max(1, p->unit);
    if (first.makespan / p->unit > MOST_MAKESPAN || first.makespan > PS_OVERFLOW / 8)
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
    engine->outcome.lower_bound =
        p->bound < in_units(p, found) ? (ps_time)ceil(fmax(0, p->bound - 0.01)) * p->unit : found;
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
