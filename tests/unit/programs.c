/* Textbook formulations, which GLPK solves directly. */
#include "tests.h"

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

static bool may_use(const ps_network *network, const ps_demand *demand, uint32_t link)
{
    uint32_t from = network->links[link].from;
    if (network->no_relay && from != demand->source && !network->nodes[from].is_switch)
        return false;
    for (uint32_t k = 0; k < demand->hops; k++)
        if (demand->links[k] == link)
            return true;
    return !demand->links;
}

/* With a hop limit, each demand has a copy of the nodes for each number of hops. */
double direct_lp(const ps_routing_problem *e, uint32_t max_hops)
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
                if (!may_use(network, d, l))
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

/* Each link has a row for each tick, and so has its buffer, after all the links. */
typedef struct {
    const ps_network *network;
    int max_hops, horizon;
    bool has_buffer;
} expansion;

/* A packet that is at the link's node at tick `ready` starts on it at `start`. */
static void add_crossing(program *p, expansion x, uint32_t l, int ready, int start, int from,
                         int to)
{
    int column = add_arc(p, from, to), ticks = x.horizon + 1;
    glp_set_col_kind(p->lp, column, GLP_IV);
    for (int busy = start; busy < start + x.network->links[l].service; busy++)
        put(p, 1 + (int)l * ticks + busy, column, 1);
    for (int waiting = ready; waiting < start; waiting++)
        put(p, 1 + (int)(x.network->link_count + l) * ticks + waiting, column, 1);
}

/* Adds one demand's flow through a copy of the nodes for each tick, and under a hop limit for each
 * number of hops. With buffers, only the source has free waits. */
static void expand_demand(program *p, expansion x, const ps_demand *d, int release)
{
    int nodes = (int)x.network->node_count, layer_size = nodes * (x.horizon + 1);
    int first = add_rows(p, (uint32_t)(layer_size * (x.max_hops + 1)), GLP_FX, 0);
    glp_set_row_bnds(p->lp, first + release * nodes + (int)d->source, GLP_FX, (double)d->packets,
                     0);
    for (int step = 0; step < ps_max(1, x.max_hops) * x.horizon; step++) {
        int t = step % x.horizon, here = first + step / x.horizon * layer_size + t * nodes;
        int next_layer = x.max_hops > 0 ? here + layer_size : here;
        for (int v = 0; v < nodes; v++)
            if (!x.has_buffer || v == (int)d->source)
                add_arc(p, here + v, here + nodes + v);
        for (uint32_t l = 0; l < x.network->link_count; l++) {
            const ps_link *link = &x.network->links[l];
            int time = (int)ps_link_time(link);
            int last = x.has_buffer && link->from != d->source ? x.horizon : t;
            for (int start = t; may_use(x.network, d, l) && start <= ps_min(last, x.horizon - time);
                 start++) {
                int to = next_layer + (start - t + time) * nodes + (int)link->to;
                add_crossing(p, x, l, t, start, here + (int)link->from,
                             link->to == d->destination ? 0 : to);
            }
        }
    }
}

bool can_end_by(const ps_routing_problem *e, uint32_t max_hops, int64_t buffer, ps_time horizon)
{
    if (horizon <= (e->releases ? e->releases->last : 0))
        return false;
    program p = new_program();
    expansion x = {&e->network, (int)max_hops, (int)horizon, buffer != PS_UNLIMITED};
    uint32_t slots = e->network.link_count * (uint32_t)(horizon + 1);
    add_rows(&p, slots, GLP_UP, 1);
    if (x.has_buffer)
        add_rows(&p, slots, GLP_UP, (double)buffer);
    const ps_timed_demand *rows = e->traffic.timed.items;
    for (size_t i = 0; i < e->traffic.timed.count; i++)
        expand_demand(&p, x, &rows[i].demand, (int)rows[i].release);
    for (size_t i = 0; i < e->traffic.demands.count && !rows; i++)
        expand_demand(&p, x, &e->traffic.demands.items[i], 0);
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
