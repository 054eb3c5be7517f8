/* Column generation for the flow LP. GLPK solves the restricted master LP over the known paths,
 *
 *     minimize z   subject to   load(e) <= z for every link e
 *
 * and its duals give the lengths under which pricing finds new paths. Unless a limit or a failure
 * of GLPK ends the rounds, they go on until the gap is met or no path would lower z.
 *
 * Each commodity has a key path, which carries whatever its other paths do not, and whose load
 * moves to the right-hand side. A column is then the difference between a path and its key path. So
 * a commodity with one path has no column, one with two has a bounded column, and only one with
 * three or more needs a row. The LP is rebuilt in each round from the basis of the round before,
 * which keeps it this small.
 *
 * To minimize travel time instead, z is fixed and the objective is the sum of flow times time. */
#include "route/flow_solver.h"

#include "base/glpk_guard.h"

#include <glpk.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>

enum {
    MAX_IDLE_ROUNDS = 2,   /* a path outside the basis is kept this long */
    NEW_PATH_QUOTA = 1000, /* a round admits this many new paths, or one per link if that is more */

    /* For estimates of work. */
    PIVOTS_PER_TIGHT_LINK = 3,
    SETUP_PIVOTS = 100, /* building and factorizing an LP counts as this many pivots */
};

/* GLPK's tolerances are absolute, and it errs without notice on data far from 1. Loads are scaled
 * so that z is about SCALE, and the objective so that the duals add up to SCALE. */
static const double SCALE = 1000;
static const double REDUCED_COST_TOLERANCE = 1e-9; /* GLPK's, on the scaled LP */

/* Relative to the objective: a saving that counts as none, and the gap at which the travel time
 * counts as minimal. */
static const double NEGLIGIBLE = 1e-9, TRAVEL_TIME_GAP = 1e-4;

/* Estimates of work count a link as tight from this fraction of the congestion up. */
static const double NEARLY_TIGHT = 0.97;

/* The variable for the flow that takes `path` instead of the commodity's key path. */
typedef struct {
    ps_commodity *commodity;
    ps_path *path, *key;
    int row; /* the row that limits the commodity's columns to its amount; or 0 if it has none */
} column;

struct ps_master {
    ps_flow_solver *solver;
    ps_flow *flow;
    ps_arena *arena;
    bool shortening; /* the objective is the travel time, and not z */
    int64_t work_limit;
    double start_congestion; /* the value at which z is fixed while shortening */

    /* The basis, together with each path's `basic`. It is stale once the flow's work has moved on
     * from `basis_work`, since the descent may then have changed the flow. */
    int64_t basis_work;
    bool *tight; /* by row: the slack of its row is not basic */
    bool z_basic;

    glp_prob *lp;
    double load_unit;          /* the load that is 1 in GLPK's LP */
    double min_service;        /* over all links; the coefficients are relative to it */
    double *key_load;          /* by row: the load if the key paths carried everything */
    PS_VECTOR(column) columns; /* item j is GLPK's column j + 1; a commodity's are adjacent */
    PS_VECTOR(double) savings; /* amount times saving, for each path that pricing added */

    /* Scratch space for one column. GLPK indexes `rows` and `values` from 1. */
    ps_difference difference;
    int *rows;
    double *values;
};

ps_master *ps_master_new(ps_flow_solver *solver, ps_arena *arena)
{
    uint32_t rows = solver->flow->row_count;
    ps_master *m;
    if (!PS_NEW(arena, m, 1))
        return NULL;
    *m = (ps_master){
        .solver = solver, .flow = solver->flow, .arena = arena, .min_service = INFINITY};
    PS_NEW(arena, m->tight, rows);
    PS_NEW(arena, m->key_load, rows);
    ps_difference_init(&m->difference, m->flow, arena);
    PS_NEW(arena, m->rows, rows + 2);
    PS_NEW(arena, m->values, rows + 2);
    for (uint32_t e = 0; e < rows; e++)
        m->min_service = fmin(m->min_service, m->flow->service[e]);
    return arena->failed ? NULL : m;
}

/* The basic path with the most flow; or if no path is basic, the path with the most flow. */
static ps_path *key_path(const ps_commodity *commodity)
{
    ps_path *key = commodity->paths;
    for (ps_path *path = key; path; path = path->next)
        if (path->basic != key->basic ? path->basic : path->flow > key->flow)
            key = path;
    return key;
}

/* Drops the paths without flow, and starts a new basis of the links' slacks and each commodity's
 * path with the most flow. Any other basis may need a path without flow. */
