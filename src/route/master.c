/* Phase 2 of the LP: column generation with GLPK.
 *
 *     minimize z   subject to   load(e) <= z for every link e
 *
 * Each demand has a main path, which carries whatever its other paths do not, and is folded into
 * the right-hand side. So a column is the difference between a path and its main path, only demands
 * that split appear, and only those that split three ways need a row. The LP is built afresh each
 * round, around the basis of the last, which keeps it this small.
 *
 * To shorten the paths, z is fixed and the objective is their total time. */
#include "route/solver.h"

#include "base/glpk_guard.h"

#include <glpk.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>

enum {
    MOST_IDLE_ROUNDS = 2, /* a path outside the basis is kept this long */
    FEWEST_NEW_PATHS = 1000,
};

/* GLPK's tolerances are absolute, and it errs without notice on data far from 1. Loads are scaled
 * so that z is about this, and so is the sum of the duals. */
static const double SCALE = 1000;
static const double NEGLIGIBLE = 1e-9; /* relative to the objective */
static const double SHORT_ENOUGH = 1e-4;

typedef struct {
    ps_commodity *commodity;
    ps_path *path, *main;
    int row; /* the demand's, or 0 */
} column;

struct ps_master {
    ps_solver *solver;
    ps_flow *flow;
    ps_arena *arena;
    bool shortening;
    int64_t work_limit;
    int64_t basis_work; /* the flow's work when its basis was last valid */
    bool *tight;        /* by link: its row is not in the basis */
    bool z_basic;
    double cap;

    glp_prob *lp;
    double unit;     /* of load */
    double quickest; /* the least service: coefficients are relative to it */
    double *base;    /* by link: the load if the main paths carried everything */
    PS_VECTOR(column) columns;
    PS_VECTOR(double) gains;
    uint32_t *links; /* the rest is scratch space for one column */
    int *rows;
    double *values;
    bool *marks;
};

ps_master *ps_master_new(ps_solver *solver, ps_arena *arena)
{
    const ps_network *network = solver->flow->network;
    ps_master *m;
    if (!PS_NEW(arena, m, 1))
        return NULL;
    *m = (ps_master){.solver = solver, .flow = solver->flow, .arena = arena, .quickest = INFINITY};
    PS_NEW(arena, m->tight, network->link_count);
    PS_NEW(arena, m->base, network->link_count);
    PS_NEW(arena, m->marks, network->link_count);
    PS_NEW(arena, m->links, network->node_count);
    PS_NEW(arena, m->rows, network->link_count + 2);
    PS_NEW(arena, m->values, network->link_count + 2);
    for (uint32_t e = 0; e < network->link_count; e++)
        m->quickest = fmin(m->quickest, m->flow->service[e]);
    return arena->failed ? NULL : m;
}

/* The basic path with the most flow. */
static ps_path *main_path(const ps_commodity *commodity)
{
    ps_path *main = commodity->paths;
    for (ps_path *path = main; path; path = path->next)
        if (path->basic != main->basic ? path->basic : path->flow > main->flow)
            main = path;
    return main;
}

static void forget_basis(ps_master *m)
{
    for (size_t i = 0; i < m->flow->count; i++) {
        for (ps_path *path = m->flow->commodities[i].paths; path; path = path->next)
            path->basic = false;
        main_path(&m->flow->commodities[i])->basic = true;
    }
    m->z_basic = false;
    for (uint32_t e = 0; e < m->flow->network->link_count; e++)
        m->tight[e] = false;
}

static double to_lp(const ps_master *m, double flow)
{
    return flow * m->quickest / m->unit;
}

/* Appends the links that only `path` has to the column, which has `count` entries so far. */
static int add_entries(ps_master *m, int count, const column *c, double sign)
{
    uint32_t found = sign > 0 ? ps_path_difference(c->path, c->main, m->marks, m->links)
                              : ps_path_difference(c->main, c->path, m->marks, m->links);
    for (uint32_t i = 0; i < found; i++) {
        uint32_t e = m->links[i];
        m->rows[++count] = (int)e + 1;
        m->values[count] = sign * m->flow->service[e] / m->quickest;
        m->base[e] -= sign * m->flow->service[e] * c->path->flow;
    }
    return count;
}

