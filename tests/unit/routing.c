/* The LP and the lower bound, against textbook formulations that GLPK solves directly. */
#include "tests.h"

#include "output/output.h"
#include "verify/verify.h"

#include <glpk.h>
#include <math.h>

typedef struct {
    glp_prob *lp;
    PS_VECTOR(int) rows, columns;
    PS_VECTOR(double) values;
    ps_arena arena;
} program;

static void put(program *p, int row, int column, double value)
{
    REQUIRE(PS_PUSH(&p->arena, p->rows, row) && PS_PUSH(&p->arena, p->columns, column) &&
            PS_PUSH(&p->arena, p->values, value));
}

static program new_program(void)
{
    program p = {.lp = glp_create_prob()};
    glp_term_out(GLP_OFF);
    put(&p, 0, 0, 0); /* GLPK counts from 1 */
    return p;
}

static int add_rows(program *p, uint32_t count, int kind, double bound)
{
    int first = glp_add_rows(p->lp, (int)count);
    for (int row = first; row < first + (int)count; row++)
        glp_set_row_bnds(p->lp, row, kind, bound, bound);
    return first;
}

/* A flow from the row `from` to the row `to`, which is 0 for delivery. */
static int add_arc(program *p, int from, int to)
{
    int column = glp_add_cols(p->lp, 1);
    glp_set_col_bnds(p->lp, column, GLP_LO, 0, 0);
    put(p, from, column, 1);
    if (to > 0)
        put(p, to, column, -1);
    return column;
}

static void load(program *p)
{
    glp_load_matrix(p->lp, (int)p->rows.count - 1, p->rows.items, p->columns.items,
                    p->values.items);
    ps_arena_free(&p->arena);
}

static bool may_use(const ps_demand *demand, uint32_t link)
{
    for (uint32_t k = 0; k < demand->hops; k++)
        if (demand->links[k] == link)
            return true;
    return !demand->links;
}

/* Bertsimas and Gamarnik's (17) to (23), in exact arithmetic. With a hop limit, each demand has a
 * copy of the nodes for each number of hops. */
static double direct_lp(const ps_experiment *e, uint32_t max_hops)
{
    const ps_network *network = &e->network;
    int nodes = (int)network->node_count, layers = max_hops > 0 ? (int)max_hops : 1;
    program p = new_program();
    int capacity = add_rows(&p, network->link_count, GLP_UP, 0), most = glp_add_cols(p.lp, 1);
    glp_set_col_bnds(p.lp, most, GLP_LO, 0, 0);
    glp_set_obj_coef(p.lp, most, 1);
    for (uint32_t l = 0; l < network->link_count; l++)
        put(&p, capacity + (int)l, most, -1);

    for (size_t i = 0; i < e->traffic.demands.count; i++) {
        const ps_demand *d = &e->traffic.demands.items[i];
        int first = add_rows(&p, (uint32_t)(nodes * (layers + 1)), GLP_FX, 0);
        glp_set_row_bnds(p.lp, first + (int)d->source, GLP_FX, (double)d->packets, 0);
        for (int layer = 0; layer < layers; layer++) {
            int here = first + layer * nodes, next = max_hops > 0 ? here + nodes : here;
            for (uint32_t l = 0; l < network->link_count; l++) {
                const ps_link *link = &network->links[l];
                if (!may_use(d, l))
                    continue;
                int to = link->to == d->destination ? 0 : next + (int)link->to;
                put(&p, capacity + (int)l, add_arc(&p, here + (int)link->from, to),
                    (double)link->service);
            }
        }
    }
    load(&p);
    glp_simplex(p.lp, NULL);
    REQUIRE(glp_exact(p.lp, NULL) == 0);
    double value = glp_get_status(p.lp) == GLP_OPT ? glp_get_obj_val(p.lp) : INFINITY;
    glp_delete_prob(p.lp);
    glp_free_env();
    return value;
}

static void expect_lp(const ps_experiment *e, double value)
{
    const ps_bounds *bounds = &e->result.bounds;
    REQUIRE(bounds->lp_optimal);
    REQUIRE(bounds->lp_lower <= value * (1 + 1e-12) && bounds->lp_lower >= value * (1 - 1e-6));
    REQUIRE(bounds->lp_upper >= value * (1 - 1e-10) && bounds->lp_upper <= value * (1 + 1e-6));
    REQUIRE((double)e->result.shop.congestion >= value * (1 - 1e-12));
}

TEST(lp_equals_the_papers_formulation)
{
    static const instance_shape shapes[] = {
        {12, 25, 9, 0, 0, 0},    {8, 15, 2000000000, 0, 0, 0},          {10, 20, 50, 0, 0, 40},
        {10, 15, 50, 9, 20, 10}, {10, 15, 100000, 1000000, 5000000, 0},
    };
    for (uint32_t seed = 0; seed < 300; seed++) {
        ps_experiment e;
        ps_settings settings;
        make_instance(seed, shapes[seed % PS_COUNT_OF(shapes)], &e, &settings);
        MUST(ps_experiment_route(&e, &settings, &context));
        expect_lp(&e, direct_lp(&e, 0));
        ps_experiment_free(&e);
    }
}

