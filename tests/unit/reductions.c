/* The LP's reductions and the method of multipliers, against the paper's LP in exact arithmetic. */
#include "tests.h"

#include "model/draft.h"
#include "route/flow_solver.h"
#include "route/reduce.h"

#include <math.h>

typedef struct {
    uint32_t copies, size; /* node v of copy c is node c * size + v */
    uint32_t hosts;        /* of each copy; they are its last nodes, and hang on the others */
    bool timed;
    ps_random random;
} cover;

static uint32_t node_of(const cover *c, uint32_t copy, uint32_t v)
{
    return copy % c->copies * c->size + v;
}

/* Adds a link in every copy, to the copy that is `shift` further on. */
static void add_links(const cover *c, ps_draft *draft, uint32_t from, uint32_t to, uint32_t shift)
{
    for (uint32_t copy = 0; copy < c->copies && (from != to || shift % c->copies != 0); copy++)
        MUST(ps_draft_edge(draft, node_of(c, copy, from), node_of(c, copy + shift, to), false));
}

/* A random network and traffic that turning the copies maps to themselves. */
static void make_cover(cover *c, ps_routing_problem *e)
{
    uint32_t switches = c->size - c->hosts;
    ps_draft draft;
    ps_draft_init(&draft, &e->network, &e->arena, &context);
    for (uint32_t v = 0; v < c->copies * c->size; v++)
        MUST(ps_draft_node(&draft, NULL));
    for (uint32_t v = 0; v < switches; v++) {
        add_links(c, &draft, v, (v + 1) % switches, v == 0);
        add_links(c, &draft, ps_random_below(&c->random, switches), v,
                  ps_random_below(&c->random, 4));
    }
    for (uint32_t host = switches; host < c->size; host++) {
        uint32_t own = ps_random_below(&c->random, switches);
        add_links(c, &draft, host, own, 0);
        add_links(c, &draft, own, host, 0);
    }
    MUST(ps_draft_finish(&draft, "cover"));
    ps_draft_free(&draft);
    for (uint32_t l = 0; l < e->network.link_count && c->timed; l++) {
        ps_link *link = &e->network.links[l];
        bool is_first = l % c->copies == 0;
        link->service = is_first ? 1 + ps_random_below(&c->random, 4) : link[-1].service;
        link->delay = is_first ? ps_random_below(&c->random, 3) : link[-1].delay;
    }
    for (uint32_t n = c->copies > 1 ? 4 : 70; n > 0; n--) {
        uint32_t from = ps_random_below(&c->random, c->size),
                 to = ps_random_below(&c->random, c->size);
        uint32_t shift = ps_random_below(&c->random, c->copies);
        int64_t packets = from == to && shift == 0 ? 0 : 1 + ps_random_below(&c->random, 9);
        for (uint32_t copy = 0; copy < c->copies; copy++)
            REQUIRE(PS_PUSH(&e->arena, e->base.demands,
                            (ps_demand){node_of(c, copy, from), node_of(c, copy + shift, to),
                                        packets, NULL, 0}));
    }
    MUST(ps_traffic_settle(&e->base, &context));
    e->traffic = e->base;
}

/* Every path joins its demand's ends, the flows add up, and the distances are those of the whole
 * network. */
static void check_lifted(const ps_lp *lp, ps_path_limit limit)
{
    const ps_flow *flow = &lp->flow;
    const ps_link *links = flow->network->links;
    ps_flow plain;
    MUST(ps_flow_init(&plain, flow->network, flow->traffic, NULL, limit, &context));
    for (size_t i = 0; i < flow->count; i++)
        REQUIRE(plain.commodities[i].distance == (double)lp->quickest[i]);
    for (uint32_t e = 0; e < flow->network->link_count; e++)
        plain.length[e] = (double)(lp->lengths[e] * links[e].service);
    MUST(ps_flow_price(&plain, 0, 1, false));
    for (size_t i = 0; i < flow->count; i++) {
        const ps_demand *demand = &flow->traffic->demands.items[i];
        double sum = 0;
        REQUIRE(flow->commodities[i].distance == plain.commodities[i].distance);
        for (const ps_path *path = flow->commodities[i].paths; path; path = path->next) {
            uint32_t node = demand->source;
            for (uint32_t k = 0; k < path->hops; node = links[path->rows[k++]].to)
                REQUIRE(links[path->rows[k]].from == node);
            REQUIRE(node == demand->destination && path->flow > 0);
            REQUIRE(limit.hops == 0 || path->hops <= limit.hops);
            sum += path->flow;
        }
        REQUIRE(fabs(sum - flow->commodities[i].amount) <= 1e-12 * sum);
    }
    ps_flow_free(&plain);
}

