/* Column generation in GLPK. Any prices on the buckets prove a bound: every job pays at least for
 * its cheapest slot, and all together pay at most for every bucket in full. */
#include "place/relaxation.h"

#include "base/glpk_guard.h"

#include <glpk.h>
#include <math.h>

enum { PRICE_EFFORT = 2 };
static const double TOLERANCE = 1e-7, CLOSE_ENOUGH = 5e-3;

typedef struct {
    ps_plan *plan;
    ps_relaxation *r;
    glp_prob *lp;
    int jobs, budget_row,
        first_column;          /* the rows are the jobs, a bucket for each cut, and the budget */
    double unit;               /* of the objective: ticks of excess, or weighted time */
    int64_t *least_costs;      /* by job, of the assignments that can meet the deadline */
    int64_t spare_budget;      /* what is left after those */
    double cost_unit;          /* of the budget's row */
    double *rates, cost_price; /* by cut: the price of a tick after it */
    long double *paid;         /* by cut: that of all time before it */
    PS_VECTOR(ps_slot) columns;
    ps_slot *cheapest; /* by job */
    ps_entry *gains;
    int *rows;
    double *values;
    ps_arena arena;
} master;

static double length_of(const master *m, size_t cut)
{
    return (double)(m->r->cuts.items[cut + 1] - m->r->cuts.items[cut]);
}

static double objective_of(const master *m, const ps_assignment *assignment, ps_time start)
{
    return m->r->deadline > 0 ? 0
                              : (double)m->plan->instance->jobs[assignment->job].weight *
                                    (double)(start + assignment->time + assignment->tail) / m->unit;
}

/* Only what an assignment costs beyond the job's cheapest counts, or small differences would drown.
 */
static void deduct_least_costs(master *m)
{
    const ps_placement_instance *instance = m->plan->instance;
    m->spare_budget = instance->budget;
    for (uint32_t j = 0; j < instance->job_count && instance->budget != PS_NO_BUDGET; j++) {
        int64_t least = PS_OVERFLOW;
        for (uint32_t w = instance->jobs[j].first; w < instance->jobs[j].end; w++)
            if (ps_soonest_done(instance, &m->plan->assignments[w]) <= m->r->deadline)
                least = ps_min(least, m->plan->assignments[w].cost);
        m->least_costs[j] = least;
        m->spare_budget = ps_max(m->spare_budget, 0) - least;
        m->r->refuted |= m->spare_budget < 0;
    }
    m->cost_unit = fmax(1, (double)m->spare_budget / instance->machine_count);
}

static int64_t surcharge(const master *m, const ps_assignment *assignment)
{
    return assignment->cost - m->least_costs[assignment->job];
}

static ps_time latest_start(const master *m, const ps_assignment *assignment)
{
    if (surcharge(m, assignment) > m->spare_budget)
        return -1;
    return m->r->deadline > 0 ? m->r->deadline - assignment->time - assignment->tail
                              : 4 * PS_MAX_HORIZON;
}

static ps_status add_column(master *m, ps_slot slot, bool basic)
{
    const ps_assignment *assignment = &m->plan->assignments[slot.assignment];
    const int64_t *cuts = m->r->cuts.items;
    int column = glp_add_cols(m->lp, 1), count = 1;
    m->rows[1] = 1 + (int)assignment->job;
    m->values[1] = 1;
    for (size_t cut = m->r->firsts[assignment->machine];
         cut + 1 < m->r->firsts[assignment->machine + 1]; cut++) {
        ps_time overlap =
            ps_min(slot.start + assignment->time, cuts[cut + 1]) - ps_max(slot.start, cuts[cut]);
        if (overlap > 0) {
            m->rows[++count] = 1 + m->jobs + (int)cut;
            m->values[count] = (double)overlap / length_of(m, cut);
        }
    }
    m->rows[++count] = m->budget_row;
    m->values[count] = m->plan->instance->budget == PS_NO_BUDGET
                           ? 0
                           : (double)surcharge(m, assignment) / m->cost_unit;
    glp_set_mat_col(m->lp, column, count, m->rows, m->values);
    glp_set_col_bnds(m->lp, column, GLP_LO, 0, 0);
    glp_set_obj_coef(m->lp, column, objective_of(m, assignment, slot.start));
    glp_set_col_stat(m->lp, column, basic ? GLP_BS : GLP_NL);
    return PS_PUSH(&m->arena, m->columns, slot) ? PS_OK : ps_out_of_memory(m->plan->context);
}

