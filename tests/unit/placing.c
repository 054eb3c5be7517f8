/* Placement, from its files on, against exhaustion on the numbers that made them. */
#include "tests.h"

#include "input/placement/jobs.h"
#include "output/placement.h"
#include "place/place.h"
#include "verify/verify.h"

#include <inttypes.h>
#include <string.h>

enum { NODES = 8, JOBS = 60, FEW_JOBS = 6, PERIOD = 12, FAR = 1000000000 };

typedef struct {
    bool unit, unrelated, tails, windows, budgeted;
    ps_routing_problem e; /* for its network */
    uint32_t nodes, jobs, origin[JOBS], destination[JOBS];
    int64_t distance[NODES][NODES], weight[JOBS], budget, fortune;
    int64_t time[JOBS][NODES], cost[JOBS][NODES]; /* a time of 0 is not allowed */
    bool open[JOBS][NODES][PERIOD];
} instance;

static void find_distances(instance *x)
{
    const ps_network *network = &x->e.network;
    for (uint32_t a = 0; a < x->nodes; a++)
        for (uint32_t b = 0; b < x->nodes; b++)
            x->distance[a][b] = a == b ? 0 : FAR;
    for (uint32_t round = 0; round < x->nodes; round++)
        for (const ps_link *l = network->links; l < network->links + network->link_count; l++)
            for (uint32_t b = 0; b < x->nodes; b++)
                x->distance[l->from][b] =
                    ps_min(x->distance[l->from][b], l->delay + x->distance[l->to][b]);
}

/* Each job may use machine 0 at some time. */
static void write_job(instance *x, uint32_t j, uint32_t longest, ps_random *random, FILE *files[3])
{
    int64_t time = x->unit ? 1 : 1 + ps_random_below(random, longest);
    x->origin[j] = ps_random_below(random, 2) ? 0 : ps_random_below(random, x->nodes);
    x->destination[j] = x->tails ? ps_random_below(random, x->nodes) : PS_NONE;
    x->weight[j] = ps_random_below(random, 6);
    fprintf(files[0], x->tails ? "j%u,%u,%d,%d,%u\n" : "j%u,%u,%d,%d\n", j, x->origin[j], (int)time,
            (int)x->weight[j], x->destination[j]);
    for (uint32_t m = 0; m < x->nodes; m++) {
        x->time[j][m] = !x->unrelated                              ? time
                        : m > 0 && ps_random_below(random, 4) == 0 ? 0
                        : x->unit                                  ? 1
                                  : 1 + ps_random_below(random, longest);
        x->cost[j][m] = x->unrelated ? ps_random_below(random, 9) : 0;
        if (x->fortune > 0 && ps_random_below(random, 4) == 0)
            x->cost[j][m] += x->fortune;
        if (x->time[j][m] > 0)
            fprintf(files[1], "j%u,%u,%d,%" PRId64 "\n", j, m, (int)x->time[j][m], x->cost[j][m]);
        for (uint32_t count = ps_random_below(random, 3) + (m == 0); count > 0; count--) {
            uint32_t open = ps_random_below(random, PERIOD),
                     length = m == 0 ? 9 : 1 + ps_random_below(random, 8);
            fprintf(files[2], "j%u,%u,%u,%u\n", j, m, open, (open + length) % PERIOD);
            for (uint32_t t = open; t < open + length; t++)
                x->open[j][m][t % PERIOD] = true;
        }
    }
    x->budget += x->cost[j][0];
}

/* Some ways cost the `fortune` more. */
static void make(instance *x, uint64_t seed, uint32_t nodes, uint32_t jobs, int64_t fortune,
                 ps_placement_instance *placing)
{
    static const char *const headers[] = {"job,origin,time,weight,destination\n",
                                          "job,machine,time,cost\n", "job,machine,start,end\n"};
    ps_settings settings;
    ps_random random = {ps_mix(seed)};
    *x = (instance){.unit = seed % 5 == 0,
                    .unrelated = seed % 2,
                    .tails = seed % 3 == 0,
                    .windows = seed % 7 == 0,
                    .budgeted = seed % 4 == 1,
                    .fortune = fortune};
    uint32_t scale = seed % 11 == 0 && !x->windows && !x->unit ? 100000 : 1;
    make_instance(seed, (instance_shape){nodes, 1, 1, 1, (1 + (uint32_t)(seed % 13)) * scale, 0},
                  &x->e, &settings);
    x->nodes = x->e.network.node_count;
    x->jobs = jobs - ps_random_below(&random, jobs / 2);
    find_distances(x);
    FILE *files[3];
    char paths[3][32], budget[24] = "";
    for (int i = 0; i < 3; i++)
        REQUIRE((files[i] = tmpfile()) && fputs(headers[i], files[i]) >= 0);
    for (uint32_t j = 0; j < x->jobs; j++)
        write_job(x, j, 9 * scale, &random, files);
    ps_append(budget, sizeof budget, "%" PRId64, x->budget);
    x->budget = x->budgeted ? x->budget : FAR;
    ps_job_options options = {x->unrelated ? path_of(files[1], paths[1]) : NULL,
                              x->windows ? path_of(files[2], paths[2]) : NULL, "12",
                              x->budgeted ? budget : NULL, true};
    MUST(ps_read_jobs(path_of(files[0], paths[0]), &options, &x->e.network, placing, &x->e.arena,
                      &context));
    for (int i = 0; i < 3; i++)
        REQUIRE(fclose(files[i]) == 0);
}