static void add_column(ps_master *m, const column *c)
{
    int j = glp_add_cols(m->lp, 1), count = add_entries(m, add_entries(m, 0, c, 1), c, -1);
    if (c->row > 0) {
        m->rows[++count] = c->row;
        m->values[count] = 1;
    }
    glp_set_mat_col(m->lp, j, count, m->rows, m->values);
    glp_set_col_bnds(m->lp, j, c->row > 0 ? GLP_LO : GLP_DB, 0, to_lp(m, c->commodity->amount));
    glp_set_col_stat(m->lp, j, c->path->basic ? GLP_BS : GLP_NL);
    if (m->shortening)
        glp_set_obj_coef(m->lp, j,
                         (ps_path_length(c->path->links, c->path->hops, m->flow->time) -
                          ps_path_length(c->main->links, c->main->hops, m->flow->time)) /
                             m->quickest);
}

static ps_status add_commodity(ps_master *m, ps_commodity *commodity)
{
    column c = {.commodity = commodity, .main = main_path(commodity)};
    if (commodity->paths->next->next) {
        c.row = glp_add_rows(m->lp, 1);
        glp_set_row_bnds(m->lp, c.row, GLP_UP, 0, to_lp(m, commodity->amount));
    }
    for (c.path = commodity->paths; c.path; c.path = c.path->next) {
        if (c.path == c.main)
            continue;
        if (!PS_PUSH(m->arena, m->columns, c))
            return ps_out_of_memory(m->flow->context);
        add_column(m, &c);
    }
    return PS_OK;
}

/* Rows 1 to `links` are the links. The last column is z. */
static ps_status build(ps_master *m)
{
    ps_flow *flow = m->flow;
    int links = (int)flow->network->link_count, busiest = 0;
    glp_erase_prob(m->lp);
    glp_add_rows(m->lp, links);
    m->columns.count = 0;
    for (int e = 0; e < links; e++)
        m->base[e] = flow->load[e];
    for (size_t i = 0; i < flow->count; i++)
        if (flow->commodities[i].paths->next)
            PS_TRY(add_commodity(m, &flow->commodities[i]));

    for (int e = 0; e < links; e++)
        busiest = m->base[e] > m->base[busiest] ? e : busiest;
    if (!m->shortening && !m->z_basic) /* a feasible start */
        m->z_basic = m->tight[busiest] = true;
    for (int e = 0; e < links; e++) {
        glp_set_row_bnds(m->lp, e + 1, GLP_UP, 0, -m->base[e] / m->unit);
        glp_set_row_stat(m->lp, e + 1, m->tight[e] ? GLP_NU : GLP_BS);
        m->rows[e + 1] = e + 1;
        m->values[e + 1] = -1;
    }
    int z = glp_add_cols(m->lp, 1);
    glp_set_mat_col(m->lp, z, links, m->rows, m->values);
    glp_set_col_bnds(m->lp, z, m->shortening ? GLP_FX : GLP_FR, m->cap / m->unit, 0);
    glp_set_col_stat(m->lp, z, m->z_basic ? GLP_BS : GLP_NS);
    glp_set_obj_coef(m->lp, z, m->shortening ? 0 : SCALE);
    return PS_OK;
}

static int64_t nearly_tight_links(const ps_flow *flow)
{
    double near = 0.97 * ps_flow_congestion(flow);
    int64_t count = 0;
    for (uint32_t e = 0; e < flow->network->link_count; e++)
        count += flow->load[e] >= near;
    return count;
}

/* Fitted to GLPK's times. The last term is for the factors of the basis, which are dense in the
 * tight links; it is what makes symmetric networks slow. */
static int64_t pivot_cost(int64_t size, int64_t entries, int64_t tight)
{
    return 2 * size + entries / 4 + tight * tight / 4;
}