TEST(reduced_lps_equal_the_papers_formulation)
{
    int by_symmetry = 0, by_folding = 0, limited = 0;
    for (uint32_t seed = 0; seed < 160; seed++) {
        ps_routing_problem e = {0};
        uint32_t copies = seed % 4 == 0 ? 1 : 2 + seed % 3, hosts = copies > 1 ? seed % 2 : 6;
        cover c = {copies, hosts + 2 + seed / 4 % 2, hosts, seed % 5 < 2, {seed}};
        make_cover(&c, &e);
        ps_lp_options options = {PS_DEFAULT_GAP, INFINITY, 1, PS_OVERFLOW, .always_reduce = true};
        options.limit.hops = seed % 7 == 1 ? 4 : 0;
        ps_lp *lp;
        ps_status status = ps_lp_solve(&e.network, &e.base, &options, &lp, &context);
        double value = direct_lp(&e, options.limit.hops);
        REQUIRE(status == (value < INFINITY ? PS_OK : PS_BAD_INPUT));
        if (status == PS_OK) {
            ps_bounds bounds;
            ps_reduction reduction = {0};
            MUST(ps_lp_bound(lp, &e.base, &bounds, &e.arena, &context));
            REQUIRE(bounds.lp_lower <= value * (1 + 1e-12) &&
                    bounds.lp_lower >= value * (1 - 1e-6));
            REQUIRE(bounds.lp_upper >= value * (1 - 1e-10) &&
                    bounds.lp_upper <= value * (1 + 1e-6));
            check_lifted(lp, options.limit);
            MUST(ps_reduce(&e.network, &e.base, options.limit, &reduction, &context));
            by_symmetry += reduction.group != NULL;
            by_folding += reduction.lift && !reduction.group;
            limited += reduction.lift && options.limit.hops > 0;
            ps_arena_free(&reduction.arena);
        }
        ps_lp_free(lp);
        ps_routing_problem_type.free(&e);
    }
    REQUIRE(by_symmetry >= 90 && by_folding >= 20 && limited >= 3); /* the test reaches each part */
}

/* Small LPs go to GLPK, so the other tests of the LP seldom reach this method. */
TEST(the_method_of_multipliers_reaches_the_optimum_alone)
{
    static const instance_shape shapes[] = {{12, 25, 9, 0, 0, 0}, {10, 15, 50, 9, 20, 20}};
    for (uint32_t seed = 0; seed < 60; seed++) {
        ps_routing_problem e;
        ps_settings settings;
        ps_flow flow;
        make_instance(seed, shapes[seed % PS_COUNT_OF(shapes)], &e, &settings);
        MUST(ps_flow_init(&flow, &e.network, &e.base, NULL, (ps_path_limit){0}, &context));
        ps_flow_solver solver = {.flow = &flow};
        ps_lagrangian *lagrangian = ps_lagrangian_new(&solver, &e.arena);
        REQUIRE(lagrangian && PS_NEW(&e.arena, solver.prices, flow.row_count));
        for (uint32_t row = 0; row < flow.row_count; row++)
            solver.prices[row] = 1.0 / flow.row_count;
        ps_lagrangian_start(lagrangian, solver.prices);
        for (int step = 0; step < 2000 && ps_flow_solver_gap(&solver) > 1e-7; step++)
            MUST(ps_lagrangian_step(lagrangian));
        double value = direct_lp(&e, 0) / (double)ps_traffic_packets(&e.base);
        REQUIRE(solver.lower_bound <= value * (1 + 1e-12) &&
                solver.lower_bound >= value * (1 - 1e-6));
        REQUIRE(fabs(ps_flow_congestion(&flow) - value) <= 1e-6 * value);
        ps_flow_free(&flow);
        ps_routing_problem_type.free(&e);
    }
}