TEST(hop_limited_lp_equals_a_layered_formulation)
{
    int refused = 0, binding = 0;
    for (uint32_t seed = 0; seed < 600; seed++) {
        ps_experiment e;
        ps_settings settings;
        make_instance(seed, (instance_shape){8, 6, 20, 0, 0, 0}, &e, &settings);
        settings.max_hops = 2 + (int64_t)seed % 3;
        double value = direct_lp(&e, (uint32_t)settings.max_hops);
        ps_status status = ps_experiment_route(&e, &settings, &context);
        REQUIRE(status == (value < INFINITY ? PS_OK : PS_BAD_INPUT));
        if (status == PS_OK) {
            expect_lp(&e, value);
            REQUIRE(e.result.shop.dilation <= settings.max_hops);
            binding += value > direct_lp(&e, 0) + 1e-6;
        }
        refused += status != PS_OK;
        ps_experiment_free(&e);
    }
    REQUIRE(refused >= 10 && binding >= 10);
}

TEST(certificate_proves_the_reported_bound)
{
    for (uint32_t seed = 0; seed < 200; seed++) {
        ps_experiment e;
        ps_settings settings;
        instance_shape shape = {15, 12, 30, seed % 2 * 7, 9, seed % 3 * 50};
        make_instance(seed, shape, &e, &settings);
        settings.max_hops = seed % 5 == 0 ? 14 : 0;
        settings.time_limit = seed % 7 == 0 ? 0 : INFINITY; /* a weak bound must be true too */
        MUST(ps_experiment_route(&e, &settings, &context));

        FILE *file = tmpfile();
        REQUIRE(file);
        ps_write_certificate(file, &e.network, e.result.bounds.lengths);
        ps_instance instance = {&e.network, &e.traffic, (uint32_t)settings.max_hops};
        ps_findings findings;
        MUST(ps_verify_certificate(path_of(file, (char[32]){0}), &instance, &findings, &context));
        REQUIRE(findings.lp_lower == e.result.bounds.lp_lower);
        REQUIRE(findings.lower_bound == e.result.bounds.lower_bound);
        MUST(ps_verify_routes(&e.result.routes, &instance, &findings, &context));
        REQUIRE(fclose(file) == 0);
        ps_experiment_free(&e);
    }
}

/* Adds one demand's flow through a copy of the nodes for each tick. */
static void expand_demand(program *p, const ps_network *network, const ps_demand *d, int horizon)
{
    int nodes = (int)network->node_count;
    int first = add_rows(p, (uint32_t)(nodes * (horizon + 1)), GLP_FX, 0);
    glp_set_row_bnds(p->lp, first + (int)d->source, GLP_FX, (double)d->packets, 0);
    for (int t = 0; t < horizon; t++) {
        int here = first + t * nodes;
        for (int v = 0; v < nodes; v++)
            add_arc(p, here + v, here + nodes + v);
        for (uint32_t l = 0; l < network->link_count; l++) {
            const ps_link *link = &network->links[l];
            int time = (int)ps_link_time(link);
            if (!may_use(d, l) || t + time > horizon)
                continue;
            int to = link->to == d->destination ? 0 : here + time * nodes + (int)link->to;
            int column = add_arc(p, here + (int)link->from, to);
            glp_set_col_kind(p->lp, column, GLP_IV);
            for (int busy = t; busy < t + link->service; busy++)
                put(p, 1 + (int)l * (horizon + 1) + busy, column, 1);
        }
    }
}

/* Whether any schedule on any allowed paths ends by `horizon`: the time-expanded integer
 * program. */
static bool can_end_by(const ps_experiment *e, ps_time horizon)
{
    if (horizon == 0)
        return false;
    program p = new_program();
    add_rows(&p, e->network.link_count * (uint32_t)(horizon + 1), GLP_UP, 1);
    for (size_t i = 0; i < e->traffic.demands.count; i++)
        expand_demand(&p, &e->network, &e->traffic.demands.items[i], (int)horizon);
    load(&p);
    glp_iocp options;
    glp_init_iocp(&options);
    options.presolve = GLP_ON;
    int code = glp_intopt(p.lp, &options);
    REQUIRE(code == 0 || code == GLP_ENOPFS);
    bool feasible = code == 0 && glp_mip_status(p.lp) == GLP_OPT;
    glp_delete_prob(p.lp);
    glp_free_env();
    return feasible;
}

TEST(lower_bound_never_beats_the_optimum)
{
    int stronger = 0;
    for (uint32_t seed = 0; seed < 600; seed++) {
        ps_experiment e;
        ps_settings settings;
        instance_shape shape = {6, 4, 3, seed % 4 == 0 ? 2 : 0, 2, seed % 3 * 50};
        make_instance(seed, shape, &e, &settings);
        MUST(ps_experiment_route(&e, &settings, &context));
        MUST(ps_experiment_schedule(&e, &settings, NULL, &context));
        const ps_bounds *bounds = &e.result.bounds;
        REQUIRE(!can_end_by(&e, bounds->lower_bound - 1));
        REQUIRE(seed % 10 != 1 || can_end_by(&e, e.result.outcome.makespan)); /* it can say yes */
        stronger += bounds->has_lp && bounds->lower_bound > e.result.shop.dilation &&
                    (double)bounds->lower_bound >= bounds->lp_lower + 1;
        ps_experiment_free(&e);
    }
    REQUIRE(stronger >= 50); /* the test does reach the bound's heads and tails */
}