/* With a deadline a row may be exceeded, and the LP minimizes by how much. */
static void add_limit(master *m, int row, double most, double excess_cost)
{
    glp_set_row_bnds(m->lp, row, GLP_UP, 0, most);
    if (m->r->deadline == 0)
        return;
    int column = glp_add_cols(m->lp, 1);
    glp_set_mat_col(m->lp, column, 1, (const int[]){0, row}, (const double[]){0, -1});
    glp_set_col_bnds(m->lp, column, GLP_LO, 0, 0);
    glp_set_obj_coef(m->lp, column, excess_cost);
}

static long double paid_before(const master *m, size_t first, size_t end, ps_time time)
{
    const int64_t *cuts = m->r->cuts.items;
    if (first == end || time <= cuts[first])
        return 0;
    while (end - first > 1) {
        size_t middle = first + (end - first) / 2;
        *(cuts[middle] <= time ? &first : &end) = middle;
    }
    return m->paid[first] + (long double)m->rates[first] * (long double)(time - cuts[first]);
}

static void consider(master *m, const ps_assignment *assignment, ps_time start, double *least)
{
    size_t first = m->r->firsts[assignment->machine], end = m->r->firsts[assignment->machine + 1];
    if (start < 0 || start > latest_start(m, assignment))
        return;
    double price =
        objective_of(m, assignment, start) + m->cost_price * (double)surcharge(m, assignment);
    m->r->effort -= PRICE_EFFORT;
    if (price < *least)
        price += (double)(paid_before(m, first, end, start + assignment->time) -
                          paid_before(m, first, end, start));
    if (price < *least) {
        *least = price;
        m->cheapest[assignment->job] =
            (ps_slot){(uint32_t)(assignment - m->plan->assignments), start};
    }
}

/* A slot's price is linear in its start until an end meets a cut. So the least is at such a start,
 * or at the nearest on either side that is allowed. The search of a job starts at a random
 * assignment, to spread ties. */
static double price_job(master *m, uint32_t j)
{
    const ps_placement_instance *instance = m->plan->instance;
    uint32_t count = instance->jobs[j].end - instance->jobs[j].first,
             turn = ps_random_below(&m->plan->random, count);
    double least = INFINITY;
    for (uint32_t i = 0; i < count && least > 0; i++) {
        const ps_assignment *assignment =
            &m->plan->assignments[instance->jobs[j].first + (turn + i) % count];
        ps_time latest = latest_start(m, assignment);
        consider(m, assignment, ps_next_start(instance, assignment, 0), &least);
        consider(m, assignment, ps_previous_start(instance, assignment, latest), &least);
        for (size_t cut = m->r->firsts[assignment->machine];
             cut < m->r->firsts[assignment->machine + 1]; cut++) {
            ps_time time = m->r->cuts.items[cut];
            if (assignment->window_count == 0 &&
                objective_of(m, assignment, time - assignment->time) >= least)
                break;
            for (ps_time start = time - assignment->time; start <= time;
                 start += assignment->time) {
                if (start <= assignment->release || start >= latest)
                    continue;
                consider(m, assignment, ps_next_start(instance, assignment, start), &least);
                if (assignment->window_count > 0)
                    consider(m, assignment, ps_previous_start(instance, assignment, start), &least);
            }
        }
    }
    return least;
}