static bool may_start(const instance *x, uint32_t j, uint32_t m, ps_time start)
{
    bool may = x->time[j][m] > 0 && start >= x->distance[x->origin[j]][m];
    for (ps_time t = start; may && x->windows && t < start + x->time[j][m]; t++)
        may = x->open[j][m][t % PERIOD];
    return may;
}

static int64_t add_job(const instance *x, ps_objective objective, int64_t value, uint32_t j,
                       uint32_t m, ps_time end)
{
    ps_time done = end + (x->tails ? x->distance[m][x->destination[j]] : 0);
    return objective == PS_MAKESPAN ? ps_max(value, done) : ps_add(value, x->weight[j] * done);
}

static int64_t best_on_machine(const instance *x, ps_objective objective, uint32_t m, unsigned set)
{
    uint32_t order[FEW_JOBS], count = 0;
    for (uint32_t j = 0; j < x->jobs; j++)
        if (set >> j & 1)
            order[count++] = j;
    int64_t best = PS_OVERFLOW;
    do {
        int64_t value = 0, now = 0;
        for (uint32_t i = 0; i < count; i++) {
            now = ps_max(now, x->distance[x->origin[order[i]]][m]);
            for (int waited = 0; !may_start(x, order[i], m, now); now++)
                if (waited++ > PERIOD)
                    return PS_OVERFLOW;
            value = add_job(x, objective, value, order[i], m, now += x->time[order[i]][m]);
        }
        best = ps_min(best, value);
    } while (count > 0 && next_arrangement(order, count));
    return best;
}

static int64_t optimum_of(const instance *x, ps_objective objective)
{
    int64_t values[NODES][1 << FEW_JOBS] = {{0}}, best = PS_OVERFLOW, assignments = 1;
    for (uint32_t m = 0; m < x->nodes; m++)
        for (unsigned set = 0; set < 1U << x->jobs; set++)
            values[m][set] = best_on_machine(x, objective, m, set);
    for (uint32_t j = 0; j < x->jobs; j++)
        assignments *= x->nodes;
    for (int64_t code = 0; code < assignments; code++) {
        unsigned sets[NODES] = {0};
        int64_t value = 0, cost = 0;
        for (int64_t j = 0, rest = code; j < x->jobs; j++, rest /= x->nodes) {
            sets[rest % x->nodes] |= 1U << j;
            cost += x->cost[j][rest % x->nodes];
        }
        for (uint32_t m = 0; m < x->nodes; m++)
            value = objective == PS_MAKESPAN ? ps_max(value, values[m][sets[m]])
                                             : ps_add(value, values[m][sets[m]]);
        best = cost <= x->budget ? ps_min(best, value) : best;
    }
    return best;
}

/* By the instance's own numbers, and then by the product's checker. */
static ps_placement place(instance *x, const ps_placement_instance *placing, ps_objective objective,
                          const char *method, bool no_improve)
{
    ps_place_options options = {method ? ps_menu_find(&ps_methods, method) : NULL,
                                ps_menu_row(&ps_objectives, objective), no_improve, 1};
    ps_placement p;
    MUST(ps_place(placing, &options, &p, &x->e.arena, &context));
    int64_t value = 0, cost = 0;
    for (uint32_t j = 0; j < x->jobs; j++) {
        uint32_t m = placing->assignments.items[p.slots[j].assignment].machine;
        REQUIRE(may_start(x, j, m, p.slots[j].start));
        value = add_job(x, objective, value, j, m, p.slots[j].start + x->time[j][m]);
        cost += x->cost[j][m];
        for (uint32_t k = 0; k < j; k++)
            REQUIRE(placing->assignments.items[p.slots[k].assignment].machine != m ||
                    p.slots[k].start + x->time[k][m] <= p.slots[j].start ||
                    p.slots[j].start + x->time[j][m] <= p.slots[k].start);
    }
    REQUIRE(value == ps_objective_of(p.score, objective) && cost == p.score.cost &&
            cost <= x->budget);
    REQUIRE(p.lower_bound <= value && value <= p.guarantee);

    FILE *file = tmpfile();
    ps_gantt *gantt = ps_gantt_new(&x->e.arena);
    ps_score score;
    p.network = &x->e.network;
    REQUIRE(file && gantt);
    MUST(ps_write_placement(file, NULL, gantt, &p, &x->e.arena, &context));
    MUST(ps_verify_placement(path_of(file, (char[32]){0}), placing, p.network, &score, &context));
    REQUIRE(memcmp(&score, &p.score, sizeof score) == 0 && fclose(file) == 0);
    return p;
}