int64_t ps_master_worst_cost(const ps_master *m)
{
    int64_t links = m->flow->network->link_count;
    return ps_multiply(3 * links, pivot_cost(links, links, links));
}

int64_t ps_master_cost(const ps_master *m)
{
    int64_t size = m->flow->network->link_count, entries = size;
    for (size_t i = 0; i < m->flow->count; i++) {
        for (const ps_path *path = m->flow->commodities[i].paths->next; path; path = path->next) {
            size++;
            entries += 2 * (int64_t)path->hops;
        }
    }
    int64_t tight = nearly_tight_links(m->flow);
    return ps_multiply(3 * tight, pivot_cost(size, entries, tight));
}

/* False if the work or the time ran out first, or GLPK lost its way. */
static bool optimize(ps_master *m)
{
    int64_t size = glp_get_num_rows(m->lp) + glp_get_num_cols(m->lp),
            entries = glp_get_num_nz(m->lp);
    int64_t pivot_work = pivot_cost(size, entries, nearly_tight_links(m->flow));
    m->flow->work += 100 * pivot_work; /* building and factorizing */
    double seconds = m->solver->deadline - ps_seconds();
    if (m->flow->work >= m->work_limit || seconds <= 0)
        return false;

    glp_smcp options;
    glp_init_smcp(&options);
    options.msg_lev = GLP_MSG_OFF;
    options.tol_dj = 1e-9;
    /* No sound solve takes that many pivots, even without a limit on work. */
    options.it_lim = (int)ps_min((m->work_limit - m->flow->work) / pivot_work,
                                 ps_min(1000 + 100 * size, INT_MAX - 1));
    options.tm_lim = (int)fmin(1000 * seconds, INT_MAX);
    int before = glp_get_it_cnt(m->lp);
    bool solved = glp_simplex(m->lp, &options) == 0 && glp_get_status(m->lp) == GLP_OPT;
    m->flow->work += pivot_work * (glp_get_it_cnt(m->lp) - before);
    return solved;
}

/* Within GLPK's tolerance a flow may be negative; the demand is met exactly all the same. */
static void make_feasible(ps_commodity *commodity)
{
    double sum = 0;
    for (ps_path *path = commodity->paths; path; path = path->next)
        sum += path->flow = fmax(0, path->flow);
    for (ps_path *path = commodity->paths; path; path = path->next) {
        path->flow *= commodity->amount / sum;
        path->idle = (uint8_t)(path->basic ? 0 : ps_min(path->idle + 1, UINT8_MAX));
    }
}

/* Takes the flows and the basis, and makes the duals the links' lengths. */
static void read_solution(ps_master *m)
{
    ps_flow *flow = m->flow;
    for (size_t j = 0; j < m->columns.count; j++) {
        const column *c = &m->columns.items[j];
        int status = glp_get_col_stat(m->lp, (int)j + 1);
        if (j == 0 || c[-1].main != c->main)
            c->main->flow = c->commodity->amount;
        c->path->flow = glp_get_col_prim(m->lp, (int)j + 1) / to_lp(m, 1);
        c->main->flow -= c->path->flow;
        c->path->basic = status == GLP_BS || status == GLP_NU;
        c->main->basic = c->row > 0 ? glp_get_row_stat(m->lp, c->row) == GLP_BS : status != GLP_NU;
        if (j + 1 == m->columns.count || c[1].main != c->main)
            make_feasible(c->commodity);
    }
    m->z_basic = glp_get_col_stat(m->lp, glp_get_num_cols(m->lp)) == GLP_BS;
    ps_flow_count_loads(flow);

    uint32_t links = flow->network->link_count;
    double all_time = 0;
    for (uint32_t e = 0; e < links; e++)
        all_time += flow->time[e] / flow->service[e];
    /* Most duals are 0; a toll too small to weaken the bound makes pricing prefer short paths. */
    double toll = m->shortening ? 1 : NEGLIGIBLE / 10 / all_time, scale = m->shortening ? 1 : SCALE;
    for (uint32_t e = 0; e < links; e++) {
        m->tight[e] = glp_get_row_stat(m->lp, (int)e + 1) != GLP_BS;
        double dual = fmax(0, -glp_get_row_dual(m->lp, (int)e + 1)) / scale;
        flow->length[e] = dual * flow->service[e] + toll * flow->time[e];
    }
}