/* Returns the bound that the duals prove, less a margin for rounding. */
static double price(master *m)
{
    const ps_placement_instance *instance = m->plan->instance;
    long double jobs_pay = 0, all_costs = 0;
    for (uint32_t machine = 0; machine < instance->machine_count; machine++) {
        long double sum = 0;
        for (size_t cut = m->r->firsts[machine]; cut < m->r->firsts[machine + 1]; cut++) {
            bool last = cut + 1 == m->r->firsts[machine + 1];
            m->paid[cut] = sum;
            m->rates[cut] = last ? 0
                                 : fmax(0, -glp_get_row_dual(m->lp, 1 + m->jobs + (int)cut)) /
                                       length_of(m, cut);
            sum += last ? 0 : (long double)m->rates[cut] * length_of(m, cut);
        }
        all_costs += sum;
    }
    m->cost_price = instance->budget == PS_NO_BUDGET
                        ? 0
                        : fmax(0, -glp_get_row_dual(m->lp, m->budget_row)) / m->cost_unit;
    all_costs += (long double)m->cost_price * (long double)m->spare_budget;
    for (uint32_t j = 0; j < instance->job_count; j++) {
        double least = price_job(m, j), gain = glp_get_row_dual(m->lp, 1 + (int)j) - least;
        jobs_pay += least;
        m->gains[j] = (ps_entry){gain > TOLERANCE ? -(int64_t)(fmin(gain, 1e9) * 1e9) : 0, j};
    }
    return (double)(jobs_pay * (1 - 1e-13L) - all_costs * (1 + 1e-13L));
}

/* The first columns are the start's, as far as the deadline allows. Some job may have none at
 * all. */
static ps_status begin(master *m)
{
    const ps_placement_instance *instance = m->plan->instance;
    glp_add_rows(m->lp, m->budget_row);
    for (uint32_t machine = 0; machine < instance->machine_count; machine++)
        for (size_t cut = m->r->firsts[machine]; cut + 1 < m->r->firsts[machine + 1]; cut++)
            add_limit(m, 1 + m->jobs + (int)cut, 1, length_of(m, cut) / m->unit);
    if (instance->budget != PS_NO_BUDGET)
        add_limit(m, m->budget_row, (double)m->spare_budget / m->cost_unit, 1);
    m->first_column = glp_get_num_cols(m->lp) + 1;
    for (uint32_t j = 0; j < instance->job_count && !m->r->refuted; j++) {
        const ps_assignment *assignment = &m->plan->assignments[m->r->start[j].assignment];
        ps_time start =
            ps_max(ps_next_start(instance, assignment, 0),
                   ps_previous_start(instance, assignment,
                                     ps_min(m->r->start[j].start, latest_start(m, assignment))));
        m->cheapest[j] = (ps_slot){m->r->start[j].assignment, start};
        m->r->refuted = start > latest_start(m, assignment) && price_job(m, j) == INFINITY;
        glp_set_row_bnds(m->lp, 1 + (int)j, GLP_FX, 1, 1);
        glp_set_row_stat(m->lp, 1 + (int)j, GLP_NS);
        PS_TRY(add_column(m, m->cheapest[j], true));
    }
    return PS_OK;
}

/* Whether there is nothing more to learn. */
static bool judge(master *m, double value, bool stalled)
{
    ps_relaxation *r = m->r;
    r->excess = value * m->unit;
    r->fits = value < TOLERANCE;
    if (r->deadline > 0 && r->fits)
        return true;
    double bound = price(m);
    ps_sort_entries(m->gains, (size_t)m->jobs);
    bool optimal = stalled || m->gains[0].key == 0;
    if (r->deadline > 0) {
        r->refuted |= bound > 0;
        r->fits = optimal && !r->refuted; /* to within the solver's accuracy */
        return optimal || bound > value / 2;
    }
    r->lower_bound = ps_max(r->lower_bound, (int64_t)ceil(fmax(0, bound * m->unit * (1 - 1e-13))));
    return optimal || r->excess <= (double)r->lower_bound * (1 + (m->jobs > 50 ? CLOSE_ENOUGH : 0));
}