/* The rounding alone, against twice its factor: 4 for 2, and 5 for 5/2. A search ends within
 * 0.01%, and a large LP within 0.5%. */
static void check_guarantee(instance *x, const ps_placement_instance *placing,
                            ps_objective objective, int64_t reference)
{
    const char *method = objective == PS_COMPLETION ? "intervals"
                         : x->windows               ? "periodic"
                                                    : "assignment";
    ps_placement p = place(x, placing, objective, method, true);
    int64_t factor = objective == PS_COMPLETION ? 8 : x->tails ? 5 : 4;
    reference = reference > 0 ? reference : p.lower_bound;
    REQUIRE(p.lower_bound <= reference);
    REQUIRE(x->windows ||
            (p.guarantee != PS_OVERFLOW &&
             2 * p.guarantee <=
                 factor * (reference + reference / (objective == PS_COMPLETION ? 199 : 10000))));
    REQUIRE(ps_objective_of(place(x, placing, objective, method, false).score, objective) <=
            ps_objective_of(p.score, objective));
}

TEST(placements_agree_with_exhaustion)
{
    double excess[2] = {0, 0}, gap[2] = {0, 0}, runs[2] = {0, 0};
    for (uint64_t seed = 0; seed < 420; seed++) {
        instance x;
        ps_placement_instance placing;
        make(&x, seed, 4, FEW_JOBS, 0, &placing);
        for (ps_objective objective = PS_MAKESPAN;
             objective <= (x.budgeted ? PS_MAKESPAN : PS_COMPLETION); objective++) {
            int64_t optimum = optimum_of(&x, objective);
            ps_placement usual = place(&x, &placing, objective, NULL, x.unit);
            int64_t value = ps_objective_of(usual.score, objective);
            REQUIRE(usual.lower_bound <= optimum && optimum <= value);
            REQUIRE(!x.unit || (value == optimum && usual.lower_bound == optimum));
            check_guarantee(&x, &placing, objective, optimum);
            REQUIRE(x.budgeted ||
                    place(&x, &placing, objective, "busy", false).lower_bound <= optimum);
            excess[objective] += (double)(value - optimum) / (double)ps_max(1, optimum);
            gap[objective] += (double)(optimum - usual.lower_bound) / (double)ps_max(1, optimum);
            runs[objective]++;
        }
        ps_routing_problem_type.free(&x.e);
    }
    for (int i = 0; i < 2; i++)
        print_message("# %s: %.3f%% above the optimum, and the bound %.1f%% below\n",
                      ps_menu_row(&ps_objectives, (size_t)i)->name, 100 * excess[i] / runs[i],
                      100 * gap[i] / runs[i]);
    REQUIRE(excess[PS_MAKESPAN] / runs[PS_MAKESPAN] <= 0.05);
}

/* The LP's solver cannot tell such costs apart. */
TEST(a_budget_of_billions_keeps_the_guarantee)
{
    for (uint64_t seed = 1; seed < 1600; seed += 4) {
        instance x;
        ps_placement_instance placing;
        make(&x, seed, 4, FEW_JOBS, 100000000 << seed % 5, &placing);
        check_guarantee(&x, &placing, PS_MAKESPAN, optimum_of(&x, PS_MAKESPAN));
        ps_routing_problem_type.free(&x.e);
    }
}

/* On few jobs the first schedule often meets the bound, and leaves nothing to round. */
TEST(rounding_keeps_its_guarantee_on_larger_instances)
{
    for (uint64_t seed = 0; seed < 60; seed++) {
        instance x;
        ps_placement_instance placing;
        make(&x, seed, NODES, JOBS, 0, &placing);
        check_guarantee(&x, &placing, seed % 3 == 2 && !x.budgeted ? PS_COMPLETION : PS_MAKESPAN,
                        0);
        ps_routing_problem_type.free(&x.e);
    }
}