static void reset_basis(ps_master *m)
{
    for (size_t i = 0; i < m->flow->count; i++) {
        ps_commodity_prune(&m->flow->commodities[i]);
        for (ps_path *path = m->flow->commodities[i].paths; path; path = path->next)
            path->basic = false;
        key_path(&m->flow->commodities[i])->basic = true;
    }
    m->z_basic = false;
    for (uint32_t e = 0; e < m->flow->row_count; e++)
        m->tight[e] = false;
}

static double to_lp_units(const ps_master *m, double flow)
{
    return flow * m->min_service / m->load_unit;
}

/* This also moves the path's flow to the key path in `key_load`. */
static void add_column(ps_master *m, const column *c)
{
    int j = glp_add_cols(m->lp, 1), count = 0;
    ps_find_difference(&m->difference, m->flow, c->key, c->path);
    for (uint32_t i = 0; i < m->difference.count; i++) {
        struct ps_load_change entry = m->difference.rows[i];
        count++;
        m->rows[count] = (int)entry.row + 1;
        m->values[count] = entry.change / m->min_service;
        m->key_load[entry.row] -= entry.change * c->path->flow;
    }
    if (c->row > 0) {
        count++;
        m->rows[count] = c->row;
        m->values[count] = 1;
    }
    glp_set_mat_col(m->lp, j, count, m->rows, m->values);
    glp_set_col_bnds(m->lp, j, c->row > 0 ? GLP_LO : GLP_DB, 0,
                     to_lp_units(m, c->commodity->amount));
    glp_set_col_stat(m->lp, j, c->path->basic ? GLP_BS : GLP_NL);
    if (m->shortening)
        glp_set_obj_coef(m->lp, j, m->difference.time / m->min_service);
}

static ps_status add_commodity(ps_master *m, ps_commodity *commodity)
{
    column c = {.commodity = commodity, .key = key_path(commodity)};
    if (commodity->paths->next->next) { /* three paths or more */
        c.row = glp_add_rows(m->lp, 1);
        glp_set_row_bnds(m->lp, c.row, GLP_UP, 0, to_lp_units(m, commodity->amount));
    }
    for (c.path = commodity->paths; c.path; c.path = c.path->next) {
        if (c.path == c.key)
            continue;
        if (!PS_PUSH(m->arena, m->columns, c))
            return ps_out_of_memory(m->flow->context);
        add_column(m, &c);
    }
    return PS_OK;
}

/* Builds the LP and its starting basis. The flow's row e is GLPK's row e + 1, the commodities' rows
 * follow, and the last column is z. */
static ps_status build_lp(ps_master *m)
{
    ps_flow *flow = m->flow;
    int row_count = (int)flow->row_count, busiest = 0;
    glp_erase_prob(m->lp);
    glp_add_rows(m->lp, row_count);
    m->columns.count = 0;
    for (int e = 0; e < row_count; e++)
        m->key_load[e] = flow->load[e];
    for (size_t i = 0; i < flow->count; i++)
        if (flow->commodities[i].paths->next)
            PS_TRY(add_commodity(m, &flow->commodities[i]));

    for (int e = 0; e < row_count; e++)
        busiest = m->key_load[e] > m->key_load[busiest] ? e : busiest;
    if (!m->shortening && !m->z_basic) { /* z starts at the largest load, which is feasible */
        m->z_basic = true;
        m->tight[busiest] = true;
    }
    for (int e = 0; e < row_count; e++) {
        glp_set_row_bnds(m->lp, e + 1, GLP_UP, 0, -m->key_load[e] / m->load_unit);
        glp_set_row_stat(m->lp, e + 1, m->tight[e] ? GLP_NU : GLP_BS);
        m->rows[e + 1] = e + 1;
        m->values[e + 1] = -1;
    }
    int z = glp_add_cols(m->lp, 1);
    glp_set_mat_col(m->lp, z, row_count, m->rows, m->values);
    glp_set_col_bnds(m->lp, z, m->shortening ? GLP_FX : GLP_FR, m->start_congestion / m->load_unit,
                     0);
    glp_set_col_stat(m->lp, z, m->z_basic ? GLP_BS : GLP_NS);
    glp_set_obj_coef(m->lp, z, m->shortening ? 0 : SCALE);
    return PS_OK;
}

static int64_t nearly_tight_links(const ps_flow *flow)
{
    double threshold = NEARLY_TIGHT * ps_flow_congestion(flow);
    int64_t count = 0;
    for (uint32_t e = 0; e < flow->row_count; e++)
        count += flow->load[e] >= threshold;
    return count;
}

/* The work of one pivot, fitted to GLPK's times. `size` is the LP's rows plus columns, and
 * `entries` its nonzeros. The term in `tight` is for the factors of the basis, which are dense in
 * the tight links; that term is what makes symmetric networks slow. */