static ps_status keep_portions(master *m)
{
    ps_entry *order;
    size_t count = 0;
    if (!PS_NEW(&m->arena, order, m->columns.count))
        return ps_out_of_memory(m->plan->context);
    for (uint32_t c = 0; c < m->columns.count; c++)
        if (glp_get_col_prim(m->lp, m->first_column + (int)c) > 1e-9)
            order[count++] = (ps_entry){m->columns.items[c].assignment, c};
    ps_sort_entries(order, count);
    m->r->portions.count = 0;
    for (size_t i = 0; i < count; i++)
        if (!PS_PUSH(&m->plan->arena, m->r->portions,
                     (ps_portion){m->columns.items[order[i].item],
                                  glp_get_col_prim(m->lp, m->first_column + (int)order[i].item)}))
            return ps_out_of_memory(m->plan->context);
    ps_release(&m->arena, order);
    return PS_OK;
}

static ps_status solve(void *state)
{
    master *m = state;
    ps_relaxation *r = m->r;
    glp_smcp options;
    glp_init_smcp(&options);
    options.tol_bnd = options.tol_dj = TOLERANCE / 100;
    deduct_least_costs(m);
    if (r->refuted)
        return PS_OK;
    m->lp = glp_create_prob();
    PS_TRY(begin(m));
    for (bool done = r->refuted; !done;) {
        int before = glp_get_it_cnt(m->lp), most_new = 100 + (int)r->cuts.count;
        options.it_lim = 10 * m->budget_row + 1000; /* against cycling */
        if (glp_simplex(m->lp, &options) != 0 || glp_get_status(m->lp) != GLP_OPT)
            return PS_OK; /* as when the effort runs out: what was proven stands */
        int pivots = glp_get_it_cnt(m->lp) - before;
        bool stalled = pivots == 0 && r->portions.count > 0; /* the new columns' gains were noise */
        r->effort -= (int64_t)(pivots + 50) * (m->budget_row + glp_get_num_nz(m->lp) / 2 + 1000);
        PS_TRY(
            ps_progress(m->plan->context, "solving", 1 - (double)r->effort / PS_PLACEMENT_LP_WORK));
        PS_TRY(keep_portions(m));
        done = judge(m, glp_get_obj_val(m->lp), stalled) || r->effort <= 0;
        for (int i = 0; i < m->jobs && i < most_new && m->gains[i].key < 0 && !done; i++)
            PS_TRY(add_column(m, m->cheapest[m->gains[i].item], false));
    }
    return PS_OK;
}

ps_status ps_relax(ps_plan *plan, ps_relaxation *r)
{
    const ps_placement_instance *instance = plan->instance;
    master m = {plan, r, .jobs = (int)instance->job_count,
                .budget_row = (int)(instance->job_count + r->cuts.count + 1)};
    int64_t size = r->deadline > 0
                       ? r->deadline
                       : ps_plan_score(plan, r->start).weighted_completion / instance->job_count;
    m.unit = (double)ps_max(1, size);
    r->fits = r->refuted = false;
    r->portions.count = 0;
    PS_NEW(&m.arena, m.rates, r->cuts.count);
    PS_NEW(&m.arena, m.paid, r->cuts.count);
    PS_NEW(&m.arena, m.rows, r->cuts.count + 3);
    PS_NEW(&m.arena, m.values, r->cuts.count + 3);
    PS_NEW(&m.arena, m.cheapest, instance->job_count);
    PS_NEW(&m.arena, m.least_costs, instance->job_count);
    PS_NEW(&m.arena, m.gains, instance->job_count);
    ps_status status =
        m.arena.failed ? ps_out_of_memory(plan->context) : ps_with_glpk(solve, &m, plan->context);
    ps_arena_free(&m.arena);
    return status;
}
