/* The LP ends at its optimum on regular networks, where the descent can go round in circles. */
#include "tests.h"

#include "generate/generate.h"
#include "model/draft.h"
#include "route/lp_solution.h"

#include <math.h>
#include <string.h>

/* A third of the least default effort, and under a hundredth of what a stall would take. */
enum { MOST_WORK = 100000000 };

static double solve(ps_routing_problem *e, const ps_settings *settings)
{
    ps_bounds bounds;
    MUST(ps_solve_flow_lp(e, settings, &context));
    MUST(ps_lp_bound(e->lp, &e->base, &bounds, &e->arena, &context));
    if (!bounds.lp_optimal || e->lp->flow.work > MOST_WORK)
        fail_msg("%s %s: from %g to %g after %g work", settings->topology.name,
                 settings->traffic.name, bounds.lp_lower, bounds.lp_upper,
                 (double)e->lp->flow.work);
    return bounds.lp_lower;
}

static bool has_link(const ps_network *network, uint32_t from, uint32_t to)
{
    for (uint32_t a = network->out.first[from]; a < network->out.first[from + 1]; a++)
        if (network->out.arcs[a].node == to)
            return true;
    return false;
}

/* The LP drops a wrong translation in silence, and is then only slower. A mesh's steps are mere
 * guesses, but a generator's own translations must keep the links, and commute. */
static void check_translations(const char *topology)
{
    ps_network network = {0};
    ps_arena arena = {0};
    MUST(ps_generate_network(topology, NULL, 1, &network, &arena, &context));
    for (unsigned axis = 0; axis < network.axes; axis++) {
        for (const ps_link *l = network.links; l < network.links + network.link_count; l++) {
            uint32_t from = ps_translate(&network, axis, l->from);
            REQUIRE(has_link(&network, from, ps_translate(&network, axis, l->to)));
            for (unsigned other = 0; other < axis; other++)
                REQUIRE(ps_translate(&network, other, from) ==
                        ps_translate(&network, axis, ps_translate(&network, other, l->from)));
        }
    }
    ps_arena_free(&arena);
}

/* Returns how many patterns fit the network. */
static int solve_every_pattern(const char *topology)
{
    int solved = 0;
    for (size_t p = 0; p < ps_patterns.count; p++) {
        const char *name = ps_menu_row(&ps_patterns, p)->name;
        ps_routing_problem e = {0};
        ps_settings settings;
        ps_settings_init(&settings);
        settings.topology.name = topology;
        settings.traffic.name = ps_copy(&e.arena, name, strcspn(name, ":["));
        if (ps_routing_problem_type.load(&e, &settings, &context) == PS_OK &&
            e.base.demands.count > 0) {
            solve(&e, &settings);
            solved++;
        }
        ps_routing_problem_type.free(&e);
    }
    return solved;
}

TEST(lp_converges_on_every_generator_and_pattern)
{
    /* A size goes between the two texts. */
    static const struct {
        const char *before, *after;
        int first, last, step;
    } families[] = {
        {"line:", "", 2, 20, 3},         {"ring:", "", 3, 40, 1},
        {"star:", "", 3, 17, 7},         {"complete:", "", 3, 9, 1},
        {"tree:", "", 4, 32, 4},         {"mesh:", "x4", 2, 7, 1},
        {"torus:", "x3", 3, 14, 1},      {"torus:", "x5", 4, 6, 1},
        {"torus:2x3x", "", 2, 5, 1},     {"hypercube:", "", 1, 5, 1},
        {"butterfly:", "", 1, 3, 1},     {"debruijn:", "", 2, 5, 1},
        {"debruijn:", ",3", 1, 3, 1},    {"fattree:", "", 2, 4, 2},
        {"dragonfly:1,", ",1", 2, 4, 1}, {"dragonfly:2,2,", "", 1, 2, 1},
        {"regular:", ",3", 4, 32, 4},    {"regular:", ",4", 7, 22, 5},
        {"leafspine:", ",2,4", 2, 4, 1}, {"hyperx:", "x3,2", 2, 3, 1},
        {"slimfly:", ",1", 3, 4, 1},     {"kautz:", "", 1, 4, 1},
    };
    for (size_t g = 0; g < ps_generators.count; g++) {
        int solved = 0;
        for (size_t f = 0; f < PS_COUNT_OF(families); f++) {
            if (ps_menu_find(&ps_generators, families[f].before) != ps_menu_row(&ps_generators, g))
                continue;
            for (int size = families[f].first; size <= families[f].last; size += families[f].step) {
                char topology[32] = "";
                ps_append(topology, sizeof topology, "%s%d%s", families[f].before, size,
                          families[f].after);
                check_translations(topology);
                solved += solve_every_pattern(topology);
            }
        }
        REQUIRE(solved >= 12); /* so a new generator needs a family */
    }
}

/* Each node has links to those 1 and `chord` away, if that is more, and sends `shift` on. */
static double solve_circulant(uint32_t nodes, uint32_t chord, uint32_t shift)
{
    ps_routing_problem e = {0};
    ps_settings settings;
    ps_draft draft;
    ps_settings_init(&settings);
    settings.topology.name = ps_format(&e.arena, "%u nodes with chords of %u,", nodes, chord);
    settings.traffic.name = ps_format(&e.arena, "shift %u", shift);
    ps_draft_init(&draft, &e.network, &e.arena, &context);
    for (uint32_t v = 0; v < nodes; v++)
        MUST(ps_draft_node(&draft, NULL));
    for (uint32_t v = 0; v < nodes; v++) {
        MUST(ps_draft_edge(&draft, v, (v + 1) % nodes, true));
        if (chord > 1)
            MUST(ps_draft_edge(&draft, v, (v + chord) % nodes, true));
        REQUIRE(PS_PUSH(&e.arena, e.base.demands, (ps_demand){v, (v + shift) % nodes, 1, NULL, 0}));
    }
    MUST(ps_draft_finish(&draft, "circulant"));
    ps_draft_free(&draft);
    double value = solve(&e, &settings);
    ps_routing_problem_type.free(&e);
    return value;
}

/* By symmetry every pair on a ring sends the same share each way, and the two loads are equal at
 * k (n - k) / n for a shift of k. */
TEST(lp_converges_on_circulants)
{
    for (uint32_t nodes = 5; nodes <= 50; nodes += 3) {
        for (uint32_t shift = 1; shift <= nodes / 2; shift++) {
            double value = (double)(shift * (nodes - shift)) / nodes;
            REQUIRE(fabs(solve_circulant(nodes, 1, shift) - value) <= 1e-6 * value);
            solve_circulant(nodes, 2 + shift % 4 % (nodes - 3), shift);
        }
    }
}