static int64_t pivot_cost(int64_t size, int64_t entries, int64_t tight)
{
    return 2 * size + entries / 4 + tight * tight / 4;
}

int64_t ps_master_worst_cost(const ps_master *m)
{
    int64_t row_count = m->flow->row_count;
    return ps_multiply(PIVOTS_PER_TIGHT_LINK * row_count,
                       pivot_cost(row_count, row_count, row_count));
}

int64_t ps_master_cost(const ps_master *m)
{
    int64_t size = m->flow->row_count, entries = size;
    for (size_t i = 0; i < m->flow->count; i++) {
        bool has_key = false;
        for (const ps_path *path = m->flow->commodities[i].paths; path; path = path->next) {
            if (has_key && path->flow > 0) {
                size++;
                entries += 2 * (int64_t)path->hops; /* for the path and its key path */
            }
            has_key |= path->flow > 0;
        }
    }
    int64_t tight = nearly_tight_links(m->flow);
    return ps_multiply(PIVOTS_PER_TIGHT_LINK * tight, pivot_cost(size, entries, tight));
}

/* No sound solve takes this many pivots on an LP with `size` rows plus columns. */
static int64_t max_pivots(int64_t size)
{
    return ps_min(1000 + 100 * size, INT_MAX - 1);
}

/* Returns false if the work or the time ran out, or if GLPK failed to find the optimum. */
static bool run_simplex(ps_master *m)
{
    int64_t size = glp_get_num_rows(m->lp) + glp_get_num_cols(m->lp);
    int64_t entries = glp_get_num_nz(m->lp);
    int64_t pivot_work = pivot_cost(size, entries, nearly_tight_links(m->flow));
    m->flow->work += SETUP_PIVOTS * pivot_work;
    double seconds = m->solver->deadline - ps_seconds();
    if (m->flow->work >= m->work_limit || seconds <= 0)
        return false;

    glp_smcp options;
    glp_init_smcp(&options);
    options.msg_lev = GLP_MSG_OFF;
    options.tol_dj = REDUCED_COST_TOLERANCE;
    options.it_lim = (int)ps_min((m->work_limit - m->flow->work) / pivot_work, max_pivots(size));
    options.tm_lim = (int)fmin(1000 * seconds, INT_MAX);
    int pivots_before = glp_get_it_cnt(m->lp);
    bool solved = glp_simplex(m->lp, &options) == 0 && glp_get_status(m->lp) == GLP_OPT;
    m->flow->work += pivot_work * (glp_get_it_cnt(m->lp) - pivots_before);
    return solved;
}

/* Within its tolerance GLPK may return a negative flow. This raises such flows to 0, and rescales
 * the commodity's flows to add up to its amount. */
static void make_feasible(ps_commodity *commodity)
{
    double sum = 0;
    for (ps_path *path = commodity->paths; path; path = path->next) {
        path->flow = fmax(0, path->flow);
        sum += path->flow;
    }
    for (ps_path *path = commodity->paths; path; path = path->next)
        path->flow *= commodity->amount / sum;
}

static void count_idle_rounds(ps_commodity *commodity)
{
    for (ps_path *path = commodity->paths; path; path = path->next)
        path->idle_rounds = (uint8_t)(path->basic ? 0 : ps_min(path->idle_rounds + 1, UINT8_MAX));
}

/* Copies the paths' flows and their part of the basis from GLPK. A column at its upper bound
 * carries the whole commodity, so its path counts as basic in place of the key path. */
static void read_primal(ps_master *m)
{
    for (size_t j = 0; j < m->columns.count; j++) {
        const column *c = &m->columns.items[j];
        bool first_of_commodity = j == 0 || c[-1].key != c->key;
        bool last_of_commodity = j + 1 == m->columns.count || c[1].key != c->key;
        int status = glp_get_col_stat(m->lp, (int)j + 1);
        if (first_of_commodity)
            c->key->flow = c->commodity->amount;
        c->path->flow = glp_get_col_prim(m->lp, (int)j + 1) / to_lp_units(m, 1);
        c->key->flow -= c->path->flow;
        c->path->basic = status == GLP_BS || status == GLP_NU;
        c->key->basic = c->row > 0 ? glp_get_row_stat(m->lp, c->row) == GLP_BS : status != GLP_NU;
        if (last_of_commodity) {
            make_feasible(c->commodity);
            count_idle_rounds(c->commodity);
        }
    }
    m->z_basic = glp_get_col_stat(m->lp, glp_get_num_cols(m->lp)) == GLP_BS;
    ps_flow_count_loads(m->flow);
}

/* Notes the tight links, and sets each link's length to its dual times its service, plus a toll per
 * tick of its time. While shortening, the toll is the objective's own cost of 1. Otherwise it is
 * too small to weaken the bound, but makes pricing prefer quick paths where the duals are 0, as
 * most are. */