static void drop_idle_paths(ps_master *m)
{
    for (size_t i = 0; i < m->flow->count; i++) {
        for (ps_path **path = &m->flow->commodities[i].paths; *path;) {
            if ((*path)->idle > MOST_IDLE_ROUNDS && (*path)->flow == 0)
                ps_path_drop(path);
            else
                path = &(*path)->next;
        }
    }
}

static int descending(const void *a, const void *b)
{
    return PS_COMPARE(*(const double *)b, *(const double *)a);
}

/* Keeps the most promising of the paths that pricing added. `*promise` is the most that all of
 * them together could take off the objective. */
static ps_status select_paths(ps_master *m, double objective, double *promise)
{
    ps_flow *flow = m->flow;
    m->gains.count = 0;
    *promise = 0;
    for (size_t i = 0; i < flow->count; i++) {
        const ps_commodity *commodity = &flow->commodities[i];
        if (commodity->gain <= NEGLIGIBLE * objective)
            continue;
        *promise += commodity->amount * commodity->gain;
        if (!PS_PUSH(m->arena, m->gains, commodity->amount * commodity->gain))
            return ps_out_of_memory(flow->context);
    }
    size_t room = (size_t)ps_max(FEWEST_NEW_PATHS, flow->network->link_count);
    double least = 0;
    if (m->gains.count > room) {
        qsort(m->gains.items, m->gains.count, sizeof *m->gains.items, descending);
        least = m->gains.items[room - 1];
    }
    for (size_t i = 0; i < flow->count; i++) {
        ps_commodity *commodity = &flow->commodities[i];
        double gain = commodity->amount * commodity->gain;
        if (commodity->gain > NEGLIGIBLE * objective && gain >= least && (gain > least || room > 0))
            room -= room > 0; /* in a tie, the first ones */
        else if (commodity->gain > 0)
            ps_path_drop(&commodity->paths);
    }
    return PS_OK;
}

static ps_status generate_columns(void *state)
{
    ps_master *m = state;
    ps_flow *flow = m->flow;
    m->lp = glp_create_prob();
    if (m->basis_work != flow->work)
        forget_basis(m);
    m->cap = ps_flow_congestion(flow);
    m->unit = m->cap / SCALE;

    for (double before = INFINITY, promise;;) {
        PS_TRY(build(m));
        if (!optimize(m))
            return PS_OK;
        read_solution(m);
        double objective = m->shortening ? ps_flow_travel(flow) : ps_flow_congestion(flow);
        if (objective < before * (1 - NEGLIGIBLE)) /* or else the same paths might come and go */
            drop_idle_paths(m);
        before = objective;
        m->basis_work = flow->work;
        if (!m->shortening && ps_solver_gap(m->solver) <= m->solver->target)
            return PS_OK;

        PS_TRY(m->shortening ? ps_flow_price(flow, 0, 1, true) : ps_solver_price(m->solver));
        PS_TRY(select_paths(m, objective, &promise));
        m->basis_work = flow->work;
        if (m->shortening ? promise <= SHORT_ENOUGH * objective
                          : promise == 0 || ps_solver_gap(m->solver) <= m->solver->target)
            return PS_OK;
    }
}

static ps_status run(ps_master *m, bool shortening, int64_t work_limit)
{
    m->shortening = shortening;
    m->work_limit = work_limit;
    return ps_with_glpk(generate_columns, m, m->flow->context);
}

ps_status ps_master_balance(ps_master *master, int64_t work_limit)
{
    return run(master, false, work_limit);
}

ps_status ps_master_shorten(ps_master *master, int64_t work_limit)
{
    return run(master, true, work_limit);
}