static void read_duals(ps_master *m)
{
    ps_flow *flow = m->flow;
    uint32_t row_count = flow->row_count;
    double toll = m->shortening ? 1 : NEGLIGIBLE / 10 / ps_flow_toll_weight(flow);
    double scale = m->shortening ? 1 : SCALE;
    for (uint32_t e = 0; e < row_count; e++) {
        m->tight[e] = glp_get_row_stat(m->lp, (int)e + 1) != GLP_BS;
        double dual = fmax(0, -glp_get_row_dual(m->lp, (int)e + 1)) / scale;
        flow->length[e] = dual * flow->service[e] + toll * flow->time[e];
    }
}

static void drop_idle_paths(ps_master *m)
{
    for (size_t i = 0; i < m->flow->count; i++) {
        for (ps_path **path = &m->flow->commodities[i].paths; *path;) {
            if ((*path)->idle_rounds > MAX_IDLE_ROUNDS && (*path)->flow == 0)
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

/* Of the paths that pricing added, keeps a quota of those that save most, and drops the rest.
 * `*possible_saving` is the most that all the added paths together could take off the objective,
 * leaving out those whose saving is negligible. */
static ps_status select_paths(ps_master *m, double objective, double *possible_saving)
{
    ps_flow *flow = m->flow;
    m->savings.count = 0;
    *possible_saving = 0;
    for (size_t i = 0; i < flow->count; i++) {
        const ps_commodity *commodity = &flow->commodities[i];
        if (commodity->saving <= NEGLIGIBLE * objective)
            continue;
        *possible_saving += commodity->amount * commodity->saving;
        if (!PS_PUSH(m->arena, m->savings, commodity->amount * commodity->saving))
            return ps_out_of_memory(flow->context);
    }
    size_t room = (size_t)ps_max(NEW_PATH_QUOTA, flow->row_count);
    double threshold = 0;
    if (m->savings.count > room) {
        qsort(m->savings.items, m->savings.count, sizeof *m->savings.items, descending);
        threshold = m->savings.items[room - 1];
    }
    for (size_t i = 0; i < flow->count; i++) {
        ps_commodity *commodity = &flow->commodities[i];
        double saving = commodity->amount * commodity->saving;
        /* Paths that tie at the threshold are kept in order while there is room. */
        bool in_quota = saving >= threshold && (saving > threshold || room > 0);
        if (commodity->saving > NEGLIGIBLE * objective && in_quota) {
            if (room > 0)
                room--;
        } else if (commodity->saving > 0) {
            ps_path_drop(&commodity->paths);
        }
    }
    return PS_OK;
}

static ps_status generate_columns(void *state)
{
    ps_master *m = state;
    ps_flow *flow = m->flow;
    m->lp = glp_create_prob();
    if (m->basis_work != flow->work)
        reset_basis(m);
    m->start_congestion = ps_flow_congestion(flow);
    m->load_unit = m->start_congestion / SCALE;

    double previous_objective = INFINITY;
    for (;;) {
        PS_TRY(build_lp(m));
        if (!run_simplex(m))
            return PS_OK;
        read_primal(m);
        read_duals(m);
        double objective = m->shortening ? ps_flow_travel_time(flow) : ps_flow_congestion(flow);
        /* Dropping paths in a round without progress could make the same paths come and go. */
        if (objective < previous_objective * (1 - NEGLIGIBLE))
            drop_idle_paths(m);
        previous_objective = objective;
        m->basis_work = flow->work;
        if (!m->shortening && ps_flow_solver_gap(m->solver) <= m->solver->target_gap)
            return PS_OK;

        PS_TRY(m->shortening ? ps_flow_price(flow, 0, 1, true) : ps_flow_solver_price(m->solver));
        double possible_saving;
        PS_TRY(select_paths(m, objective, &possible_saving));
        m->basis_work = flow->work;
        if (m->shortening
                ? possible_saving <= TRAVEL_TIME_GAP * objective
                : possible_saving == 0 || ps_flow_solver_gap(m->solver) <= m->solver->target_gap)
            return PS_OK;
    }
}

static ps_status run(ps_master *m, bool shortening, int64_t work_limit)
{
    m->shortening = shortening;
    m->work_limit = work_limit;
    return ps_with_glpk(generate_columns, m, m->flow->context);
}

ps_status ps_master_minimize_congestion(ps_master *master, int64_t work_limit)
{
    return run(master, false, work_limit);
}

ps_status ps_master_minimize_travel_time(ps_master *master, int64_t work_limit)
{
    return run(master, true, work_limit);
}
